// One session's ratings and notes, target by target, and mending them.
/** @import {App} from "../main.js" */
/** @import {Rating, Sheet} from "../model/casebook.js" */

import { progressText, ratingText, targetName, whenText } from "../case-words.js";
import { serverText } from "../language.js";
import { codeOf } from "../model/api.js";
import { Followed, recordRoute } from "../model/casebook.js";
import { chart } from "../parts/chart.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, keyedList, namedButton, reveal, setAttribute, setText } from "../parts/dom.js";
import { announce, attempt, explain, fail, once } from "../parts/feedback.js";
import { SCALE_NAMES } from "../parts/scale.js";
import { dotted, listed, t } from "../words.js";
import { openClosing } from "./closing.js";
import { openEntry } from "./entry.js";
import { openMove } from "./move.js";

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
 * @param {import("./move.js").Held} session
 */
export function openRatings(app, session) {
  const { record } = session;
  const { room, casebook } = app;
  /** @type {Followed<Sheet>} */
  const sheet = new Followed(show);
  const damage = el("p", { class: "notice", hidden: true });
  const empty = el("p", { class: "empty", hidden: true }, t("ratings.none"));
  const groups = box("stack");
  const drawGroups = keyedList(
    groups,
    (/** @type {Group} */ { id }) => id,
    ({ id }) =>
      targetGroup(
        rowOf,
        once(() => attempt(openMove(app, session, id))),
      ),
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
      if (!(await confirmed(room, question))) return;
      await casebook.correct(record, rating).then(
        () => announce(t("ratings.withdrawn")),
        (error) => fail(codeOf(error) === "stale" ? t("ratings.staleKept") : explain(error)),
      );
    }
    const words = box(
      "row-words",
      hint(dotted([when, rating.corrected && t("ratings.corrected")])),
      el("strong", {}, ratingText(rating)),
      el("p", { class: "note", dir: "auto", translate: "no" }, rating.note),
    );
    const actions = box(
      "actions",
      namedButton(
        "quiet correct",
        () => openEntry(app, record, rating, sheet.answer?.targets),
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
    const open = room.state.session;
    sheet.follow(`${recordRoute(record)}/ratings`, casebook.edits, open?.revision, open?.sets);
  }
  const add = box(
    "actions",
    button("tinted add-rating", () => openEntry(app, record), t("ratings.add")),
    session.client !== "" && button("quiet open-closing", () => attempt(openClosing(app, record)), t("closing.open")),
  );
  openDialog(room, { name: "ratings", title: t("ratings.title"), draw }, add, damage, groups, empty);
}

/**
 * @param {(rating: Rating) => {element: HTMLElement}} rowOf
 * @param {() => unknown} move
 */
function targetGroup(rowOf, move) {
  const mover = button("quiet move", move, t("move.open"));
  const [name, facts, charts, list] = [el("h3"), hint(), box("halves"), el("ul", { class: "rows" })];
  const drawList = keyedList(list, JSON.stringify, rowOf);
  /** @param {Group} group */
  function draw(group) {
    setText(name, group.name);
    setText(facts, group.facts);
    setAttribute(mover, "aria-label", t("named", { action: t("move.open"), name: group.name }));
    const figures = SCALE_NAMES.flatMap((scale) => {
      const values = valuesOf(group.ratings, scale);
      if (values.length < 2) return [];
      const drawn = chart(scale, [{ label: "", values }], valuesText(values, scale));
      return el("figure", {}, el("figcaption", { class: "hint" }, t(`notes.${scale}`)), drawn);
    });
    charts.replaceChildren(...figures);
    drawList([...group.ratings].reverse());
  }
  const head = box("field-head", box("row-words", name, facts), mover);
  return { element: el("section", { class: "group course" }, head, charts, list), draw };
}
