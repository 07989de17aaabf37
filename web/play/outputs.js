// Every output of a device: it plays a list on those that are switched on, and checks what each can give.

import { bothSides } from "./cue.js";
import { judged } from "./delivery.js";
import { lookOf, Pace } from "./look.js";
import { Motors } from "./motors.js";
import { Turns } from "./music.js";
import { DEFAULT_SCENE, DEFAULTS } from "./options.js";
import { Reactions } from "./reaction.js";
import { Rumble } from "./rumble.js";
import { Sound } from "./sound.js";
import { Stage } from "./stage.js";
import { canVibrate, Vibration } from "./vibration.js";

/** @import { Cue, CueList } from "./cue.js" */
/** @import { Check } from "./delivery.js" */
/** @import { Look } from "./look.js" */
/** @import { Options, Scene } from "./options.js" */

export class Outputs {
  sound = new Sound();
  rumble = new Rumble();
  stage;
  unlocked = false;
  /** The user has accepted the warning about light. */
  warned = false;
  /** The therapist has noted that light was agreed in person. */
  agreed = false;
  reactions = new Reactions((change, now) => this.#gave(change, now));
  /** @type {import("./music.js").Music | undefined} */
  music;
  /** @type {Look} */
  look = {
    scene: { ...DEFAULT_SCENE, sound: "off", visual: "off" },
    wanted: DEFAULT_SCENE,
    level: 0,
    declined: [],
    asking: false,
    soundMissing: false,
  };

  #vibration = new Vibration();
  #canVibrate = canVibrate();
  #motors;
  #pace = new Pace();
  #turns = new Turns();
  /** @type {Parameters<Sound["choose"]>[0]} */
  #voice = "off";
  /** @type {Options} */
  #options = DEFAULTS;

  /**
   * @param {HTMLElement} stage
   * @param {(cue: Cue, at: number | undefined) => void} began as for Motors
   */
  constructor(stage, began) {
    this.#motors = new Motors(began);
    this.stage = new Stage(stage);
  }

  /**
   * Settles what plays. Call it before each `follow`, since a controller may have come.
   * @param {Scene | null} directed
   * @param {Options} options
   * @param {string[]} zones
   */
  choose(directed, options, zones) {
    this.#options = options;
    this.rumble.swapped = options.swapControllers;
    this.rumble.look(zones);
    const allowed = this.#motorsAllowed();
    const { missing } = this.sound;
    const look = lookOf(directed, options, {
      touch: allowed.some((motor) => zones.every((zone) => motor.fault(zones, zone) !== "one_motor")),
      touchDeclined: allowed.length === 0 && (this.#canVibrate || this.rumble.names.length > 0),
      soundMissing: missing,
      bothSides: bothSides(zones),
      warned: this.warned || this.agreed,
      music: this.music !== undefined,
    });
    const before = this.look;
    const scene = this.#pace.of(look.scene, performance.now());
    this.look = { ...look, scene };
    const sound = look.soundMissing ? "tone" : scene.sound; // so that the next tap asks the browser again
    const voice =
      sound === "low" ? scene.pitch : sound === "music" || sound === "auto" ? (this.music ?? "tone") : sound;
    const same = look.level === before.level && JSON.stringify(scene) === JSON.stringify(before.scene);
    if (same && voice === this.#voice) return;
    this.#voice = voice;
    this.sound.choose(voice, look.level);
    if (this.unlocked) this.sound.unlock();
    this.stage.choose(scene);
    if (this.sound.missing && !missing) this.choose(directed, options, zones);
  }

  /**
   * Returns when to be called again.
   * @param {CueList} list
   * @param {string[]} zones
   * @param {number} zoneCount
   * @param {number} now
   */
  follow(list, zones, zoneCount, now) {
    // A motor that was refused is still called, which is how its recovery is seen.
    const usable = this.#motorsOn().filter((motor) => motor !== this.#vibration || !bothSides(zones));
    this.#motors.use(this.unlocked && !document.hidden ? usable : []);
    const due = this.#motors.follow(list.cues, now);
    const marked = this.reactions.follow(list, this.look.scene.react, now);
    const { change } = this.reactions;
    this.stage.change = change?.kind === "dot" ? change : undefined;
    this.sound.follow(this.#turns.fill(marked, now + this.sound.latency, this.#voice === this.music));
    this.stage.follow(list, zones, zoneCount);
    return due;
  }

  /**
   * @param {string[]} zones
   * @returns {Check[]}
   */
  check(zones) {
    const { sound, volume, visual } = this.look.scene;
    const hidden = document.hidden ? "hidden" : "";
    /** @type {(name: string, fault: string, outcome: Check["outcome"], can?: string[]) => Check} */
    const check = (name, fault, outcome, can = []) => ({ name, fault, outcome, zones: fault ? can : zones });
    const checks = this.#motorsOn().map((motor) => {
      const faults = zones.map((zone) => motor.fault(zones, zone));
      const can = zones.filter((_, i) => !faults[i]);
      // A controller says only afterwards that it has not played.
      /** @type {Check["outcome"]} */
      const outcome = (cue, end) =>
        judged(cue, end, motor.fault(zones, cue.zone) ? 0 : this.#motors.given(motor, cue, end));
      return check(motor.name, hidden || (faults.find(Boolean) ?? ""), outcome, hidden ? [] : can);
    });
    if ((sound !== "off" && volume > 0) || this.look.soundMissing)
      checks.push(check("sound", this.sound.fault, (cue) => this.sound.outcome(this.#turns.noteOf(cue))));
    if (visual !== "off") {
      const fault = this.stage.hidden ? "hidden" : this.stage.unseen ? "dot_unseen" : "";
      checks.push(check(visual, fault, (cue, end) => judged(cue, end, this.stage.given(cue, end))));
    }
    return checks;
  }

  /**
   * Whether some output has passed its check, or none is still being checked. Only sound takes time.
   * @param {Check[]} checks
   */
  tried(checks) {
    const untried = this.look.scene.sound !== "off" && this.sound.untried;
    return !untried || checks.some(({ name, fault }) => name !== "sound" && !fault);
  }

  close() {
    this.sound.close();
    this.stage.close();
  }

  /**
   * Whether a change of the reaction task was heard, or seen for half of its time.
   * @param {import("./reaction.js").Change} change
   * @param {number} now
   */
  #gave({ cue, on, off, shownAt }, now) {
    if (cue) return this.sound.heardHigher(this.#turns.noteOf(cue));
    const end = Math.min(off, now);
    return shownAt !== undefined && this.stage.seen(on, end) >= (end - on) / 2;
  }

  #motorsOn() {
    return this.look.wanted.touch === "on" ? this.#motorsAllowed() : [];
  }

  #motorsAllowed() {
    const { vibration, rumble } = this.#options;
    return [
      ...(vibration && this.#canVibrate ? [this.#vibration] : []),
      ...(rumble && this.rumble.known ? [this.rumble] : []),
    ];
  }
}
