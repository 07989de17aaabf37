// The rating or note that is being entered. The room is sent it as it is typed, and files it in its own session if that
// ends first. The tab keeps a copy too, for a reload or an outage.
/** @import {Room} from "./room.js" */
import { forgetAll, recall, remember } from "../../play/storage.js";
import { codeOf, newKey } from "./api.js";

/**
 * @typedef {{sud?: number, voc?: number, note?: string}} Words
 *
 * @typedef {object} Entry What the room knows a draft by.
 * @property {string} key
 * @property {string} record of the session that it belongs to, once there is one
 * @property {string} visit in which it was begun
 * @property {boolean} sent the room has taken its present words
 * @property {"ended" | "next"} [session] which it is for, if it was begun just after one had ended
 *
 * @typedef {"" | "unsaved" | "saving" | "saved" | "joined" | "filed" | "failed" | "stale" | "off"} Outcome
 */

const TYPING_MS = 400;
const RETRY_MS = 2000;
// A draft that is filed in the middle of a sentence stays for this long, so that the rest goes with it.
const SENTENCE_MS = 3000;

/** Sending again does not help against these. @type {Record<string, Outcome | undefined>} */
const FINAL = {
  stale: "stale",
  not_found: "stale",
  recording_off: "off",
  out_of_range: "failed",
  bad_request: "failed",
};

/**
 * @param {number} version
 * @param {string} client
 */
const storedAs = (version, client) => `antiphase.console.draft.v${version}.${client}`;

/**
 * Whether no words may be left in the browser's storage.
 * @param {import("#api").Protection} vault
 */
export const isGuarded = ({ keeping }) => keeping === "protected" || keeping === "nothing";

export const forgetStoredDrafts = () => forgetAll("sessionStorage", "antiphase.console.draft.");

export class Draft {
  /** @type {Words} */
  words = {};
  /** "Saved", "joined" and "filed" are only ever the room's word. @type {Outcome} */
  outcome = "";
  /** Why it failed. @type {unknown} */
  error;
  /** What was saved. @type {Words} */
  saved = {};

  #room;
  /** @type {Entry | undefined} */
  #entry;
  /** The keys of cleared drafts that the room may still hold. @type {string[]} */
  #cleared;
  /** The room has written the present words to this record, unasked. @type {string | undefined} */
  #writtenTo;
  #editedAt = Number.NEGATIVE_INFINITY;
  #dueAt = 0;
  /** One request goes at a time, so that the last words win. @type {Promise<unknown>} */
  #queue = Promise.resolve();
  /** @type {Promise<boolean> | undefined} */
  #saving;

