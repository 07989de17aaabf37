// Makes a page a device: it joins a room, and plays the room's cues on every output that is switched on.
// It has no screen text, and touches no element but the stage that it is given.

import { Client } from "./client.js";
import { NO_CUES, previewOf, setOf, trimmed, ZONES } from "./cue.js";
import { Delivery } from "./delivery.js";
import { DEFAULTS, withChanges } from "./options.js";
import { Outputs } from "./outputs.js";

/** @import { Entry } from "./client.js" */
/** @import { Cue, CueList } from "./cue.js" */
/** @import { Music } from "./music.js" */
/** @import { Options, Scene } from "./options.js" */

/**
 * @typedef {object} State
 * @property {Client["link"]} link "refused" lasts until connect is called again
 * @property {string} refusal the code of the room's `bye`, or ""
 * @property {boolean} admitted
 * @property {string[]} zones
 * @property {string} purpose what the therapist uses it for, or ""
 * @property {boolean} office it is the office's, and needs no link
 * @property {boolean} ready it has been unlocked
 * @property {boolean} checked and its outputs have had their first check, which is when the room hears that it is ready
 * @property {boolean} playing a set, not a test pulse or a preview
 * @property {boolean} running a set is under way in the room, whether or not it plays here
 * @property {boolean} testing a test pulse or a preview
 * @property {boolean} stopping the room has not confirmed this device's stop
 * @property {boolean} told a console has shown that stop
 * @property {string[]} outputs those that are switched on and pass their check
 * @property {string[]} lacks the zones that it holds and cannot give through any output
 * @property {string[]} faults why outputs that are switched on do not work
 * @property {string[]} controllers the names of those that can rumble
 * @property {Scene} scene what it shows and plays, with nothing left on auto
 * @property {Scene} wanted what it would, if its user allowed it and had picked music
 * @property {boolean} directed the room has a scene, which overrides the user's own picture and sound
 * @property {boolean} asking light waits for acceptLight
 * @property {boolean} needsName the room asks for one, and giveName has not been called
 * @property {Client["question"]} question what the therapist asks, until it is answered
 * @property {boolean} over the session's time is up
 * @property {boolean} soundBlocked sound needs unlock to be called in a tap
 * @property {number | null} trimLimit the ms of trim that the last set had room for, if that was less than asked
 */

/** The longest time, in ms, between two looks at the clocks and the controllers. */
const LOOK_EVERY = 250;
const PASSES_PER_REPORT = 10;
/** How many ms after a cue has come the trim may have it begin. Sound needs some of them. */
const NOTICE = 60;
/** The report's `ahead` is rounded up to this many ms, so that a latency that wavers sends few reports. */
const AHEAD_STEP = 20;
const MAX_AHEAD = 2000;
/** The ms between the pulses of a flutter: quicker than any set's on one side. */
const FLUTTER_SHARE = 220;

/**
 * A change of speed gives a cue's id to another instant.
 * @param {Cue} cue
 */
const timing = ({ id, share }) => `${id}/${share}`;

export class Player {
  /** @type {Options} */
  options = DEFAULTS;
  /** @type {State} */
  state;

  #client;
  #onChange;
  #outputs;
  #delivery = new Delivery();
  /** When each cue of the list first came, by `timing`. @type {Map<string, number>} */
  #came = new Map();
  /** @type {CueList} as the room gave it */
  #given = NO_CUES;
  /** @type {CueList} with the trim applied */
  #list = NO_CUES;
  /** @type {CueList | undefined} */
  #preview;
  /** @type {string | undefined} */
  #silencedSet;
  /** @type {number | null} */
  #trimLimit = null;
  /** @type {number | undefined} */
  #battery;
  #checked = false;
  #tally = { played: 0, skipped: 0 };
  #cancelLook = () => {};
  #listening = new AbortController();

