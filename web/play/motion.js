// Where the light is and how large, frame by frame. Every change of the scene or the window is glided into.

import { NO_CUES } from "./cue.js";
import { Sweep } from "./sweep.js";

/** @import { CueList } from "./cue.js" */
/** @import { Scene } from "./options.js" */

/**
 * @typedef {object} Form In pixels, but for the last three.
 * @property {number} right how far right of the centre the path's right-hand end is
 * @property {number} down and how far down
 * @property {number} round how far a circle bulges
 * @property {number} loops how far a figure eight's loops do
 * @property {number} size the dot's diameter
 * @property {number} dot how much of the dot shows, from 0 to 1
 * @property {number} bar
 * @property {number} glow
 */

/** The time constant, in ms, of a glide. */
const GLIDE = 160;

/** With shorter turns than this, in ms, the light can pass a point four times within a second. */
const FAST_TURN = 490;

/**
 * WCAG allows more than three flashes a second in at most a quarter of 341 by 256 pixels. These diameters keep to
 * that. A drawing with gaps, with a symbol in it or that changes its shape may flash several times in a passing.
 */
const LARGEST = { fast: 160, gaps: 200, solid: 600 };

/**
 * @param {Scene} scene
 * @param {{width: number, height: number, strip?: boolean}} view
 * @param {boolean} fast
 * @returns {Form}
 */
function formOf({ visual, path, size: step, width: percent, shape, name_it, react }, { width, height, strip }, fast) {
  const least = Math.min(width, height);
  const legible = name_it === "numbers" || name_it === "letters" ? 36 : 0;
  const share = 0.03 + 0.028 * step + 0.04 * Math.max(step - 5, 0);
  // A floating strip is low, and its dot is as large as on a screen three times as high.
  const usual = strip ? Math.min(Math.min(width, 3 * height) * share, 0.8 * least) : least * share;
  const asked = Math.round(Math.max(usual, Math.min(Math.max(8 + 4 * step, legible), least / 4)));
  const gaps = visual === "dot" && (shape !== "ball" || legible > 0 || react === "dot");
  const size = Math.min(asked, LARGEST[fast ? "fast" : gaps ? "gaps" : "solid"]);
  const [x, y] = [width, height].map((side) => (Math.max(side * 0.47 - size / 2, 0) * percent) / 100);
  const radius = Math.min(x, y);
  const paths = {
    horizontal: [x, 0],
    vertical: [0, y],
    rising: [x, -y],
    falling: [x, y],
    eight: [x, 0, 0, Math.min(y, 0.4 * x)],
    circle: [radius, 0, radius],
  };
  const straight = visual === "bar" && paths[path].length > 2;
  const [right, down, round = 0, loops = 0] = paths[straight ? "horizontal" : path];
  const [dot, bar, glow] = ["dot", "bar", "glow"].map((kind) => Number(kind === visual));
  return { right, down, round, loops, size, dot, bar, glow };
}

export class Motion {
  /** @type {Form} as last drawn */
  form = { right: 0, down: 0, round: 0, loops: 0, size: 0, dot: 0, bar: 0, glow: 0 };

  #sweeps = [new Sweep(), new Sweep(Math.sin), new Sweep((angle) => Math.sin(2 * angle))];
  /** @type {CueList} */
  #list = NO_CUES;
  #at = 0;
  #fast = false;

  /**
   * @param {CueList} list
   * @param {number} zoneCount
   */
  follow(list, zoneCount) {
    this.#list = list;
    for (const sweep of this.#sweeps) sweep.follow(list, zoneCount);
  }

  /**
   * `x` and `y` are pixels from the centre. `position` is -1 at the left end and 1 at the right. `heading` is
   * positive on the way right. `settled` says that another frame would look the same.
   * @param {number} now
   * @param {Scene} scene
   * @param {{width: number, height: number, strip?: boolean}} view
   */
  at(now, scene, view) {
    const [{ position, moving }, { position: heading }, { position: twice }] = this.#sweeps.map((s) => s.at(now));
    // A list reaches seconds ahead, so the dot shrinks before the speed rises. It stays small for the rest of the set,
    // or a speed that wanders would make it swell and shrink.
    this.#fast = this.#list.cues.some(({ share }) => share < FAST_TURN) || (this.#fast && moving);
    const goal = formOf(scene, view, this.#fast);
    const { form } = this;
    const left = form.size > 0 ? Math.exp(-Math.min(Math.max(now - this.#at, 0), 50) / GLIDE) : 0;
    this.#at = now;
    let settled = !moving && Math.abs(position) + Math.abs(heading) + Math.abs(twice) < 0.001;
    for (const name of /** @type {(keyof Form)[]} */ (Object.keys(goal))) {
      const gap = (form[name] - goal[name]) * left;
      const there = Math.abs(gap) < Math.max(0.01, Math.abs(goal[name]) / 1000);
      form[name] = there ? goal[name] : goal[name] + gap;
      settled &&= there;
    }
    // A view that has shrunk, as when settings open or a phone is turned, must not wait for the glide.
    const [across, up] = [view.width, view.height].map((side) => Math.max(side - form.size, 0) / 2);
    form.right = Math.min(form.right, across);
    for (const name of /** @type {const} */ (["down", "round", "loops"])) {
      form[name] = Math.min(Math.max(form[name], -up), up);
    }
    const y = position * form.down - heading * form.round - twice * form.loops;
    return { x: position * form.right, y, position, heading, moving, settled, cue: this.#sweeps[0].cue };
  }
}
