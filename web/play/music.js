// A file of the user's own, as a voice. It is decoded in the page, and sent nowhere.
// Each turn is a note that holds its stretch of the file, so music is timed, cut and judged as any tone is.

import { piecesOf } from "./formats/pieces.js";

/** @import { Cue, CueList } from "./cue.js" */

export const MAX_MEGABYTES = 20;
/** What lies beyond this many seconds is left out, to spare a phone's memory. */
const MAX_SECONDS = 600;
const RATE = 44100;
/** Samples in a tenth of a second, which is how finely silence is taken out. */
const BLOCK = RATE / 10;
/** Below this share of the peak, 50 dB down, nothing is heard. */
const SILENCE = 0.003;
/** Samples are kept as 16-bit numbers, with room for a decoder that overshoots. */
const FULL_SCALE = 2 ** 14;
/** Over this many samples one piece of the file fades into the next. */
const SEAM = RATE / 100;
/** The seconds in which it leaves one ear, and comes to the next. */
const HANDOVER = 0.04;
/** After a longer pause than any between two turns, in seconds, it goes on from where it stopped. */
const PAUSE = 5;

/** @param {Int16Array} samples */
function peakOf(samples) {
  let peak = 0;
  for (let i = 0; i < samples.length; i++) peak = Math.max(peak, Math.abs(samples[i]));
  return peak;
}

/**
 * Returns the start of a file in mono. A browser decodes all that it is given at once, so it gets a piece at a time.
 * @param {Uint8Array} file
 * @param {AbortSignal} [signal]
 */
async function decode(file, signal) {
  const context = new OfflineAudioContext(1, 1, RATE);
  const mono = new Int16Array(MAX_SECONDS * RATE); // what is never written takes no memory
  let length = 0;
  let read = 0;
  for (const { bytes, seconds } of piecesOf(file)) {
    read += seconds;
    // As a player does, it passes over a stretch that is damaged.
    const sound = await context.decodeAudioData(bytes).catch(() => {});
    if (sound) length = append(mono, length, sound, Math.round(seconds * RATE));
    if (read >= MAX_SECONDS || signal?.aborted) break;
  }
  if (length === 0) throw new Error("no piece of the file can be decoded");
  return mono.subarray(0, length);
}

/**
 * Adds a piece without its lead-in, and returns the new length.
 * @param {Int16Array} mono
 * @param {number} length
 * @param {AudioBuffer} sound
 * @param {number} fresh how many samples at its end are no lead-in
 */
function append(mono, length, sound, fresh) {
  const [left, right] = [0, Math.min(sound.numberOfChannels - 1, 1)].map((i) => sound.getChannelData(i));
  const seam = Math.min(SEAM, length);
  const from = Math.max(sound.length - fresh - seam, 0);
  const to = length - seam;
  const count = Math.min(sound.length - from, mono.length - to);
  for (let i = 0; i < count; i++) {
    const sample = Math.min(Math.max((left[from + i] + right[from + i]) / 2, -1.99), 1.99) * FULL_SCALE;
    mono[to + i] = Math.round(i < seam ? mono[to + i] + ((sample - mono[to + i]) * i) / seam : sample);
  }
  return to + count;
}

export class Music {
  #samples;
  #gain;
  /** The audio time at which the file would have begun, and at which its newest note ends. */
  #start = 0;
  #end = 0;

  /**
   * Silent stretches are taken out, since a turn that fell in one would count as given.
   * @param {Int16Array} mono at 44.1 kHz; it is written over
   */
  constructor(mono) {
    const peak = peakOf(mono);
    let length = 0;
    for (let at = 0; at < mono.length; at += BLOCK) {
      const block = mono.subarray(at, at + BLOCK);
      if (peakOf(block) <= SILENCE * Math.max(peak, 0.3 * FULL_SCALE)) continue;
      mono.copyWithin(length, at, at + BLOCK);
      length += block.length;
    }
    this.#samples = mono.subarray(0, length);
    this.#gain = 0.9 / peak;
  }

  /**
   * @param {Blob} file
   * @param {AbortSignal} [signal] ends the reading early
   * @returns {Promise<Music | "too_large" | "unreadable" | "silent">}
   */
  static async read(file, signal) {
    if (file.size > MAX_MEGABYTES * 1e6) return "too_large";
    try {
      const music = new Music(await decode(new Uint8Array(await file.arrayBuffer()), signal));
      return music.#samples.length >= RATE ? music : "silent";
    } catch {
      return "unreadable";
    }
  }

  /**
   * Returns the wave of a note. The file repeats.
   * @param {number} on in audio time
   * @param {number} seconds
   */
  wave(on, seconds) {
    if (Math.abs(on - this.#end) > PAUSE) this.#start += on - this.#end;
    this.#end = on + seconds;
    const samples = this.#samples;
    const { length } = samples;
    const from = ((((on - this.#start) * RATE) % length) + length) % length;
    return (/** @type {number} */ t) => {
      const at = from + t * RATE;
      const i = Math.floor(at);
      const sample = samples[i % length] * (i + 1 - at) + samples[(i + 1) % length] * (at - i);
      return sample * this.#gain * Math.min(Math.min(t, seconds - t) / HANDOVER, 1);
    };
  }
}

/** How many ms after a cue has come its note may begin, beyond the output's latency. */
const NOTICE = 100;
/** Sound cannot move a note that begins within this many ms. */
const FIXED = 40;

/** Stretches cues to fill their windows, so that music is heard between the pulses too. */
export class Turns {
  /** The notes of the list, and of the one before it, by the ids of their cues. @type {Map<string, Cue & {early?: boolean}>[]} */
  #notes = [new Map(), new Map()];
  #made = 0;

  /**
   * @param {CueList} list
   * @param {number} soonest the first instant at which a new note could be heard
   * @param {boolean} music otherwise the cues stay as they are
   * @returns {CueList}
   */
  fill(list, soonest, music) {
    const [before] = this.#notes;
    const cues = list.cues.map((cue) => {
      const known = before.get(cue.id);
      const sounding = known?.early && known.on < soonest + FIXED;
      // A change of rhythm may move a window away from a note that has begun. Under a new id, that note is cut.
      const moved = sounding && cue.opens > Math.max(soonest, known.on + 1);
      const id = moved ? `${cue.id}/${this.#made++}` : (known?.id ?? cue.id);
      if (!music || cue.higher) return { ...cue, id, ...(sounding && !moved && { on: known.on, early: true }) };
      const on = Math.min(Math.max(cue.opens, Math.min(known?.on ?? Infinity, soonest + NOTICE)), cue.on);
      return { ...cue, id, on, off: Math.min(cue.closes, list.until), early: on < cue.on };
    });
    this.#notes = [new Map(list.cues.map(({ id }, i) => [id, cues[i]])), before];
    return { ...list, cues };
  }

  /** @param {Cue} cue */
  noteOf(cue) {
    return this.#notes.find((notes) => notes.has(cue.id))?.get(cue.id) ?? cue;
  }
}
