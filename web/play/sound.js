// Plays cues on the audio clock, far enough ahead to outlast the slow timers of a hidden page.

import { Begun, MIN_PULSE, sideOf } from "./cue.js";
import { Speakers } from "./voices.js";

/** @import { Cue } from "./cue.js" */
/** @import { Note, Voice } from "./voices.js" */

// In seconds of audio time.
const AHEAD = 2.5;
/** A note this near may be with the audio thread already. */
const IMMINENT = 0.03;
/** A note is placed anew when the cue or the audio clock has moved by more than this. */
const TOLERANCE = 0.001;
/** How far inside its window a note stays: the tolerance, and the coarseness of the clocks' pairing. */
const GUARD = 0.002;

/** For how many ms the audio clock may stand still before something is done. */
const STALLED = 1500;

export class Sound {
  /** The browser wants a tap before it plays sound again. */
  blocked = false;

  /** @type {{context: AudioContext, speakers: Speakers} | undefined} */
  #audio;
  /** @type {Voice | "off"} */
  #voice = "off";
  #volume = 0;
  /** @type {Map<string, Note & {voice: Voice, intensity: number}>} by cue id */
  #notes = new Map();
  #begun = new Begun();
  #moved = { time: 0, at: 0 };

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
    if (this.#audio.context.state === "running") return;
    this.#audio.context.resume().catch(() => {}); // it stays blocked, and the page says so
    this.#moved.at = performance.now();
    this.blocked = false;
  }

  close() {
    this.#dropNotes();
    this.#audio?.context.close().catch(() => {});
    this.#audio = undefined;
  }

  /**
   * Makes the scheduled notes agree with the cues.
   * @param {Cue[]} cues
   */
  follow(cues) {
    this.#watchClock();
    if (!this.#audio) return;
    const { context, speakers } = this.#audio;
    const voice = this.#voice;
    const wanted = voice === "off" ? [] : cues.filter((cue) => cue.intensity > 0);
    for (const [id, note] of this.#notes) {
      const withdrawn = !wanted.some((cue) => cue.id === id);
      if (note.on <= context.currentTime) this.#begun.add(id);
      if (withdrawn) speakers.cut(note, 0);
      if (withdrawn || note.off <= context.currentTime) this.#notes.delete(id);
    }
    if (voice === "off" || wanted.length === 0 || context.state !== "running" || context.currentTime === 0) return;
    const origin = audioOrigin(context);
    for (const cue of wanted) this.#place(cue, voice, origin, this.#audio);
  }

  /**
   * @param {Cue} cue
   * @param {Voice} voice
   * @param {number} origin
   * @param {{context: AudioContext, speakers: Speakers}} audio
   */
  #place(cue, voice, origin, { context, speakers }) {
    const audioTime = (/** @type {number} */ t) => (t - origin) / 1000;
    const now = context.currentTime;
    const on = Math.max(audioTime(cue.on), audioTime(cue.opens) + GUARD, now + IMMINENT / 2);
    const off = Math.min(audioTime(cue.off), audioTime(cue.closes) - GUARD);
    const { intensity } = cue;
    const note = this.#notes.get(cue.id);
    if (note && note.on < now + IMMINENT) {
      if (off < note.off - TOLERANCE) speakers.cut(note, off);
      return;
    }
    if (note) {
      const moved = Math.max(Math.abs(on - note.on), Math.abs(off - note.off)) > TOLERANCE;
      if (!moved && note.voice === voice && note.intensity === intensity) return;
      speakers.cut(note, 0);
      this.#notes.delete(cue.id);
    }
    if (this.#begun.has(cue) || on > now + AHEAD || off - on < MIN_PULSE / 1000) return;
    const placed = speakers.play(voice, { side: sideOf(cue.zone), intensity, on, off });
    this.#notes.set(cue.id, { ...placed, voice, intensity });
  }

  #build() {
    // Without this, the silent switch of an iPhone mutes Web Audio.
    const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
    if (audioSession) audioSession.type = "playback";
    const context = new AudioContext();
    const speakers = new Speakers(context);
    speakers.setVolume(this.#volume);
    keepOpen(context);
    // A phone call suspends the clock. What was scheduled would play late when it ends.
    context.onstatechange = () => context.state !== "running" && context === this.#audio?.context && this.#dropNotes();
    this.#moved = { time: 0, at: performance.now() };
    return { context, speakers };
  }

  /** After an interruption, iOS can report a running context whose clock stands still. Only a new one plays. */
  #watchClock() {
    const context = this.#audio?.context;
    if (!context) return;
    const now = performance.now();
    if (context.currentTime !== this.#moved.time) this.#moved = { time: context.currentTime, at: now };
    const stalled = now - this.#moved.at > STALLED;
    this.blocked = stalled && context.state !== "running";
    if (stalled && !this.blocked) {
      this.close();
      this.unlock();
    }
  }

  #dropNotes() {
    for (const [id, note] of this.#notes) {
      if (note.on <= note.source.context.currentTime) this.#begun.add(id);
      note.source.stop();
    }
    this.#notes.clear();
  }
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

/**
 * Returns the performance.now() at which audio time 0 is heard, with the output's latency counted in.
 * @param {AudioContext} context
 */
function audioOrigin(context) {
  const { contextTime = 0, performanceTime = 0 } = context.getOutputTimestamp?.() ?? {};
  const lag = context.currentTime - contextTime;
  const latency = context.outputLatency || 0;
  if (performanceTime > 0 && lag < 1) {
    // A pairing that is level with currentTime has left the latency out.
    return performanceTime - (contextTime - (lag === 0 ? latency : 0)) * 1000;
  }
  return performance.now() - (context.currentTime - latency - (context.baseLatency || 0)) * 1000;
}
