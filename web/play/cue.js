// Cues, as docs/programmers/device-protocol.md gives them. All times are ms on performance.now().

/**
 * @typedef {object} Cue
 * @property {string} id
 * @property {string} zone
 * @property {number} on
 * @property {number} off
 * @property {number} opens no other zone is on between opens and closes
 * @property {number} closes
 * @property {number} intensity 0 to 100
 * @property {number} beat when its zone's turn begins
 * @property {number} share how long a turn lasts
 * @property {boolean} [higher] the page's own mark: its tone is a change of the reaction task
 */

/** @typedef {{cues: Cue[], until: number, test: boolean, alone?: boolean}} CueList Alone, it has no other clock to meet. */

/** @type {Readonly<CueList>} */
export const NO_CUES = { cues: [], until: 0, test: false };

/** In the order of a pass. */
export const ZONES = ["left", "right", "left2", "right2"];

/** Less than this many ms is a click, not a pulse. */
export const MIN_PULSE = 5;

/**
 * @param {string} zone
 * @returns {number} 0 on the left, 1 on the right
 */
export const sideOf = (zone) => (zone.startsWith("left") ? 0 : 1);

/** @param {string[]} zones */
export const bothSides = (zones) => new Set(zones.map(sideOf)).size > 1;

/**
 * @param {{id: string}} cue
 * @returns {string} what the ids of one set have in common
 */
export const setOf = (cue) => cue.id.slice(0, cue.id.lastIndexOf("."));

/**
 * FNV-1a, of 32 bits.
 * @param {string} text
 */
export const fingerprint = (text) =>
  [...text].reduce((sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 0x01000193), 0x811c9dc5) >>> 0;

/**
 * Returns the whole ms that are left of a cue. A motor counts from its call, so read this at the last moment.
 * @param {Cue} cue
 */
export const leftOf = (cue) => Math.max(Math.floor(cue.off - performance.now()), 0);

/**
 * Moves a cue earlier by the delay trim, as far as its window allows. Beyond the window it could meet another
 * zone's pulse, and cutting it there instead would make a large trim silence the device.
 * @param {Cue} cue
 * @param {number} trim
 * @param {number} soonest a cue that came too late for all of the trim is played whole with less
 * @returns {Cue}
 */
export function trimmed(cue, trim, soonest) {
  const earliest = Math.min(Math.max(cue.opens, soonest) - cue.on, 0);
  const shift = Math.min(Math.max(-trim, earliest), Math.max(cue.closes - cue.off, 0));
  return { ...cue, on: cue.on + shift, off: cue.off + shift, beat: cue.beat + shift };
}

/**
 * Makes a list that plays once in each of the zones, for trying an output without the room.
 * @param {string[]} zones
 * @param {number} now
 * @param {number} [share] the ms from one pulse to the next
 * @returns {CueList}
 */
export function previewOf(zones, now, share = 800) {
  const cues = zones.map((zone, turn) => {
    const on = now + 350 + turn * share; // sound may need this long to start, and to reach headphones
    return {
      id: `${now}.${turn}`,
      zone,
      on,
      off: on + share / 2,
      opens: on,
      closes: on + share / 2,
      intensity: 75,
      beat: on,
      share,
    };
  });
  return { cues, until: now + 400 + (zones.length - 0.5) * share, test: true };
}

/** Remembers which cues have begun, so that a refreshed list never plays one twice. */
export class Begun {
  /** @type {Set<string>} */
  #ids = new Set();

  /** @param {Cue} cue */
  has(cue) {
    return this.#ids.has(cue.id);
  }

  /** @param {string} id */
  add(id) {
    this.#ids.add(id);
    // At 8 pulses a second at most, the one that is forgotten ended half a minute ago.
    if (this.#ids.size > 256) this.#ids.delete(this.#ids.values().next().value ?? "");
  }
}
