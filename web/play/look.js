// Decides what a device shows and plays, from the room's scene, its user's options and what it can do.

import { sceneOf } from "./options.js";

/** @import { Options, Scene } from "./options.js" */

/**
 * @typedef {object} Situation
 * @property {boolean} touch a motor that is switched on can give its zones
 * @property {boolean} touchDeclined it has motors, and its user has switched them all off
 * @property {boolean} soundMissing its browser gives no sound
 * @property {boolean} bothSides
 * @property {boolean} warned its user has accepted the warning about light
 * @property {boolean} music a file is ready
 */

/**
 * @typedef {object} Look
 * @property {Scene} scene what plays, with nothing left on auto
 * @property {Scene} wanted what would, if its user allowed it and had picked music
 * @property {number} level the volume from 0 to 1, which the scene has only in whole percent
 * @property {string[]} declined
 * @property {boolean} asking light waits for the warning to be accepted
 * @property {boolean} soundMissing sound is wanted and allowed, and the browser gives none
 */

/**
 * @param {Scene | null} directed the room's scene
 * @param {Options} options
 * @param {Situation} device
 * @returns {Look}
 */
export function lookOf(directed, options, device) {
  const wanted = directed
    ? { ...directed }
    : sceneOf({ ...options, path: options.direction, volume: Math.round(options.volume * 100) });
  const touch = wanted.touch === "on" && device.touch;
  if (wanted.sound === "auto") wanted.sound = touch ? "off" : "tone";
  const soundMissing = device.soundMissing && wanted.sound !== "off" && wanted.volume > 0 && options.hear;
  // On one side a tone stands in for touch, and the glow for a tone.
  if (wanted.visual === "auto")
    wanted.visual = touch ? "off" : device.bothSides ? "dot" : soundMissing ? "glow" : "off";
  const off = { touch: device.touchDeclined, sound: !options.hear, light: !options.see };
  const volume = (wanted.volume * options.ceiling) / 100;
  const sound = off.sound || soundMissing ? "off" : wanted.sound === "music" && !device.music ? "tone" : wanted.sound;
  const visual = options.see && device.warned ? wanted.visual : "off";
  const reacts = wanted.react === "dot" ? visual === "dot" : sound !== "off" && volume > 0;
  return {
    scene: {
      ...wanted,
      touch: touch ? "on" : "off",
      sound,
      volume: volume > 0 ? Math.max(Math.round(volume), 1) : 0,
      visual,
      react: reacts ? wanted.react : "off",
    },
    wanted,
    level: volume / 100,
    declined: Object.entries(off).flatMap(([kind, is]) => (is ? [kind] : [])),
    asking: wanted.visual !== "off" && options.see && !device.warned,
    soundMissing,
  };
}

/** The least time, in ms, between two changes of the picture. It outlasts the stage's fade. */
const HOLD = 650;

/** Holds each picture for a while, so that no run of changes can make the screen flash. Light goes off at once. */
export class Pace {
  /** @type {Partial<Scene>} */
  #held = {};
  #since = -Infinity;

  /**
   * @param {Scene} scene
   * @param {number} now
   * @returns {Scene}
   */
  of(scene, now) {
    const { visual, shape, colour, background, backdrop, name_it } = scene;
    const picture = { visual, shape, colour, background, backdrop, name_it };
    if (JSON.stringify(picture) !== JSON.stringify(this.#held) && (visual === "off" || now - this.#since >= HOLD)) {
      if (visual !== "off" || (this.#held.visual ?? "off") !== "off") this.#since = now;
      this.#held = picture;
    }
    return { ...scene, ...this.#held };
  }
}
