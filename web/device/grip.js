// A phone that is held as a buzzer. No touch presses anything, and a slide across the screen is Stop.
// The Stop button fills the screen, for a mouse, a keyboard and a screen reader, none of which sends touches.

import { canVibrate } from "../play/vibration.js";
import { element } from "./page.js";
import { Fingers } from "./slide.js";

/** @import { Player } from "../play/player.js" */

/** For how many ms after a slide its answer may still come. Any later, it would be a buzz out of nowhere. */
const ANSWER_WITHIN = 4000;

export class Grip {
  /** The screen is dark, and ignores a palm. */
  on = false;
  /** Until the visit's first set, a first slide is practice. @type {"try" | "done" | ""} */
  lesson = "try";

  #player;
  #stop;
  #onChange;
  #slidAt = -Infinity;

  /**
   * @param {Player} player
   * @param {() => void} stop
   * @param {() => void} onChange
   */
  constructor(player, stop, onChange) {
    this.#player = player;
    this.#stop = stop;
    this.#onChange = onChange;
    this.#listen();
  }

  /** @param {boolean} possible nothing on the screen needs a finger */
  follow(possible) {
    const { purpose, wanted, running, stopping } = this.#player.state;
    this.on = possible && purpose === "hand" && wanted.visual === "off" && canVibrate();
    if (running) this.lesson = "";
    // The answer waits until the room has ended the set, so it falls in no turn of the other hand's.
    if (running || stopping || performance.now() - this.#slidAt > ANSWER_WITHIN) return;
    this.#slidAt = -Infinity;
    queueMicrotask(() => this.#player.flutter());
  }

  #slid() {
    const { link, running } = this.#player.state;
    const practice = this.lesson === "try" && link === "connected" && !running;
    this.lesson = practice ? "done" : "";
    if (!practice) this.#stop();
    this.#slidAt = performance.now();
    this.#onChange();
  }

  #listen() {
    const fingers = new Fingers();
    const settings = element("open-settings");
    /** @type {(type: "pointerdown" | "pointermove" | "pointerup" | "pointercancel", act: (id: number, point: import("./slide.js").Point, event: PointerEvent) => unknown) => void} */
    const onFinger = (type, act) => {
      const listener = (/** @type {PointerEvent} */ event) => {
        const scale = window.visualViewport?.scale ?? 1;
        const point = { x: event.clientX * scale, y: event.clientY * scale, at: event.timeStamp };
        if (event.pointerType === "touch") act(event.pointerId, point, event);
      };
      addEventListener(type, listener, true);
    };
    onFinger("pointerdown", (id, point) => fingers.land(id, point));
    onFinger("pointermove", (id, point) => {
      if (this.on && fingers.move(id, point, Math.min(innerWidth, innerHeight))) this.#slid();
    });
    onFinger("pointerup", (id, point, { target }) => {
      if (fingers.lift(id, point, this.on && target === settings)) settings.click();
    });
    onFinger("pointercancel", (id, point) => fingers.lift(id, point, false));
    // A touch then makes no click, scroll, zoom, selection, menu or reload.
    for (const type of ["touchstart", "touchmove", "touchend", "contextmenu"]) {
      addEventListener(type, (event) => this.on && event.cancelable && event.preventDefault(), { passive: false });
    }
  }
}
