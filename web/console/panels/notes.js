// Ratings and a note between sets. Nothing here is required.
/** @import {App} from "../main.js" */
/** @import {Life} from "../model/life.js" */
import { excessText, ratingText } from "../case-words.js";
import { box, button, card, el, enable, focused, hint, reveal, setAttribute, setText } from "../parts/dom.js";
import { explain } from "../parts/feedback.js";
import { scaleField } from "../parts/scale.js";
import { settleOnChange } from "../parts/settle.js";
import { dotted, t } from "../words.js";

/**
 * @param {App} app
 * @param {HTMLElement} aside
 */
export function notesPanel(app, aside) {
  const { room, casebook, draft } = app;
  const [sud, voc] = [scale(app, room.life, "sud"), scale(app, room.life, "voc")];
  // No spell check: some browsers send the text away for it.
  const note = el("textarea", { id: "note", rows: 1, spellcheck: "false", dir: "auto" });
  note.addEventListener("input", () => draft.edit({ note: note.value }));
  note.addEventListener(
    "keydown",
    ({ key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && draft.save(),
  );
  const submit = saveButton(app, room.life, "save-notes");
  const clear = button("link clear-notes", () => draft.clear(), t("notes.clear"));
  const label = el("label", { for: note.id }, t("notes.note"));
  const form = box(
    "stack",
    sud,
    voc,
    box("field note-field", label, clear, box("joined", note, submit), outcome(app, room.life)),
  );
  const off = hint();

  let { record, edits } = casebook;
  room.watch(room.life, () => {
    // The next client must not see the last one's ratings, and a corrected one is no longer what was saved.
    const ended = record !== "" && record !== casebook.record;
    if (draft.outcome === "saved" && (ended || edits !== casebook.edits)) draft.outcome = "";
    if (draft.outcome === "filed" && room.running) draft.outcome = "";
    if (draft.outcome === "joined" && (!room.state.last_session?.joinable || edits !== casebook.edits))
      draft.outcome = "";
    ({ record, edits } = casebook);

    const beliefs = Number(Boolean(casebook.present?.negative)) + Number(Boolean(casebook.present?.positive));
    document.documentElement.style.setProperty("--beliefs", String(beliefs)); // the picture makes room for them
    const { words, entered } = draft;
    const shown = (!room.state.vault.locked && words.note) || "";
    if (note.value !== shown) note.value = shown;
    submit.classList.toggle("primary", entered);
    enable(clear, draft.outcome !== "saving");
    if (!entered && focused(clear)) submit.focus();
    reveal(clear, entered);
    reveal(form, room.state.recording || entered);
    setText(off, `${draft.outcome === "filed" ? t("notes.filed") : ""} ${t("notes.off")}`.trim());
    reveal(off, !room.state.recording && !entered);
  });
  room.life.listen(window, "beforeunload", (event) => draft.entered && event.preventDefault());
  room.life.listen(window, "pagehide", () => draft.flush());
  room.life.atEnd(() => draft.flush());
  return card("notes", t("notes.title"), aside, form, off);
}

/**
 * The distress rating alone, with its own Save. It is part of the same draft.
 * @param {App} app
 * @param {Life} life
 */
export function distress(app, life) {
  const { room, draft } = app;
  const clear = button("link", () => draft.clear(), t("notes.clear"));
  const foot = box("field-head", outcome(app, life), clear, saveButton(app, life, "link save-rating"));
  const element = box("distress", scale(app, life, "sud"), foot);
  room.watch(life, () => {
    reveal(element, (room.state.recording || draft.entered) && !room.state.vault.locked);
    reveal(clear, draft.outcome === "stale" || draft.outcome === "off");
  });
  return element;
}

/**
 * @param {App} app
 * @param {Life} life
 * @param {"sud" | "voc"} name
 */
function scale({ room, casebook, draft }, life, name) {
  const field = scaleField(name, (value) => draft.edit({ [name]: value }));
  const belief = name === "sud" ? "negative" : "positive";
  room.watch(life, () => field.show(draft.words[name] ?? null, casebook.lastTime(name), casebook.present?.[belief]));
  return field.element;
}

/**
 * A draft from an earlier visit is saved here only once the button has said so.
 * @param {App} app
 * @param {Life} life
 * @param {string} className
 */
function saveButton({ room, draft }, life, className) {
  function save() {
    if (draft.outcome === "stale") draft.bringHere();
    draft.save();
  }
  const element = button(className, save);
  const settle = settleOnChange(element);
  room.watch(life, () => {
    const stale = draft.outcome === "stale";
    setText(element, t(stale ? "notes.saveHere" : "notes.save"));
    enable(element, draft.entered && draft.outcome !== "saving");
    settle(stale ? ["stale"] : []);
  });
  return element;
}

/**
 * @param {App} app
 * @param {Life} life
 */
function outcome(app, life) {
  const element = el("p", { class: "outcome", role: "status" });
  app.room.watch(life, () => {
    const [kind, text] = outcomeWords(app);
    setText(element, text);
    setAttribute(element, "data-kind", kind);
  });
  return element;
}

/**
 * @param {App} app
 * @returns {["" | "saved" | "failed", string]}
 */
function outcomeWords({ draft, server }) {
  const { outcome, words, saved, error } = draft;
  const excess = excessText(words.note?.trim() ?? "", server.limits.note_length);
  if (excess) return ["failed", excess];
  const what = dotted([ratingText(saved), Boolean(saved.note?.trim()) && t("notes.savedNote")]);
  switch (outcome) {
    case "unsaved":
      return ["", t("notes.unsaved")];
    case "saving":
      return ["", t("notes.saving")];
    case "saved":
      return ["saved", t("notes.saved", { what })];
    case "joined":
      return ["saved", t("notes.joined", { what })];
    case "filed":
      return ["saved", t("notes.filed")];
    case "failed":
      return ["failed", t("notes.failed", { reason: explain(error) })];
    case "stale":
      return ["failed", t("notes.stale")];
    case "off":
      return ["failed", t("notes.unrecorded")];
    default:
      return ["", ""];
  }
}
