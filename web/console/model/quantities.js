// The numbers that a therapist can type, their limits, and how they are read.

/**
 * @typedef {object} Quantity
 * @property {number} min
 * @property {number} max
 * @property {number} step of its slider
 * @property {number} stride of its − and + buttons
 * @property {[RegExp, (typed: number) => number][]} units what may follow the number, and how to convert it
 */

/** @param {number} typed */
const same = (typed) => typed;
const SECONDS = /^(s|secs?|seconds?|sek\.?|sekunden?|seg\.?|segundos?)$/;
/** The zero of each script that keyboards type numbers in. Its other digits follow it. */
const ZEROS = [..."٠۰०০੦૦୦௦౦೦൦๐໐༠၀០"].map((zero) => zero.charCodeAt(0));
const MINUTES = /^(m|mins?|min\.|minutes?|minuten|minutos?)$/;

/** @satisfies {Record<string, Quantity>} */
export const QUANTITIES = {
  hz: {
    min: 0.25,
    max: 2,
    step: 0.05,
    stride: 0.1,
    units: [
      [/^hz$/, same],
      [SECONDS, (period) => 1 / period],
      [/^ms$/, (period) => 1000 / period],
    ],
  },
  duty: { min: 10, max: 100, step: 1, stride: 5, units: [[/^%$/, same]] },
  intensity: { min: 0, max: 100, step: 1, stride: 5, units: [[/^%$/, same]] },
  passes: { min: 1, max: 10000, step: 1, stride: 1, units: [[/^(pass(es)?|zyklus|zyklen|pasadas?)$/, same]] },
  seconds: {
    min: 1,
    max: 10800,
    step: 1,
    stride: 5,
    units: [
      [SECONDS, same],
      [MINUTES, (minutes) => minutes * 60],
    ],
  },
  session_minutes: {
    min: 1,
    max: 480,
    step: 1,
    stride: 5,
    units: [
      [MINUTES, same],
      [/^(h|hours?|std\.?|stunden?|horas?)$/, (hours) => hours * 60],
    ],
  },
  lock_minutes: { min: 1, max: 480, step: 1, stride: 5, units: [[MINUTES, same]] },
  holdover_seconds: { min: 3, max: 120, step: 1, stride: 1, units: [[SECONDS, same]] },
};

/** @param {number} value */
const tidy = (value) => Math.round(value * 1e4) / 1e4;

/** @param {string} character stays as it is unless it is another script's digit */
function plainDigit(character) {
  const digit = ZEROS.map((zero) => character.charCodeAt(0) - zero).find((value) => value >= 0 && value <= 9);
  return String(digit ?? character);
}

/**
 * Reads `1,5`, `1.5 Hz`, ` 25% ` and the like.
 * @param {string} text
 * @param {Quantity} quantity
 * @returns {number | null} null if it is not a number within the limits
 */
export function read(text, { min, max, step, units }) {
  if (/[²³¹⁰-₉①-⓿]/.test(text)) return null; // or "1²" would become twelve
  const typed = text
    .normalize("NFKC")
    .replace(/[\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]/g, "")
    .replace(/./g, plainDigit)
    .replace(/[٫،。、]/g, ".")
    .replace("٪", "%")
    .trim()
    .toLowerCase();
  const [, digits, unit] = /^\+?(\d+[.,]?\d*|[.,]\d+)\s*(\D*)$/.exec(typed.slice(0, 40)) ?? [];
  const convert = unit ? units.find(([spelling]) => spelling.test(unit))?.[1] : same;
  if (!digits || !convert || typed.length > 40) return null;

  const whole = step === 1;
  // "1,000" and "1.000" are a thousand to some readers and one to others.
  if (whole && /[.,]\d{3}$/.test(digits)) return null;
  const value = tidy(convert(Number(digits.replace(",", "."))));
  if (whole && !Number.isInteger(value)) return null;
  return value >= min && value <= max ? value : null;
}

/**
 * Moves to the next multiple of the stride, within the limits.
 * @param {number} value
 * @param {1 | -1} direction
 * @param {Quantity} quantity
 */
export function nudge(value, direction, { min, max, stride }) {
  const strides = tidy(value / stride);
  const next = direction > 0 ? Math.floor(strides) + 1 : Math.ceil(strides) - 1;
  return Math.min(max, Math.max(min, tidy(next * stride)));
}
