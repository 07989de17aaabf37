// The sounds, and the audio graph that puts one in one ear.

/** @typedef {"tone" | "chime" | "wood" | "breath" | "higher"} Name */
/** @typedef {Name | number | import("./music.js").Music} Voice A number is the low voice's pitch, in Hz. */

/** Seconds that a sound takes to rise and to fall. A sharper edge is heard as a click. */
export const FADE = 0.012;

/**
 * @param {number} hz
 * @param {number} t
 */
const sine = (hz, t) => Math.sin(2 * Math.PI * hz * t);

/**
 * Each makes a wave: a function from seconds since the onset to a sample between -1 and 1.
 * @type {Record<Name, () => (t: number) => number>}
 */
const WAVES = {
  tone: () => (t) => 0.75 * sine(330, t) + 0.12 * sine(660, t),
  higher: () => (t) => 0.45 * sine(880, t), // unlike every other, and weaker, since ears are keener there
  chime: () => (t) => 0.7 * sine(528, t) * Math.exp(-4 * t) + 0.25 * sine(1457, t) * Math.exp(-12 * t),
  wood: () => (t) => 0.8 * sine(420, t) * Math.exp(-28 * t) + 0.2 * sine(1130, t) * Math.exp(-60 * t),
  breath: () => {
    let once = 0;
    let twice = 0;
    return () => {
      once += 0.12 * (Math.random() * 2 - 1 - once);
      twice += 0.12 * (once - twice);
      return Math.tanh(3.5 * twice);
    };
  },
};

/**
 * @param {Voice} voice
 * @param {number} on
 * @param {number} seconds
 * @returns {(t: number) => number}
 */
function waveOf(voice, on, seconds) {
  if (typeof voice === "number") return (t) => 0.95 * sine(voice, t); // pure, so that an exciter is felt and not heard
  return typeof voice === "string" ? WAVES[voice]() : voice.wave(on, seconds);
}

/** @typedef {{source: AudioBufferSourceNode, level: GainNode, on: number, off: number}} Note Times in audio seconds. */

export class Speakers {
  #context;
  #ears;
  #volume;
  /** @type {{voice: Voice, buffer: AudioBuffer} | undefined} the last one made, since a set repeats it */
  #made;

  /** @param {BaseAudioContext} context */
  constructor(context) {
    this.#context = context;
    this.#ears = context.createChannelMerger(2); // unlike a panner, it leaves the other channel exactly silent
    this.#volume = context.createGain();
    this.#volume.gain.value = 0;
    this.#ears.connect(this.#volume).connect(context.destination);
  }

  /** @param {number} volume 0 to 1; squared, so that equal steps sound about equal */
  setVolume(volume) {
    this.#volume.gain.setTargetAtTime(volume ** 2, this.#context.currentTime, 0.03);
  }

  /**
   * @param {Voice} voice
   * @param {{side: number, intensity: number, on: number, off: number}} pulse
   * @returns {Note}
   */
  play(voice, { side, intensity, on, off }) {
    const source = this.#context.createBufferSource();
    const level = this.#context.createGain();
    source.buffer = this.#buffer(voice, on, off - on);
    level.gain.setValueAtTime(intensity / 100, 0);
    // The end is fixed before the start, so that it holds even if this thread is held up between the calls below.
    level.gain.setValueAtTime(0, off);
    source.connect(level).connect(this.#ears, 0, side);
    source.onended = () => level.disconnect();
    source.start(on);
    source.stop(off);
    return { source, level, on, off };
  }

  /**
   * Ends a note at an earlier time, or as soon after it as can be done without a click.
   * @param {Note} note
   * @param {number} at
   */
  cut(note, at) {
    const now = this.#context.currentTime;
    const off = note.on > now && at <= note.on ? now : Math.max(at, now + FADE);
    if (off >= note.off) return;
    note.off = off;
    note.level.gain.setTargetAtTime(0, Math.max(off - FADE, now), FADE / 6);
    note.source.stop(off);
  }

  /**
   * @param {Voice} voice
   * @param {number} on
   * @param {number} seconds
   */
  #buffer(voice, on, seconds) {
    const rate = this.#context.sampleRate;
    const frames = Math.floor((Math.floor(seconds * 1000 + 0.01) * rate) / 1000);
    if (this.#made?.voice === voice && this.#made.buffer.length === frames) return this.#made.buffer;
    const buffer = this.#context.createBuffer(1, frames, rate);
    const samples = buffer.getChannelData(0);
    const wave = waveOf(voice, on, seconds);
    const edge = Math.min(FADE * rate, frames / 2);
    for (let i = 0; i < frames; i++) {
      const rise = Math.min(i, frames - 1 - i) / edge;
      samples[i] = wave(i / rate) * (rise < 1 ? Math.sin((rise * Math.PI) / 2) ** 2 : 1);
    }
    if (typeof voice !== "object") this.#made = { voice, buffer };
    return buffer;
  }
}
