// The reaction task: now and then the dot or the tone changes, and the user taps. It counts only the changes that an
// output says it has given.

import { setOf } from "./cue.js";

/** @import { Cue, CueList } from "./cue.js" */
/** @import { Scene } from "./options.js" */

/**
 * @typedef {object} Change
 * @property {Scene["react"]} kind
 * @property {number} on
 * @property {number} off
 * @property {Cue} [cue] the one whose tone is higher
 * @property {number} [shownAt] when the stage first drew it in sight
 * @property {number} [tappedAt]
 */
/** @typedef {{id: string, hits: number, misses: number, stray: number, total_ms: number}} Totals The `reactions` message. */

/** The ms after a change between which a tap is a hit, as in the room. */
const QUICKEST = 100;
const SLOWEST = 1500;
/** For how many ms the dot has its other shape. */
export const SHAPE_LASTS = 700;
/** The ms from the end of one change's time to the next change. So the dot changes at most once in 2.5 s. */
const PAUSE = { least: 1000, most: 4000 };

export class Reactions {
  /** The one that is planned, or waits for its tap. @type {Change | undefined} */
  change;
  /** Of the newest set. @type {Totals | undefined} */
  totals;

  #given;
  #set = "";
  /** A cue of the set that plays now with the task on, or "". */
  #id = "";

  /** @param {(change: Change, now: number) => boolean} given whether it could be seen or heard */
  constructor(given) {
    this.#given = given;
  }

  /**
   * Judges the change whose time is over, and plans the next. Returns the list with that change's cue marked.
   * @param {CueList} list
   * @param {Scene["react"]} kind
   * @param {number} now
   * @returns {CueList}
   */
  follow(list, kind, now) {
    const cues = list.test || kind === "off" ? [] : list.cues;
    const last = cues[cues.length - 1];
    const playing = last !== undefined && now < last.beat + last.share;
    if (playing && setOf(last) !== this.#set)
      [this.#set, this.totals, this.change] = [setOf(last), undefined, undefined];
    this.#retime(cues, now);
    this.#judge(now, !playing || this.change?.kind !== kind);
    this.#id = playing ? last.id : "";
    if (playing) this.change ??= planned(kind, cues, now);
    const id = this.change?.cue?.id;
    return id ? { ...list, cues: cues.map((cue) => (cue.id === id ? { ...cue, higher: true } : cue)) } : list;
  }

  /** @param {number} at */
  tap(at) {
    const { change } = this;
    if (!this.#id) return;
    const after = change ? at - (change.shownAt ?? change.on) : 0;
    if (!change || after < QUICKEST || after > SLOWEST) this.#count({ stray: 1 });
    else change.tappedAt ??= at; // a double tap is one answer
  }

  /**
   * A change of speed moves a cue that has not begun, or takes it away.
   * @param {Cue[]} cues
   * @param {number} now
   */
  #retime(cues, now) {
    const { change } = this;
    if (!change?.cue || change.on <= now) return;
    const cue = cues.find(({ id }) => id === change.cue?.id);
    this.change = cue && { ...change, cue, on: cue.on, off: cue.off };
  }

  /**
   * @param {number} now
   * @param {boolean} cutShort the user has not had all their time, so it is no miss
   */
  #judge(now, cutShort) {
    const { change } = this;
    if (!change) return;
    const began = change.shownAt ?? change.on;
    const over = now > began + SLOWEST;
    if (!over && !cutShort) return;
    this.change = undefined;
    if (now < change.on || !this.#given(change, now)) return;
    if (change.tappedAt !== undefined) this.#count({ hits: 1, total_ms: Math.round(change.tappedAt - began) });
    else if (over) this.#count({ misses: 1 });
  }

  /** @param {Partial<Totals>} more */
  #count(more) {
    const totals = { hits: 0, misses: 0, stray: 0, total_ms: 0, ...this.totals, id: this.#id };
    for (const name of /** @type {const} */ (["hits", "misses", "stray", "total_ms"])) totals[name] += more[name] ?? 0;
    this.totals = totals;
  }
}

/**
 * @param {Scene["react"]} kind
 * @param {Cue[]} cues
 * @param {number} now
 * @returns {Change | undefined}
 */
function planned(kind, cues, now) {
  const on = Math.max(now, cues[0].on) + PAUSE.least + Math.random() * (PAUSE.most - PAUSE.least);
  if (kind === "dot") return { kind, on, off: on + SHAPE_LASTS };
  const cue = cues.find((each) => each.on >= on && each.intensity > 0);
  return cue && { kind, cue, on: cue.on, off: cue.off };
}
