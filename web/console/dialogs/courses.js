// Each of a client's targets across sessions, as charts and as a table.
/** @import {App} from "../main.js" */
/** @import {Course, Stage} from "../model/casebook.js" */
import { aboutLines, endsOf, heldText, spanText, targetName } from "../case-words.js";
import { hasWords } from "../model/casebook.js";
import { chart } from "../parts/chart.js";
import { box, disclosure, el, hint, namedButton } from "../parts/dom.js";
import { SCALE_NAMES } from "../parts/scale.js";
import { dotted, t } from "../words.js";
import { editTarget } from "./targets.js";

const HALF_YEAR_MS = 183 * 86_400_000;

/**
 * @param {App} app
 * @param {Course[]} targets newest first
 */
export function courses(app, targets) {
  // A therapist who names no targets has a nameless one in each session. Those share a chart.
  const named = targets.filter((course) => hasWords(course) || course.sessions.length > 1);
  const rest = targets.filter((course) => !named.includes(course)).flatMap(({ sessions }) => sessions);
  const sections = named.map((course) => {
    const { sessions } = course;
    const name = targetName(course);
    const edit = namedButton(
      "quiet edit",
      () => editTarget(app, course, sessions[sessions.length - 1].record),
      t("edit"),
      name,
    );
    const facts = dotted([
      t(course.done ? "course.done" : "course.open"),
      t("client.sessions", { count: sessions.length }),
    ]);
    const words = box("row-words", el("h3", {}, name), hint(facts), ...aboutLines(course).map((line) => hint(line)));
    return section(box("field-head", words, edit), sessions);
  });
  return rest.length > 0 ? [...sections, section(el("h3", {}, t("course.rest")), rest.reverse())] : sections;
}

/**
 * @param {HTMLElement} head
 * @param {Stage[]} stages oldest first
 */
function section(head, stages) {
  const long = Date.now() - Date.parse(stages[0].began) > HALF_YEAR_MS;
  const figures = SCALE_NAMES.flatMap((scale) => {
    const columns = stages
      .map((stage) => ({ label: heldText(stage.began, long ? "month" : "short"), values: endsOf(stage, scale) }))
      .filter(({ values }) => values.length > 0);
    if (columns.length === 0) return [];
    const values = columns.flatMap((column) => column.values);
    const said = t(`course.${scale}`, { count: columns.length, first: values[0], last: values[values.length - 1] });
    return el("figure", {}, el("figcaption", { class: "hint" }, t(`notes.${scale}`)), chart(scale, columns, said));
  });
  const charts = figures.length > 0 && box("halves", ...figures);
  return el("section", { class: "group stack course" }, head, charts, disclosure(t("course.table"), table(stages)));
}

/** @param {Stage[]} stages */
function table(stages) {
  const heads = [t("course.date"), t("course.sets"), t("notes.sud"), t("notes.voc")];
  const rows = stages.map((stage) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, heldText(stage.began, "day")),
      el("td", {}, t("number", { value: stage.sets })),
      ...SCALE_NAMES.map((scale) => el("td", {}, spanText(stage, scale) || t("course.unrated"))),
    ),
  );
  const head = el("thead", {}, el("tr", {}, ...heads.map((text) => el("th", { scope: "col" }, text))));
  return el("table", {}, head, el("tbody", {}, ...rows));
}
