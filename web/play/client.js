// The device's side of docs/programmers/device-protocol.md. It decides which list of cues is in force, and plays nothing.

import { clockStep, SleepWatch } from "./clock.js";
import { NO_CUES, setOf } from "./cue.js";
import { Link } from "./link.js";
import { sceneOf } from "./options.js";
import { Place } from "./place.js";

/** @import { CueList } from "./cue.js" */
/** @import { Pulse } from "./delivery.js" */
/** @import { Message } from "./link.js" */

/**
 * @typedef {object} Visit What keeps the choices of a device's user, for as long as the room says that they hold.
 * @property {string} id
 * @property {(id: string, forget: string) => void} rename
 * @property {() => void} forgetLink
 * @property {(vouched: boolean) => void} heard told of each message; vouched once the room has had its say
 */
/**
 * @typedef {{code: string, visit?: Visit} | {token: string, room: string}} Entry A join link's code, or the console's
 *   own way in.
 */
/** @typedef {{id: string, scale: string}} Question */
/** @typedef {{form: string, can: string[]}} Build What a device is, and the kinds of output that it has. */
/**
 * @typedef {object} Report
 * @property {boolean} ready
 * @property {boolean} hidden
 * @property {string[]} outputs
 * @property {string[]} lacks
 * @property {string[]} faults
 * @property {number} ahead
 * @property {object} look
 * @property {number} [battery]
 */

const VERSION = 1;

/** Six of the longest entries fit the 1,024 bytes of a message. */
const PULSES_PER_MESSAGE = 6;
const PULSES_KEPT = 1024;
/** The ms between two messages that repeat pulses. */
const REPEAT_EVERY = 30;

/**
 * How many ms to wait after each `bye` that allows another try.
 * @type {Record<string, number | undefined>}
 */
const COME_BACK = { restarting: 1000, bad_message: 3000, full: 10000, too_fast: 10000 };

export class Client {
  /** @type {"closed" | "connecting" | "connected" | "lost" | "refused"} */
  link = "closed";
  /** The code of the last `bye`, until the next `welcome`. It is "ended" for one that closes the session. */
  refusal = "";
  admitted = false;
  /** @type {string[]} */
  zones = [];
  zoneCount = 2;
  purpose = "";
  /** It is the office's, as last heard. */
  office = false;
  /** A set is under way in the room, as last heard, with or without this device. */
  running = false;
  /** The session's time is up. */
  over = false;
  /** @type {import("./options.js").Scene | null} */
  scene = null;
  /** The therapist has noted that light was agreed in person. */
  lightAgreed = false;
  /** A stop was pressed here and the room has not confirmed it. */
  stopping = false;
  /** A console has shown the last stop that was pressed here. */
  told = false;
  /** The room asks for its user's name, and they have given none. */
  needsName = false;
  /** What the therapist asks, until it is answered. @type {Question | null} */
  question = null;

  #entry;
  #self;
  #events;
  #socket;
  /** The console's own device has none. @type {Place | undefined} */
  #place;
  /** @type {Visit | undefined} */
  #visit;
  #key = "";
  #page = crypto.getRandomValues(new Uint32Array(3)).reduce((id, n) => id + n.toString(36), "");
  #step = clockStep();
  #sleep = new SleepWatch();
  #clock = 0;
  #stops = 0;
  #take = false;
  /** @type {Report | undefined} */
  #report;
  /** The newest set's, since any of them may have been lost with a socket. @type {Pulse[]} */
  #pulses = [];
  /** @type {Pulse[] | undefined} those that wait for a stop to go first */
  #held;
  #repeater = 0;
  /** @type {import("./reaction.js").Totals | undefined} */
  #reactions;
  /** The name that its user gave, which may be empty. @type {string | undefined} */
  #person;
  /** It is kept until the room no longer asks, since it may be lost with a socket. @type {{id: string, value: number | null} | undefined} */
  #answer;

