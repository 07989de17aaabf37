// Plays cues on vibration and rumble. Neither can be scheduled ahead, so each pulse is begun by a timer, and is
// given its length so that it ends by itself.

import { Begun, MIN_PULSE } from "./cue.js";

/** @import { Cue } from "./cue.js" */

/**
 * @typedef {object} Motor
 * @property {(cue: Cue) => number} start replaces what is running by what is left of the cue, and returns that length
 * @property {() => void} stop
 */

/**
 * Timers count whole ms, so one that may fire a ms early is right on average.
 * @param {Cue} cue
 */
const earliest = (cue) => Math.max(cue.on - 1, cue.opens);

export class Motors {
  /** @type {Motor[]} */
  #motors = [];
  #begun = new Begun();
  /** @type {Cue | undefined} */
  #running;
  #began;

  /** @param {(cue: Cue, at: number | undefined) => void} began told of each cue; `at` is undefined for a missed one */
  constructor(began) {
    this.#began = began;
  }

  /** @param {Motor[]} motors those that are switched on */
  use(motors) {
    if (this.#running) for (const motor of this.#motors) if (!motors.includes(motor)) motor.stop();
    this.#motors = motors;
  }

  /**
   * Does what is due, and returns when to be called again.
   * @param {Cue[]} cues
   * @param {number} now read before the last check for sleep
   */
  follow(cues, now) {
    this.#revise(cues, now);
    if (this.#motors.length === 0) return Infinity;
    for (const cue of cues) {
      if (this.#begun.has(cue)) continue;
      if (now < earliest(cue)) return earliest(cue) + 0.5;
      this.#begun.add(cue.id);
      if (cue.intensity === 0) continue;
      const playable = cue.off - performance.now() >= MIN_PULSE;
      if (playable) this.#drive(cue);
      this.#began(cue, playable ? now : undefined);
    }
    return Infinity;
  }

  /**
   * Ends the running pulse sooner if the list now asks for that.
   * @param {Cue[]} cues
   * @param {number} now
   */
  #revise(cues, now) {
    const running = this.#running;
    if (!running) return;
    const cue = cues.find(({ id }) => id === running.id);
    if (!cue) {
      for (const motor of this.#motors) motor.stop();
      this.#running = undefined;
    } else if (now >= running.off) this.#running = undefined;
    else if (cue.off < running.off - 1 || cue.closes < running.off) this.#drive(cue);
  }

  /** @param {Cue} cue */
  #drive(cue) {
    this.#running = cue;
    for (const motor of this.#motors) {
      // A length counts from the call. If the thread was held up on the way there, the end has moved: say it again.
      for (let tries = 0; tries < 3; tries++) {
        const length = motor.start(cue);
        if (length === 0 || performance.now() + length <= cue.closes + 0.3) break;
      }
    }
  }
}
