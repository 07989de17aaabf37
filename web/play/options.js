// What can be chosen about how one device plays.

/**
 * @typedef {object} Options
 * @property {boolean} vibration
 * @property {boolean} rumble
 * @property {boolean} swapControllers
 * @property {typeof SOUNDS[number]} sound
 * @property {number} volume 0 to 1
 * @property {typeof VISUALS[number]} visual
 * @property {typeof DIRECTIONS[number]} direction
 * @property {number} size of the dot, 1 to 5
 * @property {keyof typeof COLOURS} colour
 * @property {keyof typeof BACKGROUNDS} background
 * @property {number} trim ms by which to play early, for an output that lags; negative plays late
 */

export const SOUNDS = /** @type {const} */ (["off", "tone", "chime", "wood", "breath"]);
export const VISUALS = /** @type {const} */ (["off", "dot", "glow"]);
export const DIRECTIONS = /** @type {const} */ (["horizontal", "vertical", "rising", "falling"]);

/** A fixed choice, so that nothing can flash in saturated red. Each shows on every background. */
export const COLOURS = { green: "#8fd6c7", blue: "#93bdf0", violet: "#c0a9ee", amber: "#e8c583", white: "#eef1ee" };
export const BACKGROUNDS = { night: "#0d1212", black: "#000000", blue: "#111c30", grey: "#3a4040" };

export const MAX_TRIM = 300;

/** @type {Readonly<Options>} */
export const DEFAULTS = {
  vibration: true,
  rumble: true,
  swapControllers: false,
  sound: "off",
  volume: 0.35,
  visual: "off",
  direction: "horizontal",
  size: 3,
  colour: "green",
  background: "night",
  trim: 0,
};

/** @type {Record<string, readonly unknown[] | undefined>} */
const CHOICES = {
  sound: SOUNDS,
  visual: VISUALS,
  direction: DIRECTIONS,
  colour: Object.keys(COLOURS),
  background: Object.keys(BACKGROUNDS),
};

/** @type {Record<string, [number, number] | undefined>} */
const RANGES = { volume: [0, 1], size: [1, 5], trim: [-MAX_TRIM, MAX_TRIM] };

/**
 * Returns the options with the changes made. Changes may come from storage, so one that makes no sense is left out.
 * @param {Options} options
 * @param {Record<string, unknown>} changes
 * @returns {Options}
 */
export function withChanges(options, changes) {
  const valid = Object.entries(DEFAULTS).flatMap(([name, usual]) => {
    const value = changes[name];
    const range = RANGES[name];
    if (typeof value !== typeof usual || Number.isNaN(value) || CHOICES[name]?.includes(value) === false) return [];
    return [[name, range ? Math.min(Math.max(Number(value), range[0]), range[1]) : value]];
  });
  return { ...options, ...Object.fromEntries(valid) };
}
