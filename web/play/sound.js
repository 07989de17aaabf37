// Plays cues on the audio clock, far enough ahead to outlast the slow timers of a hidden page.

import { AudioClock } from "./audioclock.js";
import { PlaybackSession } from "./audiosession.js";
import { Begun, MIN_PULSE, sideOf } from "./cue.js";
import { Speakers } from "./voices.js";

/** @import { Pairing } from "./audioclock.js" */
/** @import { Cue, CueList } from "./cue.js" */
/** @import { Note, Voice } from "./voices.js" */

// In seconds of audio time.
const AHEAD = 2.5;
/** A note this near may be with the audio thread already. */
const IMMINENT = 0.03;
/** A note is placed anew when the cue or the audio clock has moved by more than this. */
const TOLERANCE = 0.001;
/** A note that is this near is held to a finer tolerance. */
const NEAR = 0.6;
const FINE_TOLERANCE = 0.00005;

/** For how many cues the outcome is kept: half a minute's at the top speed. */
const REMEMBERED = 256;

/** @typedef {{context: AudioContext, speakers: Speakers, clock: AudioClock}} Audio */
/**
 * @typedef {Note & {voice: Voice, intensity: number, least: number, shortFor: string}} Placed Under `least` seconds
 *   it is short, for that cause.
 */
/** @typedef {{result: "given" | "short" | "missed", cause?: string}} Outcome */

export class Sound {
  /** The browser wants a tap before it plays sound again. */
  blocked = false;
  /** The browser has no Web Audio, as in Safari's Lockdown Mode, or refused it at the last unlock. */
  missing = typeof AudioContext !== "function";

  /** @type {Audio | undefined} */
  #audio;
  /** @type {Voice | "off"} */
  #voice = "off";
  #volume = 0;
  /** @type {Map<string, Placed>} by cue id */
  #notes = new Map();
  #begun = new Begun();
  #session = new PlaybackSession();
  /** @type {Map<string, Outcome>} by cue id, for the notes that have begun */
  #outcomes = new Map();
  /** It outlasts a rebuilt context, until that is seen to run. */
  #clockWrong = false;
  /** The id of the last cue that sounded with the higher tone. */
  #higher = "";

