// "Connect buzzers", for both pages: the pulsers that this page has on Bluetooth, and what it says of them.
// The client's page fetches it only with its settings, so it brings its own words.

import { Pipe, SERVICE } from "../play/pipe.js";
import { hostSecret, recallKey, rememberKey } from "../play/pipe-memory.js";
import en from "./text/buzzers.en.js";
import { screenText, write } from "./text.js";

/** @import { Peripheral } from "../play/pipe.js" */
/** @typedef {{getAvailability?(): Promise<boolean>, requestDevice(options: object): Promise<Peripheral>}} Bluetooth */

const MOST = 4;
/** For how many ms a stop may be on its way through the server before the page silences the pulsers itself. */
const STOP_WITHIN = 150;

const bluetooth = () => /** @type {{bluetooth?: Bluetooth}} */ (navigator).bluetooth;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 */
const make = (tag, className) => Object.assign(document.createElement(tag), { className });

export class Buzzers {
  element = make("div", "buzzers");

  #entry;
  #text = screenText({ en, page: "buzzers" });
  #language = "en";
  /** @type {Map<string, Pipe>} */
  #pipes = new Map();
  /** Resolves once the pipes that were closed have let go of the radio. @type {Promise<unknown>} */
  #closing = Promise.resolve();
  #host = "";
  #stopping = false;
  /** What is said under the button. @type {"" | "how" | "cannot" | "insecure" | "off" | "failed" | "most"} */
  #advice = "";
  #parts = {
    connect: make("button", "connect-buzzers"),
    advice: make("p", "hint"),
    list: make("p", "buzzer-states"),
    disconnect: make("button", "disconnect-buzzers"),
  };

  /** @param {() => {token: string} | {code: string, person?: string}} entry their right to join */
  constructor(entry) {
    this.#entry = entry;
    const { connect, advice, list, disconnect } = this.#parts;
    connect.type = disconnect.type = "button";
    connect.onclick = () => this.#connect();
    disconnect.onclick = () => {
      connect.focus();
      this.close();
    };
    for (const each of [advice, list]) each.setAttribute("role", "status");
    this.element.append(connect, advice, list, disconnect);
    addEventListener("pagehide", () => this.close());
    this.#draw();
  }

  /** Whether this page has any, or is trying to. */
  get any() {
    return this.#open().length > 0;
  }

  /** @param {string} language */
  async speak(language) {
    if (language === this.#language) return;
    this.#language = language;
    await this.#text.load(language);
    this.#draw();
  }

  /** @param {boolean} stopping Stop was pressed on this page, and the room has not confirmed it */
  follow(stopping) {
    if (stopping === this.#stopping) return;
    this.#stopping = stopping;
    for (const pipe of this.#open()) {
      pipe.held = false;
      if (!stopping) continue;
      setTimeout(() => {
        pipe.held = this.#stopping;
        if (pipe.held || pipe.running) pipe.silence();
      }, STOP_WITHIN);
    }
  }

  /** Silences them and lets them go. */
  close() {
    this.#advice = "";
    this.#closing = Promise.all([this.#closing, ...this.#open().map((pipe) => pipe.close())]);
    this.#pipes.clear();
    this.#draw();
  }

  #open() {
    return [...this.#pipes.values()].filter(({ closed }) => !closed);
  }

  async #connect() {
    const radio = bluetooth();
    if (!radio) this.#advice = isSecureContext ? "cannot" : "insecure";
    else if ((await radio.getAvailability?.().catch(() => false)) === false) this.#advice = "off";
    else this.#advice = "how";
    this.#draw();
    if (!radio || this.#advice !== "how") return;
    try {
      await this.#take(await radio.requestDevice({ filters: [{ services: [SERVICE] }] }));
    } catch (error) {
      if (!/cancel/i.test(String(error))) this.#advice = "failed"; // no name tells a closed list from a refusal
    }
    this.#draw();
  }

  /** @param {Peripheral} device */
  async #take(device) {
    const { id } = device;
    await Promise.all([this.#closing, this.#pipes.get(id)?.close()]);
    for (const [each, { closed }] of this.#pipes) if (closed) this.#pipes.delete(each);
    this.#advice = this.#pipes.size < MOST ? "" : "most";
    if (this.#advice) return;
    this.#host ||= hostSecret();
    let key = recallKey(id);
    const pipe = new Pipe(device, {
      hello: () => ({ host: this.#host, key, ...this.#entry() }),
      welcomed: (given) => {
        key = given;
        rememberKey(id, key);
      },
      changed: () => this.#draw(),
    });
    this.#pipes.set(id, pipe);
  }

  #draw() {
    const { t } = this.#text;
    const { connect, advice, list, disconnect } = this.#parts;
    const line = (/** @type {Pipe} */ { zone, state }) =>
      t("line", { name: t(zone === "left" || zone === "right" ? zone : "buzzer"), state: t(state) });
    const joined = this.#open().filter(({ state }) => state === "waiting" || state === "connected");
    write(connect, t(joined.length === 1 ? "other" : "connect"));
    write(advice, this.#advice && t(this.#advice));
    write(list, [...this.#pipes.values()].map(line).join("\n"));
    write(disconnect, t("disconnect"));
    disconnect.hidden = !this.any;
  }
}
