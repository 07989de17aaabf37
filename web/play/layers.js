// The elements of a stage. In a steady set only transforms and opacities change, which need no repainting.

import { CHANGED, shape } from "./art.js";
import { backdrop } from "./backdrops.js";
import { BACKGROUNDS } from "./options.js";
import { colourOf, isLight } from "./palette.js";

/** @import { Form } from "./motion.js" */
/** @import { Scene } from "./options.js" */

/** The ms in which one colour or drawing gives way to another. The page's styles fade the stage's own background. */
export const FADE = 600;

/** The strongest that the glow gets. */
const GLOW = 0.6;
/** Its opacity from the centre outwards, in hexadecimal: a bell, so that it has neither a peak nor a rim. */
const GLOW_FALLOFF = ["ff", "ee", "c0", "86", "50", "26", "0c", "00"].map((opacity) => `#000000${opacity}`);

/** How much of a backdrop shows under the glow, which on brighter colours would swing further. */
export const UNDER_GLOW = 0.2;

const LAMPS = 15;
const UNLIT = 0.14;

/**
 * @param {HTMLElement} parent
 * @param {string} [style]
 */
function layer(parent, style = "") {
  const div = parent.appendChild(document.createElement("div"));
  div.style.cssText = `position:absolute;inset:0;margin:auto;pointer-events:none;${style}`;
  return div;
}

/**
 * @param {HTMLElement} stage
 * @param {string} name
 */
function part(stage, name) {
  const div = layer(stage, `will-change:transform,opacity;transition:color ${FADE}ms`);
  div.dataset.part = name;
  return div;
}

/**
 * Returns a function that shows a drawing in an element, fading from the one before.
 * @param {HTMLElement} parent
 */
function fader(parent) {
  const pair = [0, 1].map(() => layer(parent, `transition:opacity ${FADE}ms`));
  let shown = "";
  return (/** @type {string} */ drawing) => {
    if (drawing === shown) return;
    shown = drawing;
    pair.reverse()[0].innerHTML = drawing; // from art.js or backdrops.js, never from a user
    pair[0].style.opacity = "1";
    pair[1].style.opacity = "0";
  };
}

/**
 * @param {HTMLElement} element
 * @param {number} level
 */
function show({ style }, level, opacity = level) {
  style.display = level > 0 ? "" : "none";
  style.opacity = String(opacity);
}

export class Layers {
  #stage;
  #backdrop;
  #showBackdrop;
  #body;
  #usual;
  #changed;
  #isChanged = false;
  #showShape;
  #symbol;
  #lamps;
  #facing = 1;

  /** @param {HTMLElement} stage */
  constructor(stage) {
    this.#stage = stage;
    this.#backdrop = part(stage, "backdrop");
    this.#showBackdrop = fader(this.#backdrop);
    this.glows = [part(stage, "glow"), part(stage, "glow")];
    this.bar = part(stage, "bar");
    this.#lamps = Array.from({ length: LAMPS }, () =>
      layer(this.bar, "background:currentColor;border-radius:99em;will-change:opacity"),
    );
    this.dot = part(stage, "dot");
    this.#body = layer(this.dot);
    this.#usual = layer(this.#body);
    this.#changed = layer(this.#body);
    this.#showShape = fader(this.#usual);
    this.#symbol = layer(this.dot, "inset:14%;border-radius:50%;display:grid;place-content:center;font-weight:700");
    this.#symbol.translate = false; // newer-browsers: the others have no translator
    this.all = [this.#backdrop, ...this.glows, this.bar, this.dot];
    for (const each of this.all) show(each, 0);
  }

  /** @param {HTMLElement} stage */
  moveTo(stage) {
    this.#stage = stage;
    stage.prepend(...this.all);
  }

  /**
   * Gives the dot its other shape, or its own again. That is done at once, since a reaction is timed from it.
   * @param {boolean} changed
   */
  change(changed) {
    if (changed === this.#isChanged) return;
    this.#isChanged = changed;
    this.#usual.style.visibility = changed ? "hidden" : "";
    this.#changed.innerHTML = changed ? CHANGED : "";
  }

  /**
   * @param {Scene} scene
   * @param {string} naming
   * @param {boolean} oneZone
   */
  paint(scene, naming, oneZone) {
    const background = BACKGROUNDS[scene.background];
    this.#stage.style.backgroundColor = scene.visual === "off" ? "" : background;
    for (const each of this.all) each.style.color = colourOf(scene, each === this.dot ? naming : "");
    this.#showBackdrop(backdrop(scene.backdrop, isLight(scene.background)));
    this.#showShape(shape(scene.shape));
    // Unseen on its own background, this rim keeps the dot in sight while dark and light change places.
    this.#body.style.stroke = background;
    const symbol = scene.name_it === "colours" ? "" : naming;
    this.#symbol.textContent = symbol;
    Object.assign(this.#symbol.style, { color: background, background: symbol && colourOf(scene) });
    this.glows.forEach(({ style }, side) => {
      const spread = oneZone ? 50 : 50 + (side - 0.5) * (scene.width / 2);
      const bell = `radial-gradient(${oneZone ? "closest-side" : "25% 50%"} at ${spread}% 50%, ${GLOW_FALLOFF})`;
      Object.assign(style, { background: "currentColor", maskImage: bell, webkitMaskImage: bell });
    });
  }

  /**
   * @param {Form} form
   * @param {{x: number, y: number, position: number, heading: number}} place
   * @param {number[]} glows each side's level
   * @param {boolean} turns whether the shape has a front
   */
  draw(form, { x, y, position, heading }, glows, turns) {
    show(this.#backdrop, form.dot + form.bar + UNDER_GLOW * form.glow);
    for (const side of [0, 1]) show(this.glows[side], form.glow, GLOW * form.glow * glows[side]);
    show(this.bar, form.bar);
    if (form.bar > 0) this.#drawBar(form, position);
    show(this.dot, form.dot);
    if (form.dot === 0) return;
    const size = `${form.size}px`;
    const fontSize = `${0.56 * form.size}px`;
    Object.assign(this.dot.style, { width: size, height: size, fontSize, transform: `translate(${x}px, ${y}px)` });
    this.#facing = Math.min(Math.max(this.#facing + (turns && heading < -0.01 ? -0.25 : 0.25), -1), 1);
    this.#body.style.transform = turns ? `scaleX(${this.#facing})` : "";
    this.#body.style.willChange = turns ? "transform" : "";
  }

  /**
   * At most two lamps are lit, which together are smaller than the dot.
   * @param {Form} form
   * @param {number} position
   */
  #drawBar({ right, down, size }, position) {
    const pitch = (2 * Math.hypot(right, down)) / (LAMPS - 1);
    const [width, height] = [Math.min(0.7 * pitch, 0.7 * size), 0.7 * size].map((px) => `${px}px`);
    const turn = `rotate(${Math.atan2(down, right)}rad)`;
    const lit = ((position + 1) / 2) * (LAMPS - 1);
    this.#lamps.forEach(({ style }, i) => {
      const transform = `${turn} translateX(${(i - (LAMPS - 1) / 2) * pitch}px)`;
      const opacity = Math.min(Math.max(1.5 * (1 - Math.abs(i - lit)), UNLIT), 1);
      Object.assign(style, { width, height, transform, opacity });
    });
  }
}
