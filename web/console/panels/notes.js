// Ratings and a note between sets. Nothing here is required, and "saved" is only ever the server's word.
/** @import {Casebook} from "../model/casebook.js" */
/** @import {Life} from "../model/life.js" */
/** @import {Room} from "../model/room.js" */
/** @import {Server} from "../model/types.js" */
import { recall, remember } from "../../play/storage.js";
import { excessText, ratingText } from "../case-words.js";
import { box, button, card, el, enable, hint, reveal, setAttribute, setText } from "../parts/dom.js";
import { explain } from "../parts/feedback.js";
import { scaleField } from "../parts/scale.js";
import { dotted, t } from "../words.js";

/** @typedef {{sud?: number, voc?: number, note?: string}} Entry */

/**
 * What is not saved yet outlives a reload, but not the tab.
 * @param {string} client
 */
const draftName = (client) => `antiphase.console.draft.v1.${client}`;

/**
 * @param {Room} room
 * @param {Server} server
 * @param {Casebook} casebook
 */
export function notesPanel(room, server, casebook) {
  const storedAs = draftName(room.state.id);
  /** @type {Entry} */
  let draft = {};
  let outcome = { kind: "", text: "" };
  /** @type {Promise<boolean> | null} */
  let saving = null;
  const entered = () => draft.sud !== undefined || draft.voc !== undefined || Boolean(draft.note?.trim());

  /** @param {Entry} next */
  function edit(next) {
    draft = next;
    remember("sessionStorage", storedAs, draft);
    const excess = excessText(draft.note?.trim() ?? "", server.limits.note_length);
    if (excess) outcome = { kind: "failed", text: excess };
    else outcome = { kind: "", text: entered() ? t("notes.unsaved") : "" };
    room.redraw();
  }

  async function send() {
    const sent = draft;
    outcome = { kind: "", text: t("notes.saving") };
    try {
      await room.call("POST", "/notes", { ...sent, note: sent.note?.trim() || undefined });
      edit(changedSince(sent, draft));
      if (!entered()) outcome = { kind: "saved", text: t("notes.saved", { what: summary(sent) }) };
      return true;
    } catch (error) {
      outcome = { kind: "failed", text: t("notes.failed", { reason: explain(error) }) };
      return false;
    } finally {
      saving = null;
      room.redraw();
    }
  }

  /** @returns {Promise<boolean>} whether nothing is left unsaved */
  async function save() {
    // With recording off, a draft must not wait unseen for the next client's record.
    if (!room.state.recording) edit({});
    else if (entered()) saving ??= send();
    room.redraw();
    return saving ?? true;
  }

  const sud = scaleField("sud", (sud) => edit({ ...draft, sud }));
  const voc = scaleField("voc", (voc) => edit({ ...draft, voc }));
  // No spell check: some browsers send the text away for it.
  const note = el("textarea", { id: "note", rows: 1, spellcheck: "false" });
  note.addEventListener("input", () => edit({ ...draft, note: note.value }));
  note.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && save());
  const status = el("p", { class: "outcome", role: "status" });
  const submit = button("save-notes", save, t("notes.save"));
  const clear = button("link clear-notes", () => edit({}), t("notes.clear"));
  const noteField = box(
    "field note-field",
    el("label", { for: note.id }, t("notes.note")),
    clear,
    box("joined", note, submit),
    status,
  );
  const form = box("stack", sud.element, voc.element, noteField);
  const off = hint(t("notes.off"));

  /**
   * The distress rating alone, with its own Save. It is part of the same draft.
   * @param {Life} life
   */
  function distress(life) {
    const rating = scaleField("sud", (sud) => edit({ ...draft, sud }));
    const said = el("p", { class: "outcome", role: "status" });
    const keep = button("link save-rating", save, t("notes.save"));
    const element = box("distress", rating.element, box("field-head", said, keep));
    room.watch(life, () => {
      rating.show(draft.sud ?? null, casebook.lastTime("sud"));
      setText(said, outcome.text);
      setAttribute(said, "data-kind", outcome.kind);
      enable(keep, entered() && !saving);
      reveal(element, room.state.recording);
    });
    return element;
  }

  function draw() {
    sud.show(draft.sud ?? null, casebook.lastTime("sud"));
    voc.show(draft.voc ?? null, casebook.lastTime("voc"));
    if (note.value !== (draft.note ?? "")) note.value = draft.note ?? "";
    setText(status, outcome.text);
    setAttribute(status, "data-kind", outcome.kind);
    enable(submit, entered() && !saving);
    submit.classList.toggle("primary", entered());
    enable(clear, !saving);
    if (!entered() && document.activeElement === clear) submit.focus();
    reveal(clear, entered());
    reveal(form, room.state.recording);
    reveal(off, !room.state.recording);
  }
  edit(recall("sessionStorage", storedAs));
  let inSession = false;
  let { edits } = casebook;
  room.watch(room.life, () => {
    // The next client must not see the last one's ratings, and a corrected one is no longer what was saved.
    const stale = (inSession && !room.state.session) || edits !== casebook.edits;
    if (stale && outcome.kind === "saved") outcome = { kind: "", text: "" };
    edits = casebook.edits;
    inSession = room.state.session !== null;
    draw();
  });
  room.life.listen(window, "beforeunload", (event) => entered() && room.state.recording && event.preventDefault());
  return {
    /** @param {HTMLElement} aside */
    panel: (aside) => card("notes", t("notes.title"), aside, form, off),
    /** @param {string} client */
    discard: (client) => (client === room.state.id ? edit({}) : remember("sessionStorage", draftName(client), {})),
    save,
    distress,
  };
}

/**
 * What was entered while a save was under way.
 * @param {Entry} sent
 * @param {Entry} now
 * @returns {Entry}
 */
function changedSince(sent, now) {
  const keys = /** @type {const} */ (["sud", "voc", "note"]);
  return Object.fromEntries(keys.filter((key) => now[key] !== sent[key]).map((key) => [key, now[key]]));
}

/** @param {Entry} entry */
const summary = (entry) => dotted([ratingText(entry), Boolean(entry.note?.trim()) && t("notes.savedNote")]);
