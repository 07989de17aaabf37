// Carries one pulser's bytes between Web Bluetooth and the server, and brings back whichever link is lost.
// It never answers for the pulser. Its only lines of its own are a hello and a goodbye, neither of which can start a pulse.

import { Link } from "./link.js";

/**
 * @typedef {EventTarget & {value: DataView<ArrayBuffer>, startNotifications(): Promise<unknown>,
 *   writeValueWithoutResponse(bytes: Uint8Array): Promise<void>}} Characteristic
 * @typedef {{getCharacteristic(uuid: string): Promise<Characteristic>}} Service
 * @typedef {{connect(): Promise<unknown>, disconnect(): void, getPrimaryService(uuid: string): Promise<Service>}} Gatt
 * @typedef {EventTarget & {id: string, gatt: Gatt}} Peripheral
 * @typedef {"connecting" | "waiting" | "connected" | "lost" | "stranger" | "version" | "full" | "gone"} PipeState
 */

const uuid = (/** @type {number} */ n) => `a7f1000${n}-5c1e-4b8a-9d3e-616e74697068`;
export const SERVICE = uuid(1);

const [HELLO, GOODBYE] = [":H 1 9576946\n", ":B 13684529\n"];
/** What fits one write on any link. */
const PIECE = 20;
/** A link with this many pieces waiting is not carrying them. */
const MOST_PIECES = 400;
/** These are in ms. */
const REDIAL_AFTER = 1000;
const DIAL_WITHIN = 20_000;
const GREET_EVERY = 2000;
const LONGEST_HOLDOVER = 120_000;

/**
 * How many ms to wait after each `bye` that allows another try.
 * @type {Record<string, number | undefined>}
 */
const COME_BACK = { restarting: 1000, not_ready: 1000, forbidden: 2000, bad_message: 3000, full: 1e4, too_fast: 1e4 };
/** For about two minutes, so that a forgotten page does not keep a pulser from the browsers that it knows. */
const MOST_REFUSALS = 50;

export class Pipe {
  /** @type {PipeState} */
  state = "connecting";
  /** It has given up, or was closed. */
  closed = false;
  /** Its side, once the room has said. */
  zone = "";
  /** A set is under way, as last heard. */
  running = false;
  /** Nothing of the server's reaches the pulser. */
  held = false;

  #device;
  #events;
  #socket;
  /** @type {Characteristic | undefined} */
  #toPulser;
  /** @type {Uint8Array[]} the first is being written */
  #pieces = [];
  /** Ends with one try at the radio link. */
  #attempt = new AbortController();
  #redial = 0;
  #greeter = 0;
  #refusals = 0;

