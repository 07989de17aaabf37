// The shapes, as SVG. Each is in currentColor alone, so that the palette's limits hold for all.

/** @import { Scene } from "./options.js" */

/** @param {string} d */
const path = (d, more = "") => `<path d="${d}" ${more}/>`;

/**
 * @param {number} x
 * @param {number} y
 * @param {number} r
 */
export const disc = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;

/** @param {string} d */
const line = (d, width = 3) =>
  path(d, `fill="none" stroke="currentColor" stroke-width="${width}" stroke-linecap="round"`);

/** @param {string} half */
const mirrored = (half) => `${half}<g transform="scale(-1 1)">${half}</g>`;

/** @type {Record<Scene["shape"], string>} Each fits a square from -50 to 50. */
const SHAPES = {
  ball: path(disc(0, 0, 50)),
  ring: path(disc(0, 0, 50) + disc(0, 0, 30)),
  star: path(
    "M-4-44Q0-51 4-44L16-21 43-16Q51-14 46-8L26 11 30 39Q31 47 24 44L0 31-24 44Q-31 47-30 39L-26 11-46-8Q-51-14-43-16L-16-21z",
  ),
  butterfly:
    mirrored(
      path(`M5-6C12-30 34-44 45-36S48-4 26 3C44 10 42 36 28 40S8 26 5 12z${disc(32, -20, 6)}${disc(24, 23, 4)}`) +
        line("M1-20Q3-34 10-40", 2.5),
    ) + line("M0-18V24", 8),
  fish: path(
    `M49 2C40-18 26-26 12-28Q2-40-12-36Q-8-30-9-24Q-20-18-27-7Q-36-20-49-22Q-42 1-49 24Q-36 22-27 9C-8 36 34 34 49 2z${disc(29, -5, 4.5)}`,
  ),
  balloon:
    path(
      "M0-49C20-49 34-35 34-16S16 22 3 27L6 33H-6L-3 27C-16 22-34 3-34-16S-20-49 0-49zM-23-20Q-21-36-7-39Q-17-32-23-20z",
    ) + line("M0 33Q-6 38 0 42T0 49", 2),
};

/**
 * @param {string} box
 * @param {string} fit
 * @param {string} content
 */
export const svg = (box, fit, content) =>
  `<svg viewBox="${box}" preserveAspectRatio="${fit}" width="100%" height="100%" display="block" aria-hidden="true" fill="currentColor" fill-rule="evenodd">${content}</svg>`;

/** @param {Scene["shape"]} name */
export const shape = (name) => svg("-50 -50 100 100", "xMidYMid", SHAPES[name]);

/** What any shape turns into for the reaction task. */
export const CHANGED = svg("-50 -50 100 100", "xMidYMid", path("M0-50L50 0 0 50-50 0z"));
