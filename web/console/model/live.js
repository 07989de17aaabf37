// The WebSocket that brings a room's or a group's state. It reconnects until it is refused.
/** @import {Problem, RoomState} from "./types.js" */
import { token } from "./api.js";

// The server speaks at least every 3 s.
const SILENCE_MS = 7000;
const RETRY_MS = [100, 500, 1000, 2000];

/**
 * @typedef {Omit<import("#api").LiveMessage, "type" | "room" | "error">} Besides what each message says beyond this room
 *
 * @typedef {object} Listener
 * @property {(state: unknown, besides: Besides) => void} state draws it
 * @property {() => void} lost
 * @property {(problem: Problem) => void} refused the token or the room is gone
 */

export class Live {
  /** @type {WebSocket | null} */
  #socket = null;
  #url;
  #listener;
  #failures = 0;
  #timer = 0;

  /**
   * @param {string} route of the room or the group
   * @param {Listener} listener
   */
  constructor(route, listener) {
    this.#url = new URL(`api/v1${route}/live`, location.href).href.replace(/^http/, "ws");
    this.#listener = listener;
    this.#connect();
  }

  /** @param {object} message dropped if there is no connection */
  send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  #connect() {
    this.#socket = new WebSocket(this.#url);
    this.#socket.onopen = () => this.send({ token: token() });
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onclose = () => this.#retry();
    this.#after(SILENCE_MS, () => this.#retry());
  }

  /** @param {Besides & {type: string, room: RoomState, error: Problem}} message */
  #receive(message) {
    this.#after(SILENCE_MS, () => this.#retry());
    if (message.type === "state") {
      this.#failures = 0;
      this.#listener.state(message.room ?? message.group, message);
      this.send({ type: "seen" }); // only now, since a client is then told that their Stop has been shown
    } else if (message.type === "error" && ["unauthorized", "not_found"].includes(message.error.code)) {
      this.close();
      this.#listener.refused(message.error);
    }
  }

  #retry() {
    this.close();
    this.#after(RETRY_MS[Math.min(this.#failures++, RETRY_MS.length - 1)], () => this.#connect());
    this.#listener.lost();
  }

  /** Ends the connection, with no new try. */
  close() {
    clearTimeout(this.#timer);
    if (!this.#socket) return;
    this.#socket.onclose = this.#socket.onmessage = this.#socket.onopen = null;
    this.#socket.close();
    this.#socket = null;
  }

  /**
   * @param {number} ms
   * @param {() => void} action
   */
  #after(ms, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, ms);
  }
}
