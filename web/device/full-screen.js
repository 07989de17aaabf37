// The button for full screen.

import { element } from "./page.js";

export class FullScreen {
  /** The browser would not enter it when last asked. */
  refused = false;

  #byButton = false;
  #onChange;

  /**
   * @param {() => void} onEscape In full screen the browser keeps Escape for itself, and all that the page sees is full
   *   screen ending.
   * @param {() => void} onChange
   */
  constructor(onEscape, onChange) {
    this.#onChange = onChange;
    element("full-screen").onclick = () => this.#toggle();
    document.addEventListener("fullscreenchange", () => {
      if (!this.on && !this.#byButton) onEscape();
      this.#byButton = false;
      onChange();
    });
  }

  get offered() {
    return document.fullscreenEnabled === true; // newer-browsers: undefined hides the button
  }

  get on() {
    return Boolean(document.fullscreenElement); // newer-browsers: the others never enter it
  }

  async #toggle() {
    this.#byButton = this.on;
    try {
      // newer-browsers: the others are not shown the button
      await (this.on ? document.exitFullscreen() : document.documentElement.requestFullscreen());
      this.refused = false;
    } catch {
      this.refused = !this.on;
      this.#byButton = false;
    }
    this.#onChange();
  }
}
