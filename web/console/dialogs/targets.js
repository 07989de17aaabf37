// Naming the present target, beginning another, and taking up an unfinished one.
/** @import {App} from "../main.js" */
/** @import {About} from "../model/casebook.js" */
import { aboutLines, excessText, heldText, lastRatingsText, progressText, targetName } from "../case-words.js";
import { ABOUT, hasWords } from "../model/casebook.js";
import { asked, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, keyedList, namedButton, reveal, setText } from "../parts/dom.js";
import { attempt, once } from "../parts/feedback.js";
import { switchField, textField } from "../parts/fields.js";
import { icon } from "../parts/icons.js";
import { dotted, t } from "../words.js";
import { openMove } from "./move.js";
import { fileNotes } from "./session.js";

/** @typedef {About & {id: string, name: string, facts: string, present: boolean}} Row */

/** @type {About} */
const NO_WORDS = { title: "", negative: "", positive: "", done: false };
// Each session in which none was named leaves one. The client's page has them all.
const MOST_UNTITLED = 3;

/**
 * A rating that is entered but not saved is the present target's, if there is one, and else the new one's.
 * @param {App} app
 * @param {Partial<About> & {id?: string}} target
 * @param {string} [from] a target of this session whose sets and ratings were meant for this one
 */
export async function takeUp(app, target, from) {
  const { casebook, draft } = app;
  if (casebook.present) await fileNotes(app);
  if (!from) await casebook.takeUp(target);
  else if (target.id) await casebook.move(casebook.record, { from }, target.id);
  else await casebook.describe(casebook.record, from, target);
  if (draft.outcome === "unsaved" && draft.choice !== "ended") draft.bringHere();
}

/**
 * Asks first whether the work that was done with no target named belongs to it.
 * @param {App} app
 * @param {Row} row
 */
async function resume(app, { id, name }) {
  const { unnamed } = app.casebook;
  if (!unnamed) return attempt(takeUp(app, { id }));
  const text = t("targets.bringText", { title: name, progress: progressText(unnamed) });
  const answer = await asked(app.room, { title: t("targets.bringTitle"), text }, [
    ["later", "from-now", t("targets.fromNow")],
    ["all", "primary bring", t("targets.bring")],
  ]);
  return answer !== "" && attempt(takeUp(app, { id }, answer === "all" ? unnamed.id : ""));
}

/** @param {App} app */
export function openTargets(app) {
  const { room, casebook } = app;
  const { present, sheet, unfinished, ready } = casebook;
  // With nothing to choose from, the only thing to do is to name it.
  if (ready && unfinished.length === 0 && sheet.targets.length <= 1 && !(present && hasWords(present))) {
    return editTarget(app, present, casebook.record);
  }

  /** @param {string} title */
  function group(title) {
    const list = el("ul", { class: "rows" });
    const element = el("section", {}, el("h3", {}, title), list);
    const drawList = keyedList(list, JSON.stringify, (/** @type {Row} */ row) => targetRow(app, row, () => close()));
    /** @param {Row[]} rows */
    function draw(rows) {
      drawList(rows);
      reveal(element, rows.length > 0);
    }
    return { element, draw };
  }
  const [today, before] = [group(t("targets.today")), group(t("targets.unfinished"))];

  function draw() {
    today.draw(
      casebook.sheet.targets.map((target, place) => ({
        ...target,
        name: targetName(target, place),
        facts: progressText(target),
        present: target === casebook.present,
      })),
    );
    let untitled = 0;
    before.draw(
      casebook.unfinished
        .filter((course) => hasWords(course) || ++untitled <= MOST_UNTITLED)
        .map((course) => {
          const date = heldText(course.sessions[course.sessions.length - 1].began, "day");
          const facts = dotted([t("targets.lastOn", { date }), lastRatingsText(course.sessions)]);
          return { ...course, name: targetName(course), facts, present: false };
        }),
    );
  }
  const fresh = button(
    "primary new-target",
    () => editTarget(app, undefined, "", close),
    icon("plus"),
    t("targets.new"),
  );
  const about = { name: "targets", title: t("targets.title"), draw };
  const close = openDialog(room, about, today.element, before.element, box("actions", fresh));
}

/**
 * @param {App} app
 * @param {Row} row
 * @param {() => void} chosen
 */
function targetRow(app, row, chosen) {
  const { casebook } = app;
  const { id, name, present, done } = row;
  const take = once(async () => (await resume(app, row)) && chosen());
  const finish = () => attempt(casebook.describe(casebook.record, id, { done: true }));
  const move = once(() => attempt(openMove(app, { record: casebook.record, client: app.room.state.id }, id)));
  const inSession = casebook.sheet.targets.some((target) => target.id === id);
  const actions = box(
    "actions",
    present && !done && namedButton("finish", finish, t("targets.finish"), name),
    !present && namedButton("take-up", take, t("targets.takeUp"), name),
    inSession && namedButton("quiet edit", () => editTarget(app, row, casebook.record), t("edit"), name),
    inSession && namedButton("quiet move", move, t("move.open"), name),
  );
  const words = box(
    "row-words",
    el("strong", {}, name),
    present && el("p", { class: "hint status", "data-tone": "good" }, t("targets.present")),
    ...aboutLines(row).map((line) => hint(line)),
    hint(row.facts),
  );
  return { element: el("li", { class: "row" }, words, actions) };
}

/**
 * @param {App} app
 * @param {(About & {id: string}) | undefined} target none for a new one
 * @param {string} record the last in which the target came up
 * @param {() => void} [saved]
 */
export function editTarget(app, target, record, saved) {
  const was = target ?? NO_WORDS;
  let { done } = was;
  const fields = ABOUT.map((part) => {
    // No spell check: some browsers send the text away for it.
    const field = textField(t(`target.${part}`), { name: part, value: was[part] ?? "", spellcheck: "false" });
    const mistake = field.element.appendChild(el("p", { class: "mistake", role: "alert" }));
    field.input.addEventListener("keydown", ({ key }) => key === "Enter" && save());
    return { ...field, part, mistake };
  });
  const finished = switchField(t("target.done"), t("target.doneHelp"), (on) => (done = on));
  finished.show(done);

  const save = once(async () => {
    for (const { input, mistake } of fields)
      setText(mistake, excessText(input.value.trim(), app.server.limits.title_length));
    const wrong = fields.find(({ mistake }) => mistake.textContent);
    if (wrong) return wrong.input.focus();
    // Only what was changed here is sent, so that another screen's change to the rest stands.
    const changed = fields.filter(({ part, input }) => input.value.trim() !== (was[part] ?? ""));
    const words = Object.fromEntries(changed.map(({ part, input }) => [part, input.value.trim()]));
    const change = done === was.done ? words : { ...words, done };
    if (!(await attempt(target ? app.casebook.describe(record, target.id, change) : takeUp(app, words)))) return;
    close();
    saved?.();
  });
  const answers = [button("", () => close(), t("cancel")), button("primary save", save, t("save"))];
  const close = openDialog(
    app.room,
    { name: "target", title: t(target ? "target.editTitle" : "targets.new"), answers },
    hint(t(target ? "target.editHelp" : "target.newHelp")),
    box("halves", ...fields.map(({ element }) => element)),
    target ? finished.element : null,
  );
  fields[0].input.focus();
}
