// A phone's own motor. It has one strength, and takes one call per pulse because patterns may be cut short.

import { bothSides, leftOf } from "./cue.js";

/** Desktop Chromium and Firefox have the call and do nothing with it. Silent mode cannot be detected. */
export const canVibrate = () =>
  typeof navigator.vibrate === "function" &&
  matchMedia("(pointer: coarse)").matches &&
  !navigator.userAgent.includes("Firefox/");

/**
 * Returns whether the call was accepted.
 * @param {number} length
 */
function vibrate(length) {
  try {
    return Boolean(navigator.vibrate?.(length));
  } catch {
    return false;
  }
}

export class Vibration {
  name = "vibration";
  #refused = false;

  /** @param {import("./cue.js").Cue} cue */
  start(cue) {
    const length = leftOf(cue);
    return this.#call(length) ? length : 0;
  }

  stop() {
    vibrate(0);
  }

  probe() {
    this.#call(0);
  }

  /** @param {string[]} zones */
  fault(zones) {
    return bothSides(zones) ? "one_motor" : this.#refused ? "vibration_refused" : "";
  }

  /** @param {number} length */
  #call(length) {
    this.#refused = !vibrate(length);
    return !this.#refused;
  }
}