  /** @param {Room} room */
  constructor(room) {
    this.#room = room;
    const { id } = room.state;
    const { words, entry, cleared = [] } = recall("sessionStorage", storedAs(2, id));
    [this.#entry, this.#cleared] = [entry, cleared];
    this.#take(words ?? recall("sessionStorage", storedAs(1, id)));
    remember("sessionStorage", storedAs(1, id), {});
    room.watch(room.life, () => this.#follow());
  }

  get entered() {
    const { sud, voc, note } = this.words;
    return sud !== undefined || voc !== undefined || Boolean(note?.trim());
  }

  /** @param {Words} change */
  edit(change) {
    if (this.#entry) this.#entry.sent = false;
    this.#writtenTo = undefined;
    this.#editedAt = performance.now();
    this.#dueAt = Math.min(this.#dueAt, this.#editedAt + TYPING_MS);
    this.#take({ ...this.words, ...change });
    this.#room.redraw();
  }

  /** @param {string} [client] another, who is being deleted */
  clear(client = this.#room.state.id) {
    if (client === this.#room.state.id) this.edit({ sud: undefined, voc: undefined, note: undefined });
    else for (const version of [1, 2]) remember("sessionStorage", storedAs(version, client), {});
  }

  /** Which session it is for, while that is open to choice: the one that has just ended, or the next. */
  get choice() {
    const { session } = this.#entry ?? {};
    if (this.#writtenTo !== undefined || this.outcome !== "unsaved") return undefined;
    return session === "ended" || this.#joinable ? session : undefined;
  }

  /**
   * Makes it an entry of the present visit, session and target, whichever it was begun in.
   * @param {Entry["session"]} [session] if one has just ended
   */
  bringHere(session = "next") {
    const { words } = this;
    this.#take({});
    this.#entry = this.#begin(session);
    this.edit(words);
  }

  /** @returns {Promise<boolean>} whether nothing is left unsaved */
  async save() {
    if (!this.entered) return true;
    this.#saving ??= this.#inTurn(() => this.#send(true)).finally(() => (this.#saving = undefined));
    this.outcome = "saving";
    this.#room.redraw();
    return this.#saving;
  }

  /** Before a set. It raises no question, and the room holds a draft with the set that it followed. */
  async saveUnasked() {
    return this.#room.state.vault.keeping === "unasked" || this.save();
  }

  /** Sends what the room lacks at once, as when the page is left. */
  flush() {
    return Promise.all([this.#discardCleared(), this.#entry?.sent || this.#send(false)]);
  }

  /** The record of the session that has only just ended, or "". */
  get #joinable() {
    const last = this.#room.state.last_session;
    return last?.joinable ? last.record : "";
  }

  /**
   * @param {Entry["session"]} wanted
   * @returns {Entry}
   */
  #begin(wanted) {
    const { state } = this.#room;
    const session = this.#joinable ? wanted : undefined;
    const record = session === "ended" ? this.#joinable : (state.session?.record ?? "");
    return { key: newKey(), record, visit: state.visit, sent: false, session };
  }

  /** @param {Words} words */
  #take(words) {
    this.words = words;
    if (this.entered) {
      this.#entry ??= this.#begin("ended");
      if (this.outcome !== "stale" && this.outcome !== "off") this.outcome = "unsaved";
    } else {
      if (this.#entry) this.#cleared.push(this.#entry.key);
      [this.#entry, this.outcome] = [undefined, ""];
    }
    this.#store();
  }

  #store() {
    if (isGuarded(this.#room.state.vault)) return;
    const kept = { words: this.words, entry: this.#entry, cleared: this.#cleared };
    remember("sessionStorage", storedAs(2, this.#room.state.id), kept);
  }

  #follow() {
    const { state, connected } = this.#room;
    const [entry, now] = [this.#entry, performance.now()];
    if (entry && !entry.record && entry.visit === state.visit && state.session?.record) {
      entry.record = state.session.record;
      this.#store();
    }
    if (entry?.sent && state.filed.includes(entry.key)) this.#writtenTo ??= entry.record;
    if (this.#writtenTo !== undefined && !this.#saving && now - this.#editedAt > SENTENCE_MS) {
      this.#finish(this.words, this.#writtenTo === state.session?.record && state.recording);
    }
    if (this.outcome === "off" && state.recording) [this.outcome, this.#dueAt] = ["unsaved", now];
    // A room that has restarted holds nothing.
    if (!connected) this.#dueAt = now;
    else if (now >= this.#dueAt) {
      this.#dueAt = Number.POSITIVE_INFINITY;
      this.#inTurn(() => this.#send(false));
    }
  }

  /** @param {() => Promise<boolean>} request */
  #inTurn(request) {
    const done = this.#queue.then(() => this.#discardCleared()).then(request);
    this.#queue = done;
    return done;
  }

  async #discardCleared() {
    try {
      for (const key of this.#cleared) {
        await this.#room.call("DELETE", `/drafts/${key}`, undefined, { keepalive: true });
        this.#cleared = this.#cleared.filter((each) => each !== key);
        this.#store();
      }
    } catch {
      this.#dueAt = performance.now() + RETRY_MS;
    }
  }

  /**
   * @param {boolean} save
   * @returns {Promise<boolean>} whether the room took it
   */
  async #send(save) {
    const [entry, words, { visit: presentVisit }] = [this.#entry, this.words, this.#room.state];
    if (!entry) return true;
    const { key, record, visit } = entry;
    const new_session = entry.session !== "ended";
    try {
      const body = { ...words, note: words.note?.trim() || undefined, record, visit, save, new_session };
      const answer = await this.#room.call("PUT", `/drafts/${key}`, body, { keepalive: true });
      if (entry !== this.#entry) return true;
      Object.assign(entry, { record: answer.record, visit: presentVisit, sent: words === this.words });
      if (answer.saved && entry.sent) this.#writtenTo = answer.record;
      // An entry with no record opens a session, which the state may not show yet.
      if (save) this.#finish(words, !record || record === this.#room.state.session?.record);
      else this.#store();
      return true;
    } catch (error) {
      if (entry !== this.#entry) return true;
      if (codeOf(error) === "undecided") {
        this.outcome = "unsaved";
        return false;
      }
      const final = FINAL[codeOf(error)];
      if (!final) this.#dueAt = performance.now() + RETRY_MS;
      // Nobody is waiting for one that was sent unasked, and it is tried again.
      if (final || save) [this.outcome, this.error] = [final ?? "failed", error];
      return false;
    } finally {
      this.#room.redraw();
    }
  }

  /**
   * What was entered after those words were sent begins the next entry.
   * @param {Words} written
   * @param {boolean} here in the open session
   */
  #finish(written, here) {
    const changed = /** @type {const} */ (["sud", "voc", "note"]).filter((name) => this.words[name] !== written[name]);
    const joined = this.#entry?.session === "ended";
    this.#entry = this.#writtenTo = undefined;
    this.outcome = "";
    this.#take(Object.fromEntries(changed.map((name) => [name, this.words[name]])));
    if (this.entered) return;
    [this.outcome, this.saved] = [joined ? "joined" : here ? "saved" : "filed", written];
  }
}
