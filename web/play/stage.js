// Draws a scene's light in an element, and notes when it could be seen.

import { NO_CUES } from "./cue.js";
import { FADE, Layers } from "./layers.js";
import { Motion } from "./motion.js";
import { namingAt } from "./naming.js";
import { sceneOf } from "./options.js";
import { coverAt, inView, shown, standsOut, windowOf } from "./sight.js";

/** @import { Cue, CueList } from "./cue.js" */
/** @import { Scene } from "./options.js" */

/** For how many ms a frame counts as showing the light. At under 15 frames a second it jumps, and pulses are short. */
const FRAME_LASTS = 67;
/** How many ms lie between two checks that the light can be seen. */
const CHECK_EVERY = 200;
/** After waiting this many ms for a frame, the light is unseen. */
const STALLED = 1000;

export class Stage {
  /** What is in the dot, for Name it: a digit, a letter, or a scene's word for a colour. */
  naming = "";
  /** A preview has no cues of the room's, so it is told what the device has in its dot. @type {string | undefined} */
  told;
  /** When the dot has its other shape, for the reaction task. @type {import("./reaction.js").Change | undefined} */
  change;

  #element;
  #layers;
  #motion = new Motion();
  /** @type {CueList} */
  #list = NO_CUES;
  #scene = sceneOf({ visual: "off" });
  #oneZone = false;
  #zoneCount = 2;
  #size = { width: 0, height: 0, inset: "" };
  /** Until then, the light fades in or changes places with its background. */
  #fadesUntil = 0;
  /** @type {ResizeObserver | undefined} */
  #resizes;
  /** The element's window, whose frames and timers go on while the page's own is hidden. @type {Window} */
  view;
  #frame = 0;
  #light = { level: 0, at: 0 };
  #sight = { failures: 0, at: -Infinity };
  #wait = { total: 0, at: 0 };
  /** The last stretches of time in which frames were drawn that could be seen. @type {[number, number][]} */
  #drawn = [];

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    this.view = windowOf(element);
    this.#layers = new Layers(element);
    this.#occupy(element);
  }

  /**
   * Goes on in another element, which may be in another window.
   * @param {HTMLElement} element
   */
  moveTo(element) {
    this.view.cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#sight = { failures: 0, at: -Infinity };
    this.#element = element;
    this.view = windowOf(element);
    this.#layers.moveTo(element);
    this.#occupy(element);
    this.#layOut();
  }

  get hidden() {
    return this.view.document.hidden;
  }

  get #floats() {
    return this.view.document !== document;
  }

  /** @param {HTMLElement} element */
  #occupy(element) {
    if (getComputedStyle(element).position === "static") element.style.position = "relative";
    // Forced colours and automatic dark modes would paint the light over.
    Object.assign(element.style, { overflow: "hidden", forcedColorAdjust: "none", colorScheme: "only dark" });
    this.#resizes?.disconnect();
    this.#resizes = new (windowOf(element).ResizeObserver)(() => this.#layOut());
    this.#resizes.observe(element);
  }

  /** One failed check may be a layout on its way. */
  get unseen() {
    return this.#sight.failures > 1 || this.#wait.total > STALLED;
  }

  /**
   * Returns for how many ms of a cue the light was seen, up to an instant.
   * @param {Cue} cue
   * @param {number} end
   */
  given(cue, end) {
    if (cue.intensity === 0 && this.#oneZone && this.#scene.visual === "glow") return 0;
    return this.seen(cue.on, end);
  }

  /**
   * Returns for how many ms between two instants the light was seen.
   * @param {number} start
   * @param {number} end
   */
  seen(start, end) {
    return this.#drawn.reduce((sum, [from, to]) => sum + Math.max(Math.min(to, end) - Math.max(from, start), 0), 0);
  }

  /** Its width ÷ height on the screen. */
  get aspect() {
    const { width, height } = this.#size;
    return width > 0 && height > 0 ? Math.round((100 * width) / height) / 100 : 1;
  }

  /** @param {Partial<Scene>} members one that is left out has its default, and `auto` is the dot */
  choose(members) {
    const scene = sceneOf(members);
    if (scene.visual === "auto") scene.visual = "dot";
    const before = this.#scene;
    if (scene.visual !== before.visual || scene.background !== before.background) {
      this.#fadesUntil = performance.now() + FADE;
    }
    if (scene.visual !== "dot" || scene.name_it !== before.name_it) this.naming = "";
    this.#scene = scene;
    this.#layOut();
  }

  /**
   * @param {CueList} list
   * @param {string[]} zones
   * @param {number} zoneCount
   */
  follow(list, zones, zoneCount) {
    // Time in which the whole page stood still is not held against the frames.
    const at = performance.now();
    const waiting = this.#frame && !this.hidden;
    this.#wait = { total: waiting ? this.#wait.total + Math.min(at - this.#wait.at, STALLED / 4) : 0, at };
    this.#list = list;
    this.#zoneCount = zoneCount;
    this.#motion.follow(list, zoneCount);
    if (this.#oneZone !== (zones.length === 1)) {
      this.#oneZone = zones.length === 1;
      this.#layOut();
    }
    this.#animate();
  }

  close() {
    this.view.cancelAnimationFrame(this.#frame);
    this.#resizes?.disconnect();
    for (const layer of this.#layers.all) layer.remove();
  }

  #layOut() {
    this.#size = inView(this.#element);
    for (const { style } of this.#layers.all) style.inset = this.#size.inset;
    this.#layers.paint(this.#scene, this.naming, this.#oneZone);
    this.#animate();
  }

  #animate() {
    const { dot, bar, glow } = this.#motion.form;
    if (this.#frame || (this.#scene.visual === "off" && dot + bar + glow === 0)) return;
    this.#frame = this.view.requestAnimationFrame((at) => {
      const now = this.#floats ? performance.now() : at; // another window's clock has another origin
      const scene = this.#scene;
      if (scene.visual !== "off") this.#watch();
      const place = this.#motion.at(now, scene, { ...this.#size, strip: this.#floats });
      const { cue, moving, position } = place;
      this.#layers.draw(this.#motion.form, place, this.#glowAt(position, moving, now), scene.shape === "fish");
      this.#drawChange(now, moving && scene.visual === "dot");
      const named = cue && moving && scene.visual === "dot" && !this.#list.test;
      const naming = this.told ?? (named ? namingAt(scene.name_it, cue, this.#zoneCount, now) : "");
      if (naming !== this.naming) this.#layers.paint(scene, naming, this.#oneZone);
      this.naming = naming;
      this.#frame = 0;
      const busy = !place.settled || this.#light.level > 0 || now < this.#fadesUntil + 2 * CHECK_EVERY;
      if (busy || this.#list.cues.some(({ off }) => off > now)) this.#animate();
    });
  }

  /**
   * @param {number} now
   * @param {boolean} possible
   */
  #drawChange(now, possible) {
    const { change } = this;
    const changed = possible && change !== undefined && change.on <= now && now < change.off;
    this.#layers.change(changed);
    if (changed && this.#sight.failures === 0) change.shownAt ??= performance.now();
  }

  /** Notes a frame, if what it draws can be seen. */
  #watch() {
    const now = performance.now();
    this.#wait.total = 0;
    if (now - this.#sight.at > CHECK_EVERY) {
      this.#sight = { failures: this.#visible() ? 0 : this.#sight.failures + 1, at: now };
    }
    if (this.#sight.failures > 0) return;
    const last = this.#drawn[this.#drawn.length - 1];
    if (last && last[1] >= now) last[1] = now + FRAME_LASTS;
    else this.#drawn = [...this.#drawn.slice(-100), [now, now + FRAME_LASTS]];
  }

  #visible() {
    const stage = this.#element;
    const { x, y, width, height, inset } = inView(stage);
    if (inset !== this.#size.inset) this.#layOut();
    const { visual } = this.#scene;
    const { dot, bar, glows } = this.#layers;
    const light = visual === "dot" ? dot : visual === "bar" ? bar : glows[0];
    const { right, down } = visual === "glow" ? { right: this.#oneZone ? 0 : width / 4, down: 0 } : this.#motion.form;
    const fading = performance.now() < this.#fadesUntil;
    // Between sets a page may fade the stage out, or put a dialog or its settings before it.
    const inSet = !this.#list.test && this.#list.cues.some(({ off }) => off > performance.now());
    const covers = [-1, 1].map((end) => coverAt(stage, x + end * right, y + end * down));
    return (
      Math.min(width, height) >= 24 &&
      (fading || standsOut(light, stage)) &&
      covers.every((cover) => !cover || (!inSet && cover.closest("dialog, main"))) &&
      (!inSet || shown(fading || visual === "glow" ? stage : light))
    );
  }

  /**
   * One zone pulses, at most twice a second. Two could pulse four times a second between them, so there a steady
   * light passes from side to side instead.
   * @param {number} position
   * @param {boolean} moving
   * @param {number} now
   */
  #glowAt(position, moving, now) {
    const step = Math.min(now - this.#light.at, 50) / 200;
    const level = Math.min(Math.max(this.#light.level + (moving ? step : -step), 0), 1);
    this.#light = { level, at: now };
    return this.#oneZone ? [this.#pulseAt(now), 0] : [(level * (1 - position)) / 2, (level * (1 + position)) / 2];
  }

  /** @param {number} now */
  #pulseAt(now) {
    const cue = this.#list.cues.find(({ on, off }) => on <= now && now < off);
    return cue ? (cue.intensity / 100) * Math.sin((Math.PI * (now - cue.on)) / (cue.off - cue.on)) : 0;
  }
}
