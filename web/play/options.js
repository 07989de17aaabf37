// What can be chosen about how one device plays: by the therapist in a scene, and by its user in the options.

/** @typedef {import("#api").Scene} Scene */

/**
 * @typedef {object} Options From `sound` to `background` they count only while the room has no scene.
 * @property {boolean} vibration
 * @property {boolean} rumble
 * @property {boolean} swapControllers
 * @property {typeof SOUNDS[number] | "auto"} sound
 * @property {number} volume 0 to 1
 * @property {typeof VISUALS[number] | "auto"} visual
 * @property {typeof DIRECTIONS[number]} direction
 * @property {number} size of the dot, 1 to 5
 * @property {keyof typeof COLOURS} colour
 * @property {keyof typeof BACKGROUNDS} background
 * @property {number} trim ms by which to play early, for an output that lags; negative plays late
 * @property {boolean} hear sound is allowed
 * @property {boolean} see light is allowed
 * @property {number} ceiling 0 to 100, the percentage of any volume that is played
 */

/** A scene's words. @type {import("#api").SceneChoices} */
export const CHOICES = {
  touch: ["on", "off"],
  sound: ["auto", "off", "tone", "chime", "wood", "breath", "low", "music"],
  visual: ["auto", "off", "dot", "bar", "glow"],
  path: ["horizontal", "vertical", "rising", "falling", "eight", "circle"],
  shape: ["ball", "ring", "star", "butterfly", "fish", "balloon"],
  colour: ["green", "blue", "violet", "amber", "white"],
  background: ["night", "black", "blue", "grey", "paper", "mist"],
  backdrop: ["none", "stars", "sea", "meadow"],
  name_it: ["off", "colours", "numbers", "letters"],
  react: ["off", "dot", "tone"],
};

/** A scene's whole numbers: the least and the most. @type {import("#api").SceneRanges} */
export const RANGES = { volume: [0, 100], pitch: [60, 180], width: [20, 100], size: [1, 8], vary: [0, 50] };

/** @type {Readonly<Scene>} */
export const DEFAULT_SCENE = /** @satisfies {import("#api").DefaultScene} */ ({
  touch: "on",
  sound: "auto",
  volume: 35,
  pitch: 90,
  visual: "auto",
  path: "horizontal",
  width: 100,
  size: 3,
  shape: "ball",
  colour: "green",
  background: "night",
  backdrop: "none",
  name_it: "off",
  vary: 0,
  react: "off",
});

// What a user can choose without a scene.
export const SOUNDS = /** @type {const} */ (["off", "tone", "chime", "wood", "breath"]);
export const VISUALS = /** @type {const} */ (["off", "dot", "glow"]);
export const DIRECTIONS = /** @type {const} */ (["horizontal", "vertical", "rising", "falling"]);

/** A fixed choice, so that nothing can flash in saturated red. palette.js has their shades for light backgrounds. */
export const COLOURS = { green: "#8fd6c7", blue: "#93bdf0", violet: "#c0a9ee", amber: "#e8c583", white: "#eef1ee" };
export const BACKGROUNDS = {
  night: "#0d1212",
  black: "#000000",
  blue: "#111c30",
  grey: "#3a4040",
  paper: "#f1ebdd",
  mist: "#dfe8ec",
};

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
  hear: true,
  see: true,
  ceiling: 100,
};

const OWN_CHOICES = { ...CHOICES, sound: ["auto", ...SOUNDS], visual: ["auto", ...VISUALS], direction: DIRECTIONS };
const OWN_RANGES = { volume: [0, 1], size: [1, 5], trim: [-MAX_TRIM, MAX_TRIM], ceiling: RANGES.volume };

/**
 * @template {object} Values
 * @param {Values} values
 * @param {Record<string, unknown>} changes one that makes no sense is left out
 * @param {Record<string, readonly unknown[] | undefined>} choices
 * @param {Record<string, number[] | undefined>} ranges
 * @returns {Values}
 */
function changed(values, changes, choices, ranges) {
  const valid = Object.entries(values).flatMap(([name, usual]) => {
    const value = changes[name];
    const range = ranges[name];
    if (typeof value !== typeof usual || Number.isNaN(value) || choices[name]?.includes(value) === false) return [];
    return [[name, range ? Math.min(Math.max(Number(value), range[0]), range[1]) : value]];
  });
  return { ...values, ...Object.fromEntries(valid) };
}

/**
 * Returns the options with the changes made, which may come from storage.
 * @param {Options} options
 * @param {Record<string, unknown>} changes
 */
export const withChanges = (options, changes) => changed(options, changes, OWN_CHOICES, OWN_RANGES);

/**
 * Returns a whole scene. A member that is missing, or has a later release's word, takes its default.
 * @param {Record<string, unknown>} members
 * @returns {Scene}
 */
export const sceneOf = (members) => changed(DEFAULT_SCENE, members, CHOICES, RANGES);