  /** Why sound is switched on and does not work. */
  get fault() {
    if (this.#voice === "off") return "";
    if (this.missing) return "sound_missing";
    return this.blocked ? "sound_blocked" : this.#clockWrong ? "sound_clock" : "";
  }

  /** Its clock has not yet been timed. */
  get untried() {
    return this.#audio !== undefined && this.#audio.clock.runsTrue === undefined && !this.fault;
  }

  /** How many ms pass, as far as the browser says, before what is scheduled now can be heard. */
  get latency() {
    const audio = this.#voice === "off" ? undefined : this.#audio;
    return (audio?.clock.outputLatency ?? 0) + 1000 * (audio?.context.baseLatency ?? 0);
  }

  /**
   * Tells what became of a cue that has ended or been cut.
   * @param {Cue} cue
   * @returns {Outcome | undefined} nothing if sound is off
   */
  outcome(cue) {
    if (this.#voice === "off") return undefined;
    const note = this.#notes.get(cue.id);
    if (note) this.#settle(cue.id, note);
    const running = this.#audio?.context.state === "running";
    const cause =
      cue.intensity === 0 ? "muted" : this.fault || (!running ? "sound_blocked" : note ? "sound_clock" : "late");
    return this.#outcomes.get(cue.id) ?? { result: "missed", cause };
  }

  /**
   * Whether a cue has sounded with the higher tone.
   * @param {Cue} cue
   */
  heardHigher(cue) {
    return this.#higher === cue.id;
  }

  /**
   * @param {Voice | "off"} voice
   * @param {number} volume
   */
  choose(voice, volume) {
    this.#voice = voice;
    this.#volume = volume;
    this.#audio?.speakers.setVolume(volume);
  }

  /** Browsers let sound start only during or after a tap. */
  unlock() {
    if (this.#voice === "off" || navigator.userActivation?.hasBeenActive === false) return;
    this.#audio ??= this.#build();
    this.missing = !this.#audio;
    if (!this.#audio || this.#audio.context.state === "running") return;
    this.#audio.context.resume().catch(() => {}); // it stays blocked, and the page says so
    this.#audio.clock.restart();
    this.blocked = false;
  }

  close() {
    this.#session.release();
    this.#dropNotes();
    this.#audio?.clock.close();
    this.#audio?.context.close().catch(() => {});
    this.#audio = undefined;
  }

  /**
   * Makes the scheduled notes agree with the cues.
   * @param {CueList} list
   */
  follow({ cues, until, test, alone }) {
    this.#watchClock();
    if (!this.#audio) return;
    const { context, speakers, clock } = this.#audio;
    const voice = this.#voice;
    const wanted = voice === "off" || clock.runsTrue === false ? [] : cues.filter((cue) => cue.intensity > 0);
    this.#session.need(wanted.some((cue) => cue.off > performance.now()));
    for (const [id, note] of this.#notes) {
      const withdrawn = !wanted.some((cue) => cue.id === id);
      this.#settle(id, note);
      if (withdrawn) speakers.cut(note, 0);
      if (withdrawn || note.off <= context.currentTime) this.#notes.delete(id);
    }
    const pairing = clock.pairing();
    // Until the latency is known, a tone could fall anywhere in another device's turn.
    if (voice === "off" || !pairing || (clock.outputLatency === undefined && !test && !alone)) return;
    const guard = alone ? { early: 0, late: 0 } : pairing;
    let free = 0; // when the note before ends, which another pairing may have placed
    for (const cue of wanted) {
      const [on, off] = guarded(cue, guard, until).map((t) => (t - pairing.origin) / 1000);
      this.#place(cue, cue.higher ? "higher" : voice, { on: Math.max(on, free), off }, this.#audio);
      free = this.#notes.get(cue.id)?.off ?? free;
    }
  }

  /**
   * @param {Cue} cue
   * @param {Voice} voice
   * @param {{on: number, off: number}} planned in audio time
   * @param {Audio} audio
   */
  #place(cue, voice, planned, { context, speakers }) {
    const now = context.currentTime;
    const on = Math.max(planned.on, now + IMMINENT / 2);
    const { off } = planned;
    const { intensity } = cue;
    // The guard is part of the plan, as the room's own is, unless it takes half of the pulse.
    const half = (cue.off - cue.on) / 2000;
    const least = Math.max(0.8 * (off - planned.on), half);
    const shortFor = off - planned.on < half ? "sound_clock" : "late";
    const note = this.#notes.get(cue.id);
    if (note && note.on < now + IMMINENT) {
      note.least = Math.min(note.least, least); // the room has shortened the cue
      if (off < note.off - TOLERANCE) speakers.cut(note, off);
      return;
    }
    if (note) {
      const tolerance = on < now + NEAR ? FINE_TOLERANCE : TOLERANCE;
      const moved = Math.abs(on - note.on) > tolerance || Math.abs(off - note.off) > TOLERANCE;
      if (!moved && note.voice === voice && note.intensity === intensity) return;
      speakers.cut(note, 0);
      this.#notes.delete(cue.id);
    }
    if (this.#begun.has(cue) || on > now + AHEAD || off - on < MIN_PULSE / 1000) return;
    const placed = speakers.play(voice, { side: sideOf(cue.zone), intensity, on, off });
    this.#notes.set(cue.id, { ...placed, voice, intensity, least, shortFor });
  }

  /**
   * Notes the outcome once the audio clock has reached the note.
   * @param {string} id
   * @param {Placed} note
   * @param {string} [cause] why it ends now
   */
  #settle(id, note, cause = this.fault) {
    const now = note.source.context.currentTime;
    if (note.on > now) return;
    const length = (cause ? Math.min(now, note.off) : note.off) - note.on;
    this.#begun.add(id);
    if (note.voice === "higher" && length > 0) this.#higher = id;
    this.#outcomes.set(
      id,
      length < note.least ? { result: "short", cause: cause || note.shortFor } : { result: "given" },
    );
    if (this.#outcomes.size > REMEMBERED) this.#outcomes.delete([...this.#outcomes.keys()][0]);
  }

  /** @returns {Audio | undefined} */
  #build() {
    /** @type {AudioContext | undefined} */
    let context;
    try {
      context = new AudioContext();
      return this.#wire(context);
    } catch {
      context?.close().catch(() => {});
      return undefined;
    }
  }

  /** @param {AudioContext} context */
  #wire(context) {
    const speakers = new Speakers(context);
    speakers.setVolume(this.#volume);
    keepOpen(context);
    // A phone call suspends the clock. What was scheduled would play late when it ends.
    context.onstatechange = () => context.state !== "running" && context === this.#audio?.context && this.#dropNotes();
    return { context, speakers, clock: new AudioClock(context) };
  }

  /** After an interruption, iOS can report a running context whose clock stands still. Only a new one plays. */
  #watchClock() {
    if (!this.#audio) return;
    const { context, clock } = this.#audio;
    clock.look();
    this.blocked = clock.stalled && context.state !== "running";
    if (clock.runsTrue !== undefined) this.#clockWrong = !clock.runsTrue;
    if (clock.stalled && !this.blocked) {
      this.#clockWrong = true;
      this.close();
      this.unlock();
    }
  }

  #dropNotes() {
    for (const [id, note] of this.#notes) {
      this.#settle(id, note, this.fault || "sound_blocked");
      note.source.stop();
    }
    this.#notes.clear();
  }
}

/**
 * Returns a tone's onset and end, inside the cue's window by what the pairing cannot know. Where the window has room,
 * as beside a trimmed cue, the tone is moved rather than cut.
 * @param {Cue} cue
 * @param {Pick<Pairing, "early" | "late">} guard
 * @param {number} until
 */
function guarded({ on, off, opens, closes }, { early, late }, until) {
  const first = opens + early;
  const last = Math.min(closes - late, until);
  const shift =
    first > on ? Math.min(first - on, Math.max(last - off, 0)) : Math.max(Math.min(last - off, 0), first - on);
  return [Math.max(on + shift, first), Math.min(off + shift, last)];
}

/**
 * After 30 s of exact silence, as in the talk between sets, Chromium lets go of the sound card, and the next tone
 * comes late while it takes it back. A constant level far below the last bit of a 24-bit sample prevents that.
 * @param {AudioContext} context
 */
function keepOpen(context) {
  const level = context.createConstantSource();
  level.offset.value = 1e-9;
  level.connect(context.destination);
  level.start();
}
