// Game controllers. A browser lists one only after one of its buttons has been pressed.

import { leftOf, sideOf, ZONES } from "./cue.js";

/** @typedef {{pad: Gamepad, strong: boolean, weak: boolean}} Grip What one hand feels. */

/**
 * By the specification every controller has an actuator, and one without motors lists no effects. Older browsers
 * have no list, and leave the actuator out instead.
 * @param {Gamepad} pad
 */
function rumbles(pad) {
  const actuator = /** @type {{playEffect?: unknown, effects?: string[]} | undefined} */ (pad.vibrationActuator);
  return Boolean(actuator?.playEffect) && actuator?.effects?.includes("dual-rumble") !== false;
}

/** Returns the controllers that can rumble. */
export function controllers() {
  try {
    return navigator.getGamepads().flatMap((pad) => (pad?.connected && rumbles(pad) ? [pad] : []));
  } catch {
    return []; // some browsers withhold the call over plain HTTP
  }
}

/**
 * Chromium joins two Joy-Cons into one gamepad, under the product number of their charging grip.
 * @param {Gamepad} pad
 */
const isPair = (pad) => /Joy-Con L\+R|057e.*200e/i.test(pad.id);

/**
 * The strong motor is the left Joy-Con, and is also in the left handle of an ordinary controller.
 * @param {Gamepad} pad
 * @returns {Grip[]}
 */
const halves = (pad) => [
  { pad, strong: true, weak: false },
  { pad, strong: false, weak: true },
];

/** @param {Gamepad} pad */
const whole = (pad) => ({ pad, strong: true, weak: true });

export class Rumble {
  /** @type {string[]} the zones of this device */
  zones = [];
  swapped = false;
  /** @type {Gamepad[]} */
  #running = [];

  /** @param {import("./cue.js").Cue} cue */
  start(cue) {
    const grips = this.#gripsFor(cue.zone);
    const strength = cue.intensity / 100;
    this.#running = grips.map(({ pad }) => pad);
    let longest = 0;
    for (const { pad, strong, weak } of grips) {
      const effect = {
        strongMagnitude: strong ? strength : 0,
        weakMagnitude: weak ? strength : 0,
        duration: leftOf(cue),
      };
      pad.vibrationActuator.playEffect("dual-rumble", effect).catch(() => {}); // unplugged or hidden meanwhile
      longest = Math.max(longest, effect.duration);
    }
    return longest;
  }

  stop() {
    for (const pad of this.#running) pad.vibrationActuator.reset?.().catch(() => {});
    this.#running = [];
  }

  /**
   * @param {string} zone
   * @returns {Grip[]}
   */
  #gripsFor(zone) {
    const pads = controllers();
    if (this.zones.length === 1) return pads.map(whole);
    const grips = pads.flatMap((pad) => (pads.length === 1 || isPair(pad) ? halves(pad) : [whole(pad)]));
    const place = grips.length >= ZONES.length ? ZONES.indexOf(zone) : sideOf(zone);
    const grip = grips[place ^ Number(this.swapped)];
    return grip ? [grip] : [];
  }
}
