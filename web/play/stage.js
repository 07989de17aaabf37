// Draws the dot or the glow in an element. Only transforms and opacities change, which need no repainting.

import { NO_CUES } from "./cue.js";
import { BACKGROUNDS, COLOURS, DEFAULTS } from "./options.js";
import { Sweep } from "./sweep.js";

/** @import { CueList } from "./cue.js" */
/** @import { Options } from "./options.js" */

/** How far right and down the dot is at the right-hand end of its path. */
const PATHS = { horizontal: [1, 0], vertical: [0, 1], rising: [1, -1], falling: [1, 1] };

/** The brightest that the glow gets. */
const GLOW = 0.6;
/** Its opacity from the centre outwards, in hexadecimal: a bell, so that it has neither a peak nor a rim. */
const GLOW_FALLOFF = ["ff", "ee", "c0", "86", "50", "26", "0c", "00"];

export class Stage {
  #element;
  #dot;
  #glows;
  #sweep = new Sweep();
  /** @type {CueList} */
  #list = NO_CUES;
  /** @type {Options} */
  #options = DEFAULTS;
  #oneZone = false;
  #size = { width: 0, height: 0, dot: 0 };
  #resizes = new ResizeObserver(() => this.#layOut());
  #frame = 0;
  #light = { level: 0, at: 0 };

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    const layer = () => {
      const div = element.appendChild(document.createElement("div"));
      div.style.cssText = "position:absolute;inset:0;pointer-events:none;will-change:transform,opacity";
      return div;
    };
    this.#glows = [layer(), layer()];
    this.#dot = layer();
    this.#dot.dataset.part = "dot";
    for (const glow of this.#glows) glow.dataset.part = "glow";
    if (getComputedStyle(element).position === "static") element.style.position = "relative";
    element.style.overflow = "hidden";
    this.#resizes.observe(element);
  }

  /** @param {Options} options */
  choose(options) {
    this.#options = options;
    this.#layOut();
  }

  /**
   * @param {CueList} list
   * @param {string[]} zones
   * @param {number} zoneCount
   */
  follow(list, zones, zoneCount) {
    this.#list = list;
    this.#sweep.follow(list, zoneCount);
    if (this.#oneZone !== (zones.length === 1)) {
      this.#oneZone = zones.length === 1;
      this.#layOut();
    }
    this.#animate();
  }

  close() {
    cancelAnimationFrame(this.#frame);
    this.#resizes.disconnect();
    for (const layer of [this.#dot, ...this.#glows]) layer.remove();
  }

  #layOut() {
    const { visual, size, colour, background } = this.#options;
    const { clientWidth: width, clientHeight: height } = this.#element;
    const dot = Math.round(Math.max(Math.min(width, height) * (0.03 + 0.028 * size), 8 + 4 * size));
    this.#size = { width, height, dot };
    this.#element.style.background = visual === "off" ? "" : BACKGROUNDS[background];
    Object.assign(this.#dot.style, {
      display: visual === "dot" ? "" : "none",
      width: `${dot}px`,
      height: `${dot}px`,
      margin: "auto",
      borderRadius: "50%",
      background: COLOURS[colour],
    });
    this.#glows.forEach(({ style }, side) => {
      const centre = this.#oneZone ? 50 : 25 + 50 * side;
      style.display = visual === "glow" ? "" : "none";
      style.opacity = "0";
      const shades = GLOW_FALLOFF.map((opacity) => COLOURS[colour] + opacity);
      style.background = `radial-gradient(closest-side at ${centre}% 50%, ${shades})`;
    });
    this.#animate();
  }

  #animate() {
    if (this.#frame || this.#options.visual === "off") return;
    this.#frame = requestAnimationFrame((now) => {
      this.#frame = 0;
      const { position, moving } = this.#sweep.at(now);
      if (this.#options.visual === "dot") this.#drawDot(position);
      else this.#drawGlow(position, moving, now);
      const settling = Math.abs(position) > 0.001 || this.#light.level > 0;
      if (moving || settling || this.#list.cues.some(({ off }) => off > now)) this.#animate();
    });
  }

  /** @param {number} position */
  #drawDot(position) {
    const { width, height, dot } = this.#size;
    const [right, down] = PATHS[this.#options.direction];
    const reach = (/** @type {number} */ span) => position * Math.max(span * 0.47 - dot / 2, 0);
    this.#dot.style.transform = `translate(${right * reach(width)}px, ${down * reach(height)}px)`;
    this.#light.level = 0;
  }

  /**
   * One zone pulses, at most twice a second. Two could pulse four times a second between them, so there a steady
   * light passes from side to side instead.
   * @param {number} position
   * @param {boolean} moving
   * @param {number} now
   */
  #drawGlow(position, moving, now) {
    const step = Math.min(now - this.#light.at, 50) / 200;
    const level = Math.min(Math.max(this.#light.level + (moving ? step : -step), 0), 1);
    this.#light = { level, at: now };
    const levels = this.#oneZone
      ? [this.#pulseAt(now), 0]
      : [(level * (1 - position)) / 2, (level * (1 + position)) / 2];
    this.#glows.forEach(({ style }, side) => {
      style.opacity = String(GLOW * levels[side]);
    });
  }

  /** @param {number} now */
  #pulseAt(now) {
    const cue = this.#list.cues.find(({ on, off }) => on <= now && now < off);
    return cue ? (cue.intensity / 100) * Math.sin((Math.PI * (now - cue.on)) / (cue.off - cue.on)) : 0;
  }
}