  /**
   * @param {object} device
   * @param {Entry} device.join
   * @param {string} device.name
   * @param {import("./client.js").Build} [device.build]
   * @param {HTMLElement} device.stage an element with a size, for the dot and the glow
   * @param {(state: State) => void} [device.onChange]
   */
  constructor({ join, name, build, stage, onChange = () => {} }) {
    this.#onChange = onChange;
    this.#outputs = new Outputs(stage, (cue, at) => this.#count(cue, at));
    this.#outputs.warned = "token" in join; // the console gives its own caution
    this.#client = new Client(
      join,
      { name, ...build },
      {
        // An idle room sends empty lists now and then, which must not cut short the user's own trial.
        cues: (list) => (list === NO_CUES && this.#given === this.#preview ? this.#look() : this.#take(list)),
        drop: (slept) => {
          if (slept) this.#delivery.slept(performance.now() + Math.max(slept, 0));
          this.#take(NO_CUES);
        },
        // A trial would fall in another device's turn, so a set ends it.
        changed: () => (this.#client.running && this.#given === this.#preview ? this.#take(NO_CUES) : this.#look()),
      },
    );
    this.state = this.#describe();
    const { signal } = this.#listening;
    document.addEventListener("visibilitychange", () => this.#look(), { signal });
    // A page that is left may be kept frozen, with its sound scheduled, and come back with the Back button.
    addEventListener("pagehide", () => this.#client.link !== "refused" && this.#client.close(), { signal });
    addEventListener("pageshow", (e) => e.persisted && this.#client.link === "closed" && this.connect(), { signal });
    this.#watchBattery();
  }

  /** @param {{take?: boolean}} [how] take the place of another console tab */
  connect({ take = false } = {}) {
    this.#client.connect(take);
    this.#look();
  }

  /** @param {string} person */
  giveName(person) {
    this.#client.giveName(person);
    this.#look();
  }

  /** @param {number | null} value for the question, or null if its user would rather not say */
  answer(value) {
    this.#client.answer(value);
    this.#look();
  }

  /** Makes the device ready. Vibration and sound work only once this has been called in a tap or key press. */
  unlock() {
    this.#outputs.unlocked = true;
    this.#outputs.sound.unlock();
    this.#look();
  }

  /** Lets light show. The user must have been warned of it. */
  acceptLight(accepted = true) {
    this.#outputs.warned = accepted;
    this.#look();
  }

  /** @param {HTMLElement} stage where the light is drawn from now on, which may be in a floating window */
  drawIn(stage) {
    this.#outputs.stage.moveTo(stage);
    this.#look();
  }

  /** @param {number} at when the user tapped, for the reaction task */
  react(at) {
    this.#outputs.reactions.tap(at);
    this.#look();
  }

  /** @param {Music | undefined} music what plays when the scene asks for music; without it, a tone does */
  useMusic(music) {
    this.#outputs.music = music;
    this.#look();
  }

  /** @param {Partial<Options>} changes setting `rumble`, even as it was, gives up on controllers that are lost */
  configure(changes) {
    this.options = withChanges(this.options, changes);
    if ("rumble" in changes) this.#outputs.rumble.forget();
    if ("trim" in changes) this.#trimLimit = null;
    this.#take(this.#given);
  }

  /** The client's stop: it acts here at once, and is repeated until the room has it. */
  stop() {
    this.#leaveSet();
    this.#client.stop();
  }

  /** Falls silent until another set begins, without telling the room. */
  silence() {
    this.#leaveSet();
    this.#take(NO_CUES);
  }

  #leaveSet() {
    const [cue] = this.#given.cues;
    if (cue && !this.#given.test) this.#silencedSet = setOf(cue);
  }

  /**
   * Plays one pulse in each of the zones, on this device alone. It does nothing while something else plays, here or
   * in the room.
   * @param {string[]} zones
   */
  preview(...zones) {
    this.#tryOut(zones);
  }

  /** Plays three quick pulses, on the same terms. */
  flutter() {
    this.#tryOut(Array(3).fill(this.state.zones[0] ?? "left"), FLUTTER_SHARE);
  }

  /**
   * @param {string[]} zones
   * @param {number} [share]
   */
  #tryOut(zones, share) {
    const now = performance.now();
    if (this.state.running || this.#list.cues.some(({ off }) => off > now)) return;
    this.#preview = previewOf(zones, now, share);
    this.#take(this.#preview);
  }

  /** Falls silent and leaves the room for good. */
  close() {
    this.#client.close();
    this.#listening.abort();
    this.#cancelLook();
    this.#outputs.close();
  }

  /** @param {CueList} list */
  #take(list) {
    const [first] = list.cues;
    this.#given = first && !list.test && setOf(first) === this.#silencedSet ? NO_CUES : list;
    const { cues, until, test } = this.#given;
    const notice = NOTICE + this.#outputs.sound.latency;
    const { trim } = this.options;
    const now = performance.now();
    this.#came = new Map(cues.map(timing).map((key) => [key, this.#came.get(key) ?? now]));
    const moved = cues
      .map((cue) => trimmed(cue, trim, (this.#came.get(timing(cue)) ?? now) + notice))
      .map((cue) => ({ ...cue, off: Math.min(cue.off, until) }));
    this.#list = { ...this.#given, cues: moved };
    if (cues.length > 1 && !test) {
      const room = Math.round(Math.max(...cues.map((cue, i) => Math.abs(cue.on - moved[i].on))));
      this.#trimLimit = room < Math.abs(trim) - 1 ? room : null;
    }
    this.#look();
  }

  /** Brings every output into line with the list, and sets the timer for the next look. */
  #look() {
    if (this.#listening.signal.aborted) return;
    const now = performance.now();
    if (this.#client.checkSleep()) return; // that has emptied the list, and looked
    const { zones, zoneCount, running, scene } = this.#client;
    this.#outputs.agreed = this.#client.lightAgreed && this.#client.link !== "closed";
    this.#outputs.choose(scene, this.options, zones);
    const start = this.#outputs.follow(this.#list, zones, zoneCount, now);
    const pulses = this.#delivery.follow(this.#list, this.#outputs.check(zones), now, running);
    // A look just before a pulse would leave a wait so short that browsers round it up to 4 ms.
    const end = this.#delivery.due;
    const wait = Math.ceil((end < start - 30 ? end : start) - performance.now());
    this.#cancelLook();
    const { view } = this.#outputs.stage;
    const timer = view.setTimeout(() => this.#look(), wait <= LOOK_EVERY ? wait : LOOK_EVERY - 30);
    this.#cancelLook = () => view.clearTimeout(timer);
    this.#client.pulses(pulses);
    // They must not hold up a stop.
    if (!this.#client.stopping) this.#client.reactions(this.#outputs.reactions.totals);
    this.#publish();
  }

  /** @returns {State} */
  #describe() {
    const { link, refusal, admitted, zones, purpose, office, stopping, told } = this.#client;
    const { unlocked, sound, rumble, look } = this.#outputs;
    const checks = this.#outputs.check(zones);
    this.#checked ||= unlocked && this.#outputs.tried(checks);
    const { cues, test, until } = this.#list;
    const last = cues[cues.length - 1];
    // A pass goes on after this device's last turn in it.
    const turnsLeft = last ? this.#client.zoneCount - ZONES.indexOf(last.zone) : 0;
    const underWay = turnsLeft > 0 && performance.now() < Math.min(last.beat + turnsLeft * last.share, until);
    return {
      link,
      refusal,
      admitted,
      zones,
      purpose,
      office,
      stopping,
      told,
      outputs: checks.filter((check) => !check.fault || check.zones.length > 0).map(({ name }) => name),
      lacks: unlocked ? zones.filter((zone) => !checks.some((check) => check.zones.includes(zone))) : [],
      faults: [...new Set(checks.map(({ fault }) => fault))].filter(Boolean),
      scene: look.scene,
      wanted: look.wanted,
      directed: this.#client.scene !== null,
      asking: look.asking,
      needsName: this.#client.needsName,
      question: this.#client.question,
      over: this.#client.over,
      soundBlocked: sound.fault === "sound_blocked",
      ready: unlocked,
      checked: this.#checked,
      playing: underWay && !test,
      running: (underWay && !test) || this.#client.running,
      testing: test && performance.now() < (last?.off ?? 0) + LOOK_EVERY,
      controllers: rumble.names,
      trimLimit: this.#trimLimit,
    };
  }

  #publish() {
    const state = this.#describe();
    const { checked: ready, outputs, lacks, faults } = state;
    const lead = Math.max(this.options.trim, 0) + this.#outputs.sound.latency;
    const ahead = Math.min(Math.ceil(lead / AHEAD_STEP) * AHEAD_STEP, MAX_AHEAD);
    const { hidden } = this.#outputs.stage;
    const { scene, declined, asking } = this.#outputs.look;
    const { aspect, naming } = this.#outputs.stage;
    const music = this.#outputs.music !== undefined;
    const ceiling = Math.round(this.options.ceiling);
    const look = { scene, aspect, declined, ceiling, asking, music, naming: hidden ? "" : naming, reacts: true };
    this.#client.report({ ready, hidden, outputs, lacks, faults, ahead, look, battery: this.#battery });
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    this.state = state;
    this.#onChange(state);
  }

  /**
   * @param {Cue} cue
   * @param {number | undefined} at
   */
  #count(cue, at) {
    if (this.#list.test) return;
    if (at === undefined) this.#tally.skipped++;
    else if (++this.#tally.played >= PASSES_PER_REPORT * this.#client.zones.length) {
      this.#client.played({ id: cue.id, planned: cue.on, actual: at, skipped: this.#tally.skipped });
      this.#tally = { played: 0, skipped: 0 };
    }
  }

  /** Only Chromium tells, and only over HTTPS. A computer without a battery claims a full one on charge. */
  async #watchBattery() {
    /** @typedef {EventTarget & {level: number, charging: boolean}} Battery */
    const ask = async () => /** @type {{getBattery?(): Promise<Battery>}} */ (navigator).getBattery?.();
    const battery = await ask().catch(() => {});
    if (!battery) return;
    const read = () => {
      this.#battery = battery.charging && battery.level === 1 ? undefined : Math.round(battery.level * 100);
    };
    for (const type of ["levelchange", "chargingchange"]) battery.addEventListener(type, read, this.#listening);
    read();
  }
}
