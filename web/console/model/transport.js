// What Start and Stop do. Every way of starting from this console passes the one gate here.
/** @import {Computer} from "./computer.js" */
/** @import {Room} from "./room.js" */
import { pause } from "./room.js";

/** The notices that hold Start back until the therapist acknowledges them. They are the room's, so every console has them. */
export const HOLDS_START = ["client_stop", "zone_lost", "console_lost", "interrupted"];

// A press that was meant to stop, and came just after the set ended, must not start another. It takes longer to
// notice an end that came by itself, or from elsewhere, than one's own.
const REST_MS = { afterPress: 700, afterEnd: 2000 };
// How long Start waits for this computer, which may have been woken by that very press.
const WARM_UP_MS = 3000;

export class Transport {
  #room;
  #computer;
  #beforeStart;
  /** The start that is under way. A stop withdraws it. @type {object | null} */
  #starting = null;
  #wasRunning = false;
  #wasHeld = false;
  #stoppedHere = false;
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
    room.watch(room.life, () => {
      if (this.#wasRunning && !room.running) this.#rest(this.#stoppedHere ? REST_MS.afterPress : REST_MS.afterEnd);
      // The press that acknowledged may have been a double one.
      if (this.#wasHeld && !this.held) this.#rest(REST_MS.afterPress);
      if (this.held) this.#starting = null;
      this.#stoppedHere &&= room.running;
      this.#wasRunning = room.running;
      this.#wasHeld = this.held;
    });
  }

  /** Whether the large button is Stop. */
  get stops() {
    return this.#starting !== null || this.#room.running;
  }

  /** Whether an alert must be acknowledged before a set can start. */
  get held() {
    return this.#room.state.notices.some(({ code }) => HOLDS_START.includes(code));
  }

  get resting() {
    return performance.now() < this.#restUntil;
  }

  /** An empty side does not count against it: the press itself may wake this computer. */
  get mayStart() {
    const { connected, stopUnheard, state } = this.#room;
    const blocked = ["not_silent", "session_over", "too_slow"].includes(state.blocked?.code ?? "");
    return connected && !(this.stops || this.held || this.resting || stopUnheard || blocked);
  }

  async toggle() {
    if (this.stops) this.stop();
    else if (this.mayStart) await this.#start();
    else if (this.resting) this.#rest(REST_MS.afterPress); // so that no run of presses ends in a start
  }

  /** Silences this computer before anything is sent. */
  stop() {
    this.#computer.player.silence();
    if (this.stops) this.#rest(REST_MS.afterPress);
    this.#stoppedHere = true;
    this.#starting = null;
    this.#room.stop();
    this.#room.redraw();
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

  /** @param {number} ms */
  #rest(ms) {
    this.#restUntil = Math.max(this.#restUntil, performance.now() + ms);
  }
}
