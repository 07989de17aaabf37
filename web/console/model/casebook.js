// Targets, ratings and notes as the server has them on its disk. Nothing here is ever ahead of that.
/** @import {Room} from "./room.js" */
/** @import {LastSession} from "./types.js" */
import { call, codeOf } from "./api.js";

/**
 * @typedef {import("#api").About} About
 * @typedef {import("#api").Course} Course
 * @typedef {import("#api").History} History
 * @typedef {import("#api").Progress} Progress
 * @typedef {import("#api").Rating} Rating
 * @typedef {import("#api").Sheet} Sheet
 * @typedef {import("#api").Stage} Stage
 * @typedef {import("#api").Target} Target
 */

/** @type {Sheet} */
const NO_SHEET = { targets: [], ratings: [], sets: [], closing: "", problem: "" };
/** @type {History} */
const NO_HISTORY = { targets: [], sessions: 0, damaged: [], unreadable: [], next_time: null };
const RETRY_MS = 2000;
/** A target's words, in the order in which the standard protocol asks for them. */
export const ABOUT = /** @type {const} */ (["title", "image", "negative", "positive", "emotion", "body"]);

/** @param {string} id */
export const recordRoute = (id) => `/records/${encodeURIComponent(id)}`;

/** @param {About} about */
export const hasWords = (about) => ABOUT.some((part) => about[part]);

/**
 * Whether a session was cut off, so that its work is likely to be resumed.
 * @param {LastSession} session
 */
export const wasInterrupted = ({ ended, mid_set }) => mid_set || ended === "crash" || ended === "slept";

/**
 * @param {Progress[]} stages oldest first
 * @param {"sud" | "voc"} scale
 */
export const lastRating = (stages, scale) =>
  stages.reduce((last, stage) => stage[`last_${scale}`] ?? last, /** @type {number | null} */ (null));

/**
 * The answer to one route, asked for again whenever its stamp changes.
 * @template Answer
 */
