// Moving a session's sets and ratings to another target.
/** @import {App} from "../main.js" */
/** @import {History, Sheet} from "../model/casebook.js" */
import { excessText, heldText, ratingText, targetName, whenText } from "../case-words.js";
import { call } from "../model/api.js";
import { recordRoute } from "../model/casebook.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, hint, reveal, setText } from "../parts/dom.js";
import { announce, explain, once } from "../parts/feedback.js";
import { selectField, textField, tickField } from "../parts/fields.js";
import { dotted, t } from "../words.js";

/** @typedef {{record: string, client: string}} Held a session, and the id of its client or "" */

// No target has this id.
const NEW = "+";

/**
 * @param {App} app
 * @param {Held} session
 * @param {string} from a target's id, or "" for the notes that have none
 */
export async function openMove({ room, casebook, server }, { record, client }, from) {
  /** @type {[Sheet, History | ""]} */
  const [sheet, history] = await Promise.all([
    call("GET", `${recordRoute(record)}/ratings`),
    client && call("GET", `/rooms/${client}/history`),
  ]);
  const place = sheet.targets.findIndex(({ id }) => id === from);
  if (from && place < 0) return casebook.refresh(); // it has been moved on another screen
  const items = itemsOf(sheet, from).map((item) => ({ ...item, ...tickField(item.label, { checked: true }) }));
  const ticked = () => items.filter(({ input }) => input.checked);
  const whole = () => from !== "" && ticked().length === items.length;

  const to = selectField(t("move.to"), "to");
  to.offer(
    [["", t("choose")], ...destinations(sheet, history ? history.targets : [], from), [NEW, t("targets.new")]],
    "",
  );
  const title = textField(t("target.title"), { name: "title", spellcheck: "false" });
  const effect = el("p", { class: "hint", role: "status" });
  const mistake = el("p", { class: "mistake", role: "alert" });
  const all = button("link tick-all", () => {
    const checked = ticked().length < items.length;
    for (const { input } of items) input.checked = checked;
    show();
  });
  const list = el(
    "fieldset",
    {},
    el("legend", {}, t("move.what")),
    box("ticks", ...items.map((item) => item.element)),
    all,
  );
  const choice = el("fieldset", { class: "stack" }, to.element, title.element, effect, items.length > 0 && list);

  function show() {
    reveal(title.element, to.select.value === NEW);
    reveal(all, items.length > 1);
    setText(all, t(ticked().length < items.length ? "move.all" : "move.none"));
    const open = record === casebook.record && from === casebook.present?.id;
    const name = from && targetName(sheet.targets[place], place);
    setText(effect, whole() ? t(open ? "move.wholeOpen" : "move.whole", { title: name }) : t("move.part"));
    setText(mistake, "");
  }

  /** Where they went, so that a second try only names the new target. */
  let moved = "";
  async function move() {
    const fresh = to.select.value === NEW;
    const words = fresh ? title.input.value.trim() : "";
    if (!to.select.value) return complain(t("move.needsTarget"), to.select);
    if (!whole() && ticked().length === 0) return complain(t("move.needsItems"), items[0]?.input);
    const excess = excessText(words, server.limits.title_length);
    if (excess) return complain(excess, title.input);
    const some = { sets: ticked().flatMap((item) => item.sets), ratings: ticked().flatMap((item) => item.ratings) };
    moved ||= await casebook.move(record, whole() ? { from } : some, fresh ? "" : to.select.value);
    to.select.disabled = list.disabled = true;
    if (words) await casebook.describe(record, moved, { title: words });
    announce(t("move.done"));
    close();
  }

  /**
   * @param {string} text
   * @param {HTMLElement} [field]
   */
  function complain(text, field) {
    setText(mistake, text);
    (field ?? mistake).scrollIntoView({ block: "nearest" });
    field?.focus();
  }

  choice.addEventListener("change", show);
  show();
  const go = once(() => move().catch((error) => complain(explain(error))));
  const answers = [button("", () => close(), t("cancel")), button("primary go", go, t("move.open"))];
  const close = openDialog(
    room,
    { name: "move", title: t("move.title"), answers },
    hint(t("move.help")),
    mistake,
    choice,
  );
}

/**
 * A target's sets and ratings, in the order in which they came.
 * @param {Sheet} sheet
 * @param {string} from
 */
function itemsOf({ targets, sets, ratings }, from) {
  /** @param {{target: string}} item */
  const belongs = ({ target }) => (from ? target === from : !targets.some(({ id }) => id === target));
  const played = sets.filter(belongs).map(({ set, kind }) => {
    const label = dotted([t("move.set", { number: set }), kind === "calming" && t("calming.set")]);
    return { order: set, label, sets: [set], ratings: [] };
  });
  const rated = ratings.filter(belongs).map((rating) => {
    const label = dotted([whenText(rating), ratingText(rating), rating.note !== "" && t("notes.savedNote")]);
    return { order: rating.set + 0.5, label, sets: [], ratings: [rating.at_ms] };
  });
  return [...played, ...rated].sort((a, b) => a.order - b.order);
}

/**
 * @param {Sheet} sheet
 * @param {History["targets"]} courses
 * @param {string} from
 */
function destinations({ targets }, courses, from) {
  const here = targets.map((target, place) => [target.id, dotted([targetName(target, place), t("targets.today")])]);
  const others = courses
    .filter((course) => !targets.some(({ id }) => id === course.id))
    .map((course) => {
      const date = heldText(course.sessions[course.sessions.length - 1].began, "day");
      return [course.id, dotted([targetName(course), t("targets.lastOn", { date })])];
    });
  return [...here, ...others].filter(([id]) => id !== from);
}
