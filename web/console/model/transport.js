// What Start and Stop do.
/** @import {Computer} from "./computer.js" */
/** @import {Room} from "./room.js" */
import { pause } from "./room.js";

// A press that was meant to stop, and came just after the set ended, must not start another.
const REST_MS = 700;
// How long Start waits for this computer, which may have been woken by that very press.
const WARM_UP_MS = 3000;

export class Transport {
  #room;
  #computer;
  #beforeStart;
  /** The start that is under way. A stop withdraws it. @type {object | null} */
  #starting = null;
  #wasRunning = false;
  #restUntil = 0;

  /**
   * @param {Room} room
   * @param {Computer} computer
   * @param {() => unknown} beforeStart
   */
  constructor(room, computer, beforeStart) {
    this.#room = room;
    this.#computer = computer;
    this.#beforeStart = beforeStart;
    room.watch(() => {
      if (this.#wasRunning && !room.running) this.#rest();
      this.#wasRunning = room.running;
    });
  }

  /** Whether the large button is Stop. */
  get stops() {
    return this.#starting !== null || this.#room.running;
  }

  get resting() {
    return performance.now() < this.#restUntil;
  }

  /** An empty side does not count against it: the press itself may wake this computer. */
  get mayStart() {
    const { connected, state } = this.#room;
    return connected && !this.resting && !["not_silent", "session_over"].includes(state.blocked?.code ?? "");
  }

  async toggle() {
    if (this.stops) this.stop();
    else if (this.mayStart) await this.#start();
  }

  /** Silences this computer before anything is sent. */
  stop() {
    this.#computer.player.silence();
    if (this.stops) this.#rest();
    this.#starting = null;
    this.#room.stop();
    this.#room.redraw();
  }

  async #start() {
    const thisStart = {};
    this.#starting = thisStart;
    this.#room.redraw();
    this.#beforeStart();
    this.#computer.prepare();
    const deadline = performance.now() + WARM_UP_MS;
    while (this.#computer.warmingUp && performance.now() < deadline) await pause(25);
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
    this.#restUntil = performance.now() + REST_MS;
  }
}