export class Followed {
  /** @type {Answer | null} */
  answer = null;
  /** Why the last try failed. @type {unknown} */
  error = null;
  #route = "";
  #stamp = "";
  #retryAt = Number.POSITIVE_INFINITY;
  #asked = 0;
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  /**
   * @param {string} route empty for none
   * @param {unknown[]} marks
   */
  follow(route, ...marks) {
    const stamp = JSON.stringify([route, marks]);
    if (stamp === this.#stamp && performance.now() < this.#retryAt) return;
    if (route !== this.#route) this.answer = this.error = null;
    [this.#route, this.#stamp] = [route, stamp];
    this.reload();
  }

  async reload() {
    const turn = ++this.#asked;
    this.#retryAt = Number.POSITIVE_INFINITY;
    if (!this.#route) return;
    const [answer, error] = await call("GET", this.#route).then(
      (fresh) => [fresh, null],
      (cause) => [this.answer, cause],
    );
    if (turn !== this.#asked) return;
    [this.answer, this.error] = [answer, error];
    if (error) this.#retryAt = performance.now() + RETRY_MS;
    this.#changed();
  }
}

/** The open session and the history of the client whom the console has open. */
export class Casebook {
  /** Counts the corrections and changes of target that were made here. */
  edits = 0;
  #room;
  /** @type {Followed<Sheet>} */
  #sheet;
  /** @type {Followed<History>} */
  #history;
  /** That of the last session, if it was interrupted. @type {Followed<Sheet>} */
  #cutOff;

  /** @param {Room} room */
  constructor(room) {
    this.#room = room;
    this.#sheet = new Followed(() => room.redraw());
    this.#history = new Followed(() => room.redraw());
    this.#cutOff = new Followed(() => room.redraw());
    room.watch(room.life, () => {
      const { id, name, session, last_session: last } = room.state;
      const marks = [this.edits, room.connected];
      if (room.state.vault.locked) {
        for (const each of [this.#sheet, this.#history, this.#cutOff]) each.follow("");
        return;
      }
      this.#sheet.follow(this.record && `${recordRoute(this.record)}/ratings`, session?.revision, session?.sets, marks);
      this.#history.follow(name && `/rooms/${id}/history`, this.record, marks);
      this.#cutOff.follow(last?.record && wasInterrupted(last) ? `${recordRoute(last.record)}/ratings` : "", marks);
    });
  }

  /** The open session's record, or "". */
  get record() {
    return this.#room.state.session?.record ?? "";
  }

  get sheet() {
    return this.#sheet.answer ?? NO_SHEET;
  }

  /** Whether all that there is has been read. */
  get ready() {
    return Boolean((!this.record || this.#sheet.answer) && (!this.#room.state.name || this.#history.answer));
  }

  /** The target of the next set or rating, once it has a set, a rating or words. */
  get present() {
    return this.sheet.targets.find(({ id }) => id === this.#room.state.session?.target);
  }

  /** The present target, if it has no words and continues none: its work may be meant for another. */
  get unnamed() {
    const { present } = this;
    return present && !hasWords(present) && !this.earlier.some(({ id }) => id === present.id) ? present : undefined;
  }

  /** Whether the client's history is there but cannot be read, as when its drive is unplugged. */
  get outOfReach() {
    return codeOf(this.#history.error) === "bad_file";
  }

  /** The targets of earlier sessions, newest first, with those sessions alone. */
  get earlier() {
    return (this.#history.answer ?? NO_HISTORY).targets
      .map((course) => ({ ...course, sessions: course.sessions.filter(({ record }) => record !== this.record) }))
      .filter(({ sessions }) => sessions.length > 0);
  }

  /** The note that the last session left for this one. */
  get reminder() {
    return this.#history.answer?.next_time ?? null;
  }

  /** Those that can be taken up, and have not been in this session. */
  get unfinished() {
    return this.earlier.filter(({ id, done }) => !done && !this.sheet.targets.some((target) => target.id === id));
  }

  /** The target that an interruption left unfinished, until another session opens. */
  get interrupted() {
    return this.#cutOff.answer?.targets.filter(({ done }) => !done).pop();
  }

  /**
   * Where an earlier session left the present target.
   * @param {"sud" | "voc"} scale
   */
  lastTime(scale) {
    return lastRating(this.earlier.find(({ id }) => id === this.present?.id)?.sessions ?? [], scale);
  }

  /** @param {Partial<About> & {id?: string}} target with no id it is new */
  takeUp(target) {
    return this.#edit(this.#room.call("POST", "/targets", target));
  }

  /**
   * @param {string} record
   * @param {string} target
   * @param {Partial<About>} change
   */
  describe(record, target, change) {
    return this.#edit(call("PATCH", `${recordRoute(record)}/targets/${encodeURIComponent(target)}`, change));
  }

  /**
   * @param {string} record
   * @param {Rating} rating
   * @param {{sud?: number, voc?: number, note?: string, target?: string}} [by] left out, it is withdrawn
   */
  correct(record, { at_ms, revision }, by) {
    return this.#edit(call(by ? "PUT" : "DELETE", `${recordRoute(record)}/ratings/${at_ms}`, { ...by, revision }));
  }

  /**
   * @param {string} record
   * @param {{sud?: number, voc?: number, note?: string}} words
   * @param {string} key the same at each try
   */
  add(record, words, key) {
    return this.#edit(call("POST", `${recordRoute(record)}/ratings`, words, { headers: { "Idempotency-Key": key } }));
  }

  /**
   * @param {string} record
   * @param {{from: string} | {sets: number[], ratings: number[]}} what
   * @param {string} to empty for a new target
   * @returns {Promise<string>} the target's id
   */
  async move(record, what, to) {
    return (await this.#edit(call("POST", `${recordRoute(record)}/moves`, { ...what, to }))).target;
  }

  /**
   * @param {string} record
   * @param {string} client empty for nobody
   */
  give(record, client) {
    return this.#edit(call("PUT", `${recordRoute(record)}/client`, { room: client }));
  }

  /**
   * @param {string} record
   * @param {string} note for next time
   */
  close(record, note) {
    return this.#edit(call("PUT", `${recordRoute(record)}/closing`, { note }));
  }

  /** Has everything read again, as after a restore. */
  refresh() {
    this.edits++;
    this.#room.redraw();
  }

  /**
   * A refusal may mean that another screen has changed it, and a lost answer that it was made.
   * @param {Promise<any>} change
   */
  #edit(change) {
    return change.finally(() => this.refresh());
  }
}