  /**
   * @param {Peripheral} device
   * @param {{hello(): object, welcomed(key: string): void, changed(): void}} events
   */
  constructor(device, events) {
    this.#device = device;
    this.#events = events;
    const url = new URL("../api/v1/pulser", import.meta.url);
    url.protocol = url.protocol.replace("http", "ws");
    this.#socket = new Link(url, {
      opened: () => this.#socket.send({ type: "hello", version: 1, ...events.hello() }),
      received: (message) => this.#receive(message),
      lost: () => this.#keepWithinReach(),
      gone: () => this.close(),
    });
    this.#dial();
  }

  /** Has the pulser drop every cue. It then takes no list until its host has greeted it anew. */
  silence() {
    this.#pieces.length = Math.min(this.#pieces.length, 1);
    // A page that is closing has time for one write. A pulser that has given its host up needs the hello.
    this.#say(GOODBYE + HELLO + GOODBYE);
  }

  /** @param {PipeState} [state] */
  async close(state = "gone") {
    if (this.closed) return;
    this.closed = true;
    this.#socket.close();
    this.#stopTrying();
    this.#show(state);
    const last = this.#toPulser;
    this.silence();
    // The goodbye must have left before the link does.
    if (last) await new Promise((resolve) => setTimeout(resolve, REDIAL_AFTER / 2));
    this.#hangUp();
  }

  async #dial() {
    this.#attempt = new AbortController();
    const { signal } = this.#attempt;
    const { gatt } = this.#device;
    this.#redial = setTimeout(() => this.#dialAgain(), DIAL_WITHIN);
    try {
      await gatt.connect();
      this.#device.addEventListener("gattserverdisconnected", () => this.#dialAgain(), { signal });
      const service = await gatt.getPrimaryService(SERVICE);
      const toPulser = await service.getCharacteristic(uuid(2));
      const fromPulser = await service.getCharacteristic(uuid(3));
      fromPulser.addEventListener("characteristicvaluechanged", () => this.#socket.pass(fromPulser.value), { signal });
      await fromPulser.startNotifications();
      if (signal.aborted) return;
      clearTimeout(this.#redial);
      this.#toPulser = toPulser;
      this.#socket.open();
    } catch {
      if (!signal.aborted) this.#dialAgain(); // it is out of reach, asleep, or with another host
    }
  }

  #stopTrying() {
    this.#attempt.abort();
    clearTimeout(this.#redial);
    this.#stopGreeting();
  }

  #stopGreeting() {
    clearInterval(this.#greeter);
    this.#greeter = 0;
  }

  #hangUp() {
    [this.#toPulser, this.#pieces] = [undefined, []];
    this.#device.gatt.disconnect();
  }

  /** @param {PipeState} [state] */
  #dialAgain(delay = REDIAL_AFTER, state = this.#troubled()) {
    if (this.closed) return;
    this.#stopTrying();
    this.#socket.close();
    this.#hangUp();
    this.#redial = setTimeout(() => this.#dial(), delay);
    this.#show(state);
  }

  /** @returns {PipeState} */
  #troubled() {
    return this.state === "stranger" ? this.state : "lost";
  }

  /** The pulser plays on to the end of its list, and would hang up on a silent page, whose Stop could then not reach it. */
  #keepWithinReach() {
    if (this.#greeter) return;
    const until = performance.now() + LONGEST_HOLDOVER;
    this.#greeter = setInterval(() => performance.now() < until && this.#say(HELLO), GREET_EVERY);
    this.#say(HELLO);
    this.#show(this.#troubled());
  }

  /** @param {import("./link.js").Message} message */
  #receive(message) {
    if (message.type === "bytes" && !this.held) {
      this.#stopGreeting();
      this.#write(message.bytes);
    } else if (message.type === "welcome") {
      this.#refusals = 0;
      this.#events.welcomed(message.key ?? "");
    } else if (message.type === "status") {
      this.running = message.running === true;
      this.zone = message.zones?.length === 1 ? message.zones[0] : "";
      this.#show(message.admitted ? "connected" : "waiting");
    } else if (message.type === "bye") this.#leave(message.code);
  }

  /** @param {string} code */
  #leave(code) {
    const delay = COME_BACK[code];
    const state = code === "forbidden" ? "stranger" : code === "version" || code === "full" ? code : undefined;
    if (delay === undefined || (state === "stranger" && ++this.#refusals >= MOST_REFUSALS)) this.close(state);
    else if (code === "forbidden" || code === "not_ready") this.#dialAgain(delay, state);
    else {
      this.#socket.open(delay);
      this.#keepWithinReach();
      this.#show(state ?? "lost");
    }
  }

  /** @param {string} lines */
  #say(lines) {
    this.#write(new TextEncoder().encode(lines));
  }

  /**
   * A browser takes one write at a time.
   * @param {Uint8Array} bytes
   */
  async #write(bytes) {
    const [toPulser, pieces] = [this.#toPulser, this.#pieces];
    if (!toPulser) return;
    const idle = pieces.length === 0;
    for (let at = 0; at < bytes.length; at += PIECE) pieces.push(bytes.subarray(at, at + PIECE));
    if (pieces.length > MOST_PIECES) return this.#dialAgain();
    for (; idle && pieces.length > 0 && pieces === this.#pieces; pieces.shift()) {
      await toPulser.writeValueWithoutResponse(pieces[0]).catch(() => {}); // whatever matters is said again
    }
  }

  /** @param {PipeState} state */
  #show(state) {
    this.state = state;
    this.#events.changed();
  }
}
