// Tells a slide across the screen from what a gripping hand does: it rests, squeezes, shifts a little and creeps.

/** The ms within which a slide must cover its distance. */
const WITHIN = 1500;
/** Its distance is this many CSS px (about 2.5 cm), or less where that would not fit between the screen's middle and its edge. */
const FAR_ENOUGH = 150;
const TAP_LASTS = 300;
const TAP_MOVES = 30;
const TAPS_WITHIN = 1500;

/** @typedef {{x: number, y: number, at: number}} Point */

/** @type {(a: Point, b: Point) => number} */
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

export class Fingers {
  /** Each finger that is down: where it landed, and its recent path. @type {Map<number, {first: Point, path: Point[]}>} */
  #down = new Map();
  /** When each of the last clean taps ended. @type {number[]} */
  #taps = [];

  /**
   * @param {number} id
   * @param {Point} point
   */
  land(id, point) {
    this.#down.set(id, { first: point, path: [point] });
  }

  /**
   * Reports whether that finger has now slid, in any direction and whatever others rest on the screen. A finger slides once.
   * @param {number} id
   * @param {Point} point
   * @param {number} shorterSide of the screen
   */
  move(id, point, shorterSide) {
    const finger = this.#down.get(id);
    if (!finger) return false;
    // A resting finger sends nothing, so it was at its last point until just now.
    const last = { ...finger.path[finger.path.length - 1], at: point.at };
    finger.path = [...finger.path.filter(({ at }) => point.at - at <= WITHIN), last, point];
    const slid = finger.path.some((earlier) => apart(earlier, point) >= Math.min(0.42 * shorterSide, FAR_ENOUGH));
    if (slid) this.#down.delete(id);
    return slid;
  }

  /**
   * Reports whether that was the third quick tap in a row, with nothing else on the screen.
   * @param {number} id
   * @param {Point} point
   * @param {boolean} onTarget
   */
  lift(id, point, onTarget) {
    const first = this.#down.get(id)?.first;
    this.#down.delete(id);
    const clean = first && point.at - first.at < TAP_LASTS && apart(first, point) < TAP_MOVES && this.#down.size === 0;
    this.#taps = clean && onTarget ? [...this.#taps.filter((at) => point.at - at < TAPS_WITHIN), point.at] : [];
    return this.#taps.length >= 3 && this.#taps.splice(0).length > 0;
  }
}
