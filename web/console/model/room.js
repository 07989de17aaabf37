// One room as this console knows it: the latest state, and the commands that change it.
/** @import {Problem, RoomState, Settings} from "./types.js" */
import { call, codeOf } from "./api.js";
import { Changes } from "./changes.js";
import { Life } from "./life.js";
import { Live } from "./live.js";

// Clocks and counts are redrawn this often between states.
export const TICK_MS = 250;
const STOP_RETRY_MS = 500;
const LEADS_KEPT = 8;

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Where the states come from, and how each is read as a room's.
 * @typedef {{route: string, read(state: any, besides: import("./live.js").Besides): RoomState}} Source
 */

export class Room {
  /** The life of the console, and so of its main screen. Each dialog and floating window has a child of it. */
  life = new Life();
  /** @type {RoomState} */
  state;
  /** @type {import("./live.js").Besides} */
  besides = {};
  connected = true;
  /** Stop was pressed here, and the server has not yet said that it heard. */
  stopUnheard = false;

  #arrived = performance.now();
  /** How far the server's clock is ahead, at least, going by each of the last states. @type {number[]} */
  #leads;
  #live;
  #source;
  /** @type {Set<() => void>} */
  #watchers = new Set();
  /** Whether the length was last changed by a step. */
  #stepped = false;
  /** Between sets a change commands no device, so a slow link need not lose it. @type {Changes<Settings>} */
  #changes = new Changes(
    (wanted) => {
      const [at, keep_extension] = this.running ? [this.#now(), this.#stepped] : [];
      return this.call("PATCH", "/settings", { ...wanted, at, keep_extension });
    },
    () => this.redraw(),
  );

  /**
   * @param {RoomState} state
   * @param {(problem: Problem) => void} refused
   * @param {Source} [source]
   */
  constructor(state, refused, source = { route: `/rooms/${state.id}`, read: (next) => next }) {
    this.#source = source;
    this.state = state;
    this.#leads = [state.now_ms - this.#arrived];
    this.#live = new Live(source.route, {
      state: (next, besides) => {
        this.besides = besides;
        this.#accept(source.read(next, besides));
      },
      lost: () => {
        this.connected = false;
        this.redraw();
      },
      refused,
    });
    this.life.atEnd(() => this.#live.close());
    this.life.every(TICK_MS, () => this.redraw());
  }

  /**
   * Ends the console's life, for a server that is quitting.
   * @param {() => void} back is called when a server answers again
   */
  retire(back) {
    this.life.end();
    let gone = false;
    new Live(this.#source.route, { state: () => gone && back(), lost: () => (gone = true), refused: back });
  }

  /** Milliseconds since the state arrived. */
  get age() {
    return performance.now() - this.#arrived;
  }

  /** Whether a set is under way, as far as is known. */
  get running() {
    return this.state.phase === "starting" || this.state.phase === "playing";
  }

  /** Whether a set is under way, and the state can be trusted to say where it is. */
  get advancing() {
    return this.running && this.connected && !this.stopUnheard;
  }

  /** Turns since the set began. */
  get position() {
    const { set } = this.state;
    return set ? set.position + (this.advancing ? this.age / set.share_ms : 0) : 0;
  }

  /** How long the session has run, in milliseconds. */
  get sessionTime() {
    const { session } = this.state;
    return session ? session.elapsed_ms + (session.running && this.connected ? this.age : 0) : 0;
  }

  /** The settings with the therapist's latest changes, so that no control jumps back. @returns {Settings} */
  get settings() {
    return { ...this.state.settings, ...this.#changes.wanted };
  }

  /**
   * Calls draw now, on every change and a few times a second.
   * @param {Life} life
   * @param {() => void} draw
   */
  watch(life, draw) {
    this.#watchers.add(draw);
    life.atEnd(() => this.#watchers.delete(draw));
    if (!life.over) draw();
  }

  redraw() {
    for (const draw of this.#watchers) {
      try {
        draw();
      } catch (error) {
        // A fault in one view must not keep Stop or an alert from being drawn.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }

  /**
   * Calls a route of this room, and takes in the state if that is the answer.
   * @param {string} method
   * @param {string} route
   * @param {object} [body]
   * @param {import("./api.js").Extras} [extras]
   */
  async call(method, route, body, extras) {
    const answer = await call(method, this.#source.route + route, body, extras);
    if (answer?.phase && this.connected) this.#accept(this.#source.read(answer, this.besides));
    return answer;
  }

  /**
   * @param {Partial<Settings>} change
   * @param {boolean} [stepped] a step up or down keeps what the running set was extended by; another length replaces it
   */
  change(change, stepped = false) {
    if ("passes" in change) this.#stepped = stepped;
    return this.#changes.add(change);
  }

  start() {
    return this.call("POST", "/start", { ...this.#changes.wanted, at: this.#now() });
  }

  /** Says stop on both channels. */
  stopOnce() {
    this.#live.send({ type: "stop" });
    return this.call("POST", "/stop", undefined, { keepalive: true });
  }

  /** Repeats the stop until the server has heard. */
  async stop() {
    if (this.stopUnheard) return this.#live.send({ type: "stop" });
    this.stopUnheard = true;
    for (;;) {
      try {
        await this.stopOnce();
        break;
      } catch (error) {
        if (codeOf(error) !== "unreachable") break;
        await pause(STOP_RETRY_MS);
      }
    }
    this.stopUnheard = false;
    this.redraw();
  }

  // Going by the quickest recent state: one that was held up would make every command look old.
  #now() {
    return performance.now() + Math.max(...this.#leads);
  }

  /** @param {RoomState} state */
  #accept(state) {
    // Answers and the stream can overtake each other. After a break, the server's clock may have restarted.
    if (this.connected && state.now_ms < this.state.now_ms) return this.redraw();
    if (!this.connected && this.stopUnheard) this.#live.send({ type: "stop" });
    this.state = state;
    this.#arrived = performance.now();
    this.#leads = [state.now_ms - this.#arrived, ...(this.connected ? this.#leads : [])].slice(0, LEADS_KEPT);
    this.connected = true;
    this.redraw();
  }
}