  /**
   * @param {Entry} entry
   * @param {{name: string} & Partial<Build>} self
   * @param {{cues(list: CueList): void, drop(slept?: number): void, changed(): void}} events Before they return, cues must cancel
   *   what the room's new list lacks, and drop must cancel everything.
   */
  constructor(entry, self, events) {
    this.#entry = entry;
    this.#self = self;
    this.#events = events;
    const url = new URL("../api/v1/device", import.meta.url);
    url.protocol = url.protocol.replace("http", "ws");
    this.#socket = new Link(url, {
      opened: () => this.#greet(),
      received: (message, at) => this.#receive(message, at),
      lost: () => {
        this.link = "lost";
        events.changed();
      },
      gone: () => {
        this.#leave("gone");
        events.changed();
      },
    });
    if (!("code" in entry)) return;
    this.#visit = entry.visit;
    this.#recallPlace(entry.code);
  }

  /** @param {boolean} take the place of another console tab */
  connect(take) {
    this.#take = take;
    this.link = "connecting";
    this.#socket.open();
  }

  close() {
    this.link = "closed";
    this.#events.drop();
    this.#socket.close();
  }

  stop() {
    this.stopping = true;
    this.told = false;
    const held = /** @type {Pulse[]} */ ([]);
    this.#held = held;
    this.#events.drop();
    this.#socket.send({ type: "stop", n: ++this.#stops });
    this.#held = undefined;
    this.pulses(held);
    this.#rememberPlace();
  }

  /** @param {string} person */
  giveName(person) {
    [this.#person, this.needsName] = [person, false];
    this.#socket.send({ type: "name", person });
  }

  /** @param {number | null} value null if its user would rather not say */
  answer(value) {
    if (!this.question) return;
    [this.#answer, this.question] = [{ id: this.question.id, value }, null];
    this.#socket.send({ type: "answer", ...this.#answer });
  }

  /** @param {Question | undefined} question */
  #ask(question) {
    if (question?.id !== this.#answer?.id) this.#answer = undefined;
    if (this.#answer) this.#socket.send({ type: "answer", ...this.#answer });
    this.question = question && !this.#answer ? question : null;
  }

  /**
   * Sends the report if it has changed.
   * @param {Report} report
   */
  report(report) {
    if (JSON.stringify(report) === JSON.stringify(this.#report)) return;
    this.#report = report;
    this.#socket.send({ type: "report", ...report });
  }

  /** @param {{id: string, planned: number, actual: number, skipped: number}} onset */
  played(onset) {
    this.#socket.send({ type: "played", ...onset });
  }

  /**
   * Sends the totals if they are others than the last.
   * @param {import("./reaction.js").Totals | undefined} totals
   */
  reactions(totals) {
    if (totals && totals !== this.#reactions) this.#socket.send({ type: "reactions", ...totals });
    this.#reactions = totals;
  }

  /** @param {Pulse[]} pulses */
  pulses(pulses) {
    if (this.#held) this.#held.push(...pulses);
    if (this.#held || pulses.length === 0) return;
    const set = setOf(pulses[pulses.length - 1]);
    this.#pulses = [...this.#pulses, ...pulses].filter((pulse) => setOf(pulse) === set).slice(-PULSES_KEPT);
    for (const left = [...pulses]; left.length > 0; ) this.#sendSome(left);
  }

  /** @param {Pulse[]} pulses from which those that are sent are taken */
  #sendSome(pulses) {
    this.#socket.send({ type: "pulses", pulses: pulses.splice(0, PULSES_PER_MESSAGE) });
  }

  /** @param {Pulse[]} pulses */
  #repeat(pulses) {
    clearTimeout(this.#repeater);
    if (pulses.length === 0) return;
    this.#sendSome(pulses);
    this.#repeater = setTimeout(() => this.#repeat(pulses), REPEAT_EVERY);
  }

  /** Drops every cue if the device has slept, and reports whether it has. */
  checkSleep() {
    const slept = this.#sleep.slept();
    if (!slept) return false;
    this.#clock++;
    this.#events.drop(slept);
    this.#socket.send({ type: "woke", clock: this.#clock });
    return true;
  }

  #greet() {
    this.#socket.send({
      type: "hello",
      version: VERSION,
      ...this.#entry,
      ...("code" in this.#entry ? { key: this.#key, earlier: this.#place?.earlier } : { take: this.#take }),
      visit: this.#visit?.id,
      page: this.#page,
      clock: this.#clock,
      step: this.#step,
      ...this.#self,
      person: this.#person,
      zones: this.zones,
      reports: true,
    });
    if (this.stopping) this.#socket.send({ type: "stop", n: this.#stops });
    if (this.#report) this.#socket.send({ type: "report", ...this.#report });
    if (this.#reactions) this.#socket.send({ type: "reactions", ...this.#reactions });
    this.#repeat([...this.#pulses]);
  }

  /**
   * @param {Message} message
   * @param {number} at
   */
  #receive(message, at) {
    const slept = this.checkSleep();
    this.#visit?.heard(message.type === "status");
    switch (message.type) {
      case "probe":
        // After a sleep, `at` may be a reading of the old clock.
        this.#socket.send({
          type: "echo",
          n: message.n,
          received: slept ? performance.now() : at,
          sent: performance.now(),
        });
        return;
      case "cues":
        this.#events.cues(this.#inForce(message));
        this.#socket.send({ type: "ack", seq: message.seq });
        return;
      case "welcome":
        this.#key = message.key ?? "";
        if (!this.stopping && this.#place?.owesStop(this.#key)) this.stop();
        this.#take = false;
        this.refusal = "";
        break;
      case "status":
        this.link = "connected";
        this.#belong(message.office === true);
        this.purpose = message.purpose ?? "";
        this.admitted = message.admitted;
        this.zones = message.zones ?? [];
        this.zoneCount = message.zone_count;
        this.running = message.running === true;
        this.over = message.over === true;
        this.lightAgreed = message.light_agreed === true;
        this.needsName = message.ask_name === true && this.#person === undefined;
        this.#ask(message.question);
        this.scene = message.scene ? sceneOf(message.scene) : null;
        break;
      case "stopped":
        if (message.n !== this.#stops) break;
        this.stopping = false;
        this.told ||= message.told === true;
        break;
      case "visit":
        if (message.forget) this.lightAgreed = false;
        if (message.forget === "choices") this.#forgetSet();
        this.#visit?.rename(message.id ?? "", message.forget ?? "");
        break;
      case "bye":
        this.#leave(message.ended === true ? "ended" : message.code);
        break;
    }
    this.#rememberPlace();
    this.#events.changed();
  }

  /**
   * @param {Message} list
   * @returns {CueList}
   */
  #inForce(list) {
    if (this.stopping || list.clock !== this.#clock || !list.cues?.length) return NO_CUES;
    return { cues: list.cues, until: list.until, test: list.test, alone: list.alone === true };
  }

  /** @param {string} code */
  #leave(code) {
    this.close();
    const delay = COME_BACK[code];
    this.refusal = code;
    this.link = delay === undefined ? "refused" : "lost";
    if (delay !== undefined) {
      this.#socket.open(delay);
      return;
    }
    this.admitted = this.running = this.over = this.lightAgreed = false;
    this.scene = this.question = null;
    this.#person = this.#answer = undefined;
    this.purpose = "";
    const forgotten = this.office && code === "removed";
    if (forgotten) this.#belong(false);
    if (code !== "ended" && !forgotten) return;
    // Whoever joins from this page next has nothing of this session.
    this.#key = "";
    this.zones = [];
    this.stopping = false;
    this.#forgetSet();
    this.#visit?.rename("", "choices");
  }

  #forgetSet() {
    this.#pulses = [];
    clearTimeout(this.#repeater);
  }

  /** @param {boolean} office whether it is the office's, by the room's word */
  #belong(office) {
    this.office = this.#socket.persistent = office;
    this.#place?.belong(office);
    if (!office || !("code" in this.#entry) || !this.#entry.code) return;
    this.#entry = { ...this.#entry, code: "" };
    this.#visit?.forgetLink();
  }

  /** @param {string} code */
  #recallPlace(code) {
    this.#place = new Place(code);
    const { key, zones, stopping, ended } = this.#place.held;
    if (ended) Object.assign(this, { link: "refused", refusal: "ended" }); // a browser may reload a tab unasked
    this.#key = key;
    this.office = this.#socket.persistent = this.#place.office;
    this.zones = zones;
    this.stopping = stopping; // a reload must not undo a stop
    this.#stops = Number(stopping);
  }

  #rememberPlace() {
    this.#place?.keep({ key: this.#key, zones: this.zones, stopping: this.stopping, ended: this.refusal === "ended" });
  }
}
