// The backdrops, as SVG: by day on a light background, and by night on a dark one. They hold still, and a tall screen
// shows the middle of each.

import { disc, svg } from "./art.js";

/** @import { Scene } from "./options.js" */

/** The colours of large areas, by night and by day. Every colour of the light has a contrast of 3 to 1 with each. */
export const AREAS = {
  space: ["#1d2470", "#e6dfff"],
  planet: ["#5a35a8", "#ffd9ec"],
  ring: ["#074c8a", "#b5e6ff"],
  water: ["#053c7c", "#a5e8fb"],
  shallows: ["#094e96", "#d3f5ff"],
  sand: ["#2d3480", "#ffeaa6"],
  sky: ["#1b3180", "#bfe9ff"],
  cloud: ["#35489e", "#ffffff"],
  sun: ["#4f3f9c", "#ffe14d"],
  hill: ["#0a4d45", "#d2f59a"],
  grass: ["#0a5830", "#a4ef8b"],
};

/** For things that are too small or too thin to hide the light. None is red. */
const [YELLOW, PINK, ORANGE, GREEN, WHITE] = ["#ffd23f", "#ff8fc7", "#ffab4a", "#2fbf71", "#ffffff"];

/** @type {(colour: string, d: string) => string} */
const filled = (colour, d) => `<path d="${d}" fill="${colour}" fill-rule="nonzero"/>`;

/** @type {(colour: string, width: number, d: string) => string} */
const stroked = (colour, width, d) =>
  `<path d="${d}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linecap="round"/>`;

/**
 * Returns things strewn evenly and without a pattern, over a width of 1600 and between two heights.
 * @param {number} count
 * @param {number} top
 * @param {number} bottom
 * @param {(x: number, y: number, i: number) => string} draw
 */
const strewn = (count, top, bottom, draw) =>
  Array.from({ length: count }, (_, i) =>
    draw(Math.round(((0.3 + i * 0.618) % 1) * 1600), Math.round(top + ((i * i * 0.5698) % 1) * (bottom - top)), i),
  ).join("");

/** @type {(x: number, y: number, colour: string) => string} */
const flower = (x, y, colour) =>
  stroked(GREEN, 4, `M${x} ${y}v44`) +
  filled(
    colour,
    [0, 1, 2, 3, 4].map((n) => disc(x + 12 * Math.sin(n * 1.257), y - 12 * Math.cos(n * 1.257), 8)).join(""),
  ) +
  filled(YELLOW, disc(x, y, 7));

/** @type {(x: number, y: number) => string} */
const sparkle = (x, y) => `M${x} ${y}q2 14 16 16q-14 2-16 16q-2-14-16-16q14-2 16-16`;

const ALL = "M0 0H1600V900H0";

/** @type {Record<Scene["backdrop"], (area: (name: keyof typeof AREAS) => string, day: boolean) => string>} */
const BACKDROPS = {
  none: () => "",
  stars: (area, day) =>
    filled(area("space"), ALL) +
    filled(
      WHITE,
      strewn(70, 20, 800, (x, y, i) => disc(x, y, 2 + (i % 3))),
    ) +
    strewn(12, 90, 760, (x, y, i) => filled(i % 3 ? (day ? ORANGE : YELLOW) : PINK, sparkle(x + 70, y))) +
    filled(area("planet"), disc(1230, 290, 70) + disc(300, 700, 40)) +
    stroked(YELLOW, 7, "M1164 268C1060 290 1120 350 1250 320S1380 240 1288 252") +
    filled(area("ring"), "M0 850Q400 770 800 840T1600 820V900H0"),
  sea: (area) =>
    filled(area("water"), ALL) +
    filled(area("shallows"), `M0 0V250${"q100 44 200 0t200 0".repeat(4)}V0`) +
    filled(area("sand"), "M0 830Q300 780 700 835T1600 810V900H0") +
    stroked(
      GREEN,
      11,
      strewn(11, 850, 890, (x, y, i) => `M${x} ${y}q-24-30 0-60t0-60${i % 2 ? "t0-50" : ""}`),
    ) +
    strewn(7, 865, 890, (x, y, i) =>
      stroked(i % 2 ? PINK : ORANGE, 9, `M${x + 75} ${y}v-58m0 40q-26-4-24-34m24 24q24-4 24-36`),
    ) +
    stroked(
      WHITE,
      3,
      strewn(16, 300, 720, (x, y, i) => disc(x + 40, y, 6 + (i % 4) * 3)),
    ),
  meadow: (area) =>
    filled(area("sky"), ALL) +
    filled(area("sun"), disc(1400, 320, 60)) +
    filled(
      area("cloud"),
      [120, 380, 1120]
        .map((x, i) => `M${x} ${350 - 20 * i}a32 32 0 0 1 8-63a48 48 0 0 1 92-8a36 36 0 1 1 14 71z`)
        .join(""),
    ) +
    filled(area("hill"), "M0 740Q300 620 700 730T1600 690V900H0") +
    filled(area("grass"), "M0 800Q500 840 900 770T1600 780V900H0") +
    strewn(15, 790, 850, (x, y, i) => flower(x, y, [PINK, WHITE, ORANGE][i % 3])),
};

/**
 * @param {Scene["backdrop"]} name
 * @param {boolean} day
 */
export const backdrop = (name, day) =>
  svg(
    "0 0 1600 900",
    "xMidYMax slice",
    BACKDROPS[name]((area) => AREAS[area][Number(day)], day),
  );
