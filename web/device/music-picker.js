// Lets the client pick a music file, and says what became of it.

import { MAX_MEGABYTES, Music } from "../play/music.js";
import { verbatim } from "../shared/text.js";
import { element, t } from "./page.js";

export class MusicPicker {
  /** @type {"none" | "reading" | "ready" | "too_large" | "unreadable" | "silent"} */
  #state = "none";
  /** The names of the file that was picked last, and of the one that plays. */
  #picked = "";
  #playing = "";
  /** Reading one file may outlast the pick of the next. */
  #reading = new AbortController();
  #player;
  #onChange;

  /**
   * @param {import("../play/player.js").Player} player
   * @param {() => void} onChange
   */
  constructor(player, onChange) {
    this.#player = player;
    this.#onChange = onChange;
    const input = /** @type {HTMLInputElement} */ (element("music-file"));
    for (const id of ["pick-music", "change-music"]) element(id).onclick = () => input.click();
    input.onchange = () => {
      const file = input.files?.[0];
      input.value = ""; // so that the same file can be picked again
      if (file) this.#read(file);
    };
  }

  get ready() {
    return this.#playing !== "";
  }

  get words() {
    const words = t(`music.${this.#state}`, { name: this.#picked, megabytes: MAX_MEGABYTES });
    if (["none", "reading", "ready"].includes(this.#state)) return words;
    return `${words} ${this.ready ? t("music.kept", { name: this.#playing }) : t("music.tone")}`;
  }

  forget() {
    this.#reading.abort();
    this.#playing = "";
    this.#state = "none";
    this.#player.useMusic(undefined);
  }

  /** @param {File} file */
  async #read(file) {
    this.#reading.abort();
    this.#reading = new AbortController();
    const { signal } = this.#reading;
    this.#state = "reading";
    this.#onChange();
    const music = await Music.read(file, signal);
    if (signal.aborted) return;
    this.#picked = verbatim(file.name);
    this.#state = typeof music === "string" ? music : "ready";
    if (typeof music !== "string") {
      this.#playing = this.#picked;
      this.#player.useMusic(music);
    }
    this.#onChange();
  }
}
