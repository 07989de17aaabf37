// What Start and Stop do. The room holds Start back, after a set and after a notice; the button only mirrors that.
/** @import {Computer} from "./computer.js" */
/** @import {Room} from "./room.js" */
import { pause } from "./room.js";

// The room cannot know when this screen's button became Start, nor which presses belong together. So for this long
// after either, a press is taken as meant for what the button was before.
const SAME_GESTURE_MS = 700;
// How long Start waits for this computer, which may have been woken by that very press.
const WARM_UP_MS = 3000;

export class Transport {
  #room;
  #computer;
  #beforeStart;
  /** The start that is under way. A stop withdraws it. @type {object | null} */
  #starting = null;
  #wasStart = true;
  #restUntil = 0;

  /**
   * @param {Room} room
   * @param {Computer} [computer] a group has none
   * @param {() => unknown} [beforeStart]
   */
  constructor(room, computer, beforeStart) {
    this.#room = room;
    this.#computer = computer;
    this.#beforeStart = beforeStart;
    room.watch(room.life, () => {
      if (this.held) this.#starting = null;
      const isStart = !room.running && !this.held;
      if (isStart && !this.#wasStart) this.#rest();
      this.#wasStart = isStart;
    });
  }

  /** Whether the large button is Stop. */
  get stops() {
    return this.#starting !== null || this.#room.running;
  }

  /** Whether an alert must be acknowledged before a set can start. */
  get held() {
    return this.#room.state.notices.some(({ holds }) => holds);
  }

  get resting() {
    return performance.now() < this.#restUntil || this.#room.state.rest_ms > this.#room.age;
  }

  /** An empty side does not count against it: the press itself may wake this computer. */
  get mayStart() {
    const { connected, stopUnheard, state } = this.#room;
    const blocked = ["not_silent", "too_slow"].includes(state.blocked?.code ?? "");
    return connected && !(this.stops || this.held || this.resting || stopUnheard || blocked);
  }

  async toggle() {
    if (this.stops) this.stop();
    else if (this.mayStart) await this.#start();
    else if (this.resting) this.#rest(); // so that no run of presses ends in a start
  }

  /** Silences this computer before anything is sent. The room is told even if that fails. */
  stop() {
    try {
      this.#computer?.player.silence();
    } finally {
      if (this.stops) this.#rest();
      this.#starting = null;
      this.#room.stop();
      this.#room.redraw();
    }
  }

  /** Stops any set as the page is left. */
  abandon() {
    if (this.stops) this.#room.stopOnce().catch(() => {}); // unheard, the set ends with the holdover
    this.#starting = null;
  }

  async #start() {
    const thisStart = {};
    this.#starting = thisStart;
    this.#room.redraw();
    this.#beforeStart?.();
    this.#computer?.prepare();
    const deadline = performance.now() + WARM_UP_MS;
    while (this.#computer?.warmingUp && performance.now() < deadline) await pause(25);
    try {
      if (this.#starting === thisStart) await this.#room.start();
    } catch (error) {
      // It is no news that a stop overtook it, or that the answer was lost when the set can be seen to run.
      if (this.#starting === thisStart && !this.#room.running) throw error;
    } finally {
      if (this.#starting === thisStart) this.#starting = null;
      this.#room.redraw();
    }
  }

  #rest() {
    this.#restUntil = performance.now() + SAME_GESTURE_MS;
  }
}
