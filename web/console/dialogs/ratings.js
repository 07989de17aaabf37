// One session's ratings and notes, target by target, and correcting them.
/** @import {App} from "../main.js" */
/** @import {Rating, Sheet} from "../model/casebook.js" */

import { excessText, progressText, ratingText, targetName } from "../case-words.js";
import { serverText } from "../language.js";
import { Followed, recordRoute } from "../model/casebook.js";
import { chart } from "../parts/chart.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, keyedList, namedButton, reveal, setText } from "../parts/dom.js";
import { announce, attempt, explain, once } from "../parts/feedback.js";
import { selectField } from "../parts/fields.js";
import { SCALE_NAMES, scaleField } from "../parts/scale.js";
import { dotted, listed, t } from "../words.js";

/** @typedef {{id: string, name: string, facts: string, ratings: Rating[]}} Group */

/**
 * @param {Rating[]} ratings
 * @param {"sud" | "voc"} scale
 */
export const valuesOf = (ratings, scale) => ratings.map((rating) => rating[scale]).filter((value) => value !== null);

/**
 * @param {number[]} values
 * @param {"sud" | "voc"} scale
 */
export const valuesText = (values, scale) =>
  t(`ratings.${scale}`, { values: listed(values.map((value) => t("number", { value }))) });

/** @param {Rating} rating */
const whenText = ({ set }) => (set > 0 ? t("ratings.afterSet", { number: set }) : t("ratings.beforeSets"));

/**
 * @param {Sheet} sheet
 * @returns {Group[]}
 */
function groupsOf({ targets, ratings }) {
  const groups = targets.map((target, place) => ({
    id: target.id,
    name: targetName(target, place),
    facts: progressText(target),
    ratings: ratings.filter((rating) => rating.target === target.id),
  }));
  const loose = ratings.filter((rating) => !targets.some(({ id }) => id === rating.target));
  return loose.length > 0 ? [{ id: "", name: t("ratings.loose"), facts: "", ratings: loose }, ...groups] : groups;
}

/**
 * @param {App} app
 * @param {string} record
 */
export function openRatings(app, record) {
  const { room, casebook } = app;
  /** @type {Followed<Sheet>} */
  const sheet = new Followed(show);
  const damage = el("p", { class: "notice", hidden: true });
  const empty = el("p", { class: "empty", hidden: true }, t("ratings.none"));
  const groups = box("stack");
  const drawGroups = keyedList(
    groups,
    (/** @type {Group} */ { id }) => id,
    () => targetGroup(rowOf),
  );

  /** @param {Rating} rating */
  function rowOf(rating) {
    const when = whenText(rating);
    const what = dotted([when, ratingText(rating)]);
    async function withdraw() {
      const question = {
        title: t("ratings.withdrawTitle"),
        text: t("ratings.withdrawText"),
        yes: t("ratings.withdraw"),
      };
      if ((await confirmed(room, question)) && (await attempt(casebook.correct(record, rating))))
        announce(t("ratings.withdrawn"));
    }
    const words = box(
      "row-words",
      hint(dotted([when, rating.corrected && t("ratings.corrected")])),
      el("strong", {}, ratingText(rating)),
      el("p", { class: "note", translate: "no" }, rating.note),
    );
    const actions = box(
      "actions",
      namedButton(
        "quiet correct",
        () => openCorrection(app, record, rating, sheet.answer?.targets ?? []),
        t("ratings.correct"),
        what,
      ),
      namedButton("quiet danger withdraw", withdraw, t("ratings.withdraw"), what),
    );
    return { element: el("li", { class: "row" }, words, actions) };
  }

  function show() {
    const { answer, error } = sheet;
    setText(
      damage,
      error ? explain(error) : answer?.cause ? t("records.damaged", { detail: serverText(answer.cause) }) : "",
    );
    reveal(damage, damage.textContent !== "");
    reveal(empty, answer?.ratings.length === 0);
    // The target in hand, and what was just entered, are the likeliest to be wanted.
    if (answer) drawGroups(groupsOf(answer).reverse());
  }
  function draw() {
    const { session } = room.state;
    sheet.follow(`${recordRoute(record)}/ratings`, casebook.edits, session?.revision, session?.sets);
  }
  openDialog(room, { name: "ratings", title: t("ratings.title"), draw }, damage, groups, empty);
}

/** @param {(rating: Rating) => {element: HTMLElement}} rowOf */
function targetGroup(rowOf) {
  const [name, facts, charts, list] = [el("h3"), hint(), box("halves"), el("ul", { class: "rows" })];
  const drawList = keyedList(list, JSON.stringify, rowOf);
  /** @param {Group} group */
  function draw(group) {
    setText(name, group.name);
    setText(facts, group.facts);
    const figures = SCALE_NAMES.flatMap((scale) => {
      const values = valuesOf(group.ratings, scale);
      if (values.length < 2) return [];
      const drawn = chart(scale, [{ label: "", values }], valuesText(values, scale));
      return el("figure", {}, el("figcaption", { class: "hint" }, t(`notes.${scale}`)), drawn);
    });
    charts.replaceChildren(...figures);
    drawList([...group.ratings].reverse());
  }
  return { element: el("section", { class: "group course" }, name, facts, charts, list), draw };
}

/**
 * @param {App} app
 * @param {string} record
 * @param {Rating} rating
 * @param {Sheet["targets"]} targets
 */
function openCorrection({ room, casebook, server }, record, rating, targets) {
  const values = { sud: rating.sud, voc: rating.voc };
  const scales = SCALE_NAMES.map((scale) => {
    /** @param {number | null} value */
    function choose(value) {
      values[scale] = value;
      field.show(value);
      if (value === null && document.activeElement === clear) field.element.querySelector("input")?.focus();
      reveal(clear, value !== null);
    }
    const field = scaleField(scale, choose);
    const clear = button("link leave-out", () => choose(null), t(`ratings.without.${scale}`));
    field.element.append(clear);
    choose(values[scale]);
    return field.element;
  });
  const note = el("textarea", { id: "corrected-note", rows: 2, spellcheck: "false", translate: "no" }, rating.note);
  const mistake = el("p", { class: "mistake", role: "alert" });
  const target = selectField(t("ratings.target"), "target");
  target.offer(
    targets.map((each, place) => [each.id, targetName(each, place)]),
    rating.target,
  );

  const save = once(async () => {
    const by = { sud: values.sud ?? undefined, voc: values.voc ?? undefined, note: note.value.trim() || undefined };
    const blank = Object.values(by).every((value) => value === undefined);
    setText(mistake, blank ? t("ratings.blank") : excessText(by.note ?? "", server.limits.note_length));
    if (mistake.textContent) return note.focus();
    if (!(await attempt(casebook.correct(record, rating, { ...by, target: target.select.value || undefined })))) return;
    announce(t("ratings.saved"));
    close();
  });
  const answers = [button("", () => close(), t("cancel")), button("primary save", save, t("save"))];
  const close = openDialog(
    room,
    { name: "correction", title: t("ratings.correctTitle"), answers },
    hint(whenText(rating)),
    ...scales,
    box("field", el("label", { for: note.id }, t("notes.note")), note, mistake),
    targets.length > 1 && target.element,
  );
}
