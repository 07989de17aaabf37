// Pairs the audio clock with performance.now(), and checks that it runs true. docs/programmers/heard.md has the reasons.

/** For how many ms the audio clock may stand still before something is done. */
const STALLED = 1500;
/** Its rate is judged over this many ms, and may be off by this fraction: it moves in steps of up to 0.2 s. */
const SPAN = 1500;
const WRONG_RATE = 0.25;

/** The ms between two readings of the clock. No usual audio buffer is a multiple or a simple fraction of it. */
const READ_EVERY = 17;
/** Readings are kept for this many ms, and at least this many of them, since a hidden page's timers are slow. */
const KEPT_FOR = 3000;
const FEW = 16;
/** A pairing that moves by more than this many ms is a new one: the sound broke off, or took another way out. */
const JUMP = 20;
/** The seconds of audio time that a sound server needs before it knows its latency. */
const WARM = 0.5;
/** The clock counts whole blocks of 128 frames, so on average it is half of one ahead of what was handed over. */
const HALF_BLOCK = 64;

/** By how many ms any pairing may be off, beside a step of the clock and the scatter of its readings. */
const COARSE = 2;
/** A longer step than this many ms comes of a deep buffer, not of a worse pairing. */
const LONGEST_STEP = 12;
/** The most ms of latency that is allowed for where the browser tells none. */
const UNTOLD = 100;

/**
 * @typedef {object} Pairing in ms
 * @property {number} origin the performance.now() at which audio time 0 is heard
 * @property {number} early by how much sooner than that it may be heard
 * @property {number} late and by how much later
 */

/** @typedef {{at: number, origin: number}} Reading */

export class AudioClock {
  /** It stands still. */
  stalled = false;
  /** Whether it kept pace with performance.now() over the last span. @type {boolean | undefined} */
  runsTrue;
  /** The output's latency in ms, as the browser tells it. Undefined until it has been asked. @type {number | undefined} */
  outputLatency;

  #context;
  #moved = { time: 0, at: performance.now() };
  /** @type {{time: number, at: number} | undefined} */
  #span;
  /** Only Chromium's getOutputTimestamp counts the latency in. It cannot be tried: see #read. */
  #stamped = /Chrome\//.test(navigator.userAgent);
  /** @type {Reading[]} */
  #readings = [];
  #timer = 0;

  /** @param {AudioContext} context */
  constructor(context) {
    this.#context = context;
    this.#read();
  }

  /** Gives it time to start again. */
  restart() {
    this.#moved.at = performance.now();
    this.#span = undefined;
  }

  close() {
    clearTimeout(this.#timer);
  }

  look() {
    const { currentTime: time, state } = this.#context;
    const at = performance.now();
    if (time !== this.#moved.time) this.#moved = { time, at };
    this.stalled = at - this.#moved.at > STALLED;
    if (state !== "running" || time === 0) {
      this.#span = undefined;
      this.#readings = [];
      return;
    }
    if (this.#stamped) this.#stamp(at);
    this.#span ??= { time, at };
    const passed = at - this.#span.at;
    if (passed < SPAN) return;
    this.runsTrue = Math.abs(((time - this.#span.time) * 1000) / passed - 1) < WRONG_RATE;
    this.#span = { time, at };
  }

  /** @returns {Pairing | undefined} nothing while the clock is not running */
  pairing() {
    if (this.#readings.length === 0) return undefined;
    const { baseLatency = 0, sampleRate } = this.#context;
    const all = sorted(this.#readings);
    if (this.#stamped) {
      const origin = quantile(sorted(this.#readings.slice(-5)), 0.5);
      const doubt = COARSE + Math.min(1000 * baseLatency, LONGEST_STEP);
      return { origin, early: doubt + origin - all[0], late: doubt + all[all.length - 1] - origin };
    }
    // A reading is late by the age of the clock's last step, so the earliest ones are true.
    const floor = quantile(all, 0.05);
    const doubt = COARSE + Math.min(2 * (quantile(all, 0.5) - floor), LONGEST_STEP);
    const slipped = Math.max(sorted(this.#readings.slice(-FEW))[0] - floor, 0);
    return {
      origin: floor + (this.outputLatency ?? 0) + 1000 * (baseLatency + HALF_BLOCK / sampleRate),
      early: doubt,
      late: doubt + slipped + (this.outputLatency ? 0 : UNTOLD),
    };
  }

  /** @param {number} at */
  #stamp(at) {
    const { contextTime = 0, performanceTime = 0 } = this.#context.getOutputTimestamp();
    if (performanceTime === 0) return;
    const origin = performanceTime - contextTime * 1000;
    this.outputLatency = 1000 * (this.#context.outputLatency || 0);
    if (Math.abs(origin - (this.#readings[this.#readings.length - 1]?.origin ?? origin)) > JUMP) this.#readings = [];
    this.#keep({ at, origin });
  }

  #read() {
    if (this.#stamped) return;
    this.#timer = setTimeout(() => this.#read(), READ_EVERY);
    const { currentTime, state } = this.#context;
    if (state !== "running" || currentTime === 0) return;
    const at = performance.now();
    const origin = at - currentTime * 1000;
    this.#keep({ at, origin });
    const [freshest] = sorted(this.#readings.slice(-FEW));
    if (freshest > quantile(sorted(this.#readings), 0.05) + JUMP) this.#readings = this.#readings.slice(-FEW);
    // The latency falls between two steps of the clock, and Firefox keeps for good what it is when first asked for,
    // even through getOutputTimestamp. So it is asked for only just after a step.
    if (currentTime > WARM && origin < freshest + 0.1) this.outputLatency = 1000 * (this.#context.outputLatency || 0);
  }

  /** @param {Reading} reading */
  #keep(reading) {
    const readings = this.#readings;
    readings.push(reading);
    while (readings.length > FEW && readings[0].at < reading.at - KEPT_FOR) readings.shift();
  }
}

/** @param {Reading[]} readings */
const sorted = (readings) => readings.map(({ origin }) => origin).sort((a, b) => a - b);

/**
 * @param {number[]} values sorted
 * @param {number} fraction
 */
const quantile = (values, fraction) => values[Math.floor(fraction * values.length)];
