// Floats the light and Stop above other windows, as a wide strip, by Document Picture-in-Picture.

import { element, say, t } from "./page.js";
import { takeReactions } from "./reacting.js";
import { setUpStop } from "./stop.js";

/** @import { Player } from "../play/player.js" */
/** @typedef {{requestWindow(size: {width: number, height: number}): Promise<Window>}} Floater */

const HEIGHT = 170;

export class Strip {
  #player;
  #stop;
  #onChange;
  /** @type {{view: Window, words: HTMLElement, stop: HTMLElement} | undefined} */
  #open;
  #opening = false;
  /** The browser could not, so the page says what to do instead. */
  #advising = false;

  /**
   * @param {Player} player
   * @param {() => void} stop
   * @param {() => void} onChange
   */
  constructor(player, stop, onChange) {
    this.#player = player;
    this.#stop = stop;
    this.#onChange = onChange;
    element("float").onclick = () => this.#toggle();
  }

  get floating() {
    return this.#open !== undefined;
  }

  /**
   * @param {boolean} offered there is light to float
   * @param {string} words what the client must know, since they may not see the page
   */
  show(offered, words) {
    if (!offered) this.#close();
    if (!offered || this.#player.state.running) this.#advising = false;
    element("float").hidden = !offered;
    element("no-float").hidden = !this.#advising;
    say("float", t(this.#open ? "float.back" : "float"));
    if (!this.#open) return;
    const { view, stop } = this.#open;
    const { lang, dir, dataset } = document.documentElement;
    Object.assign(view.document.documentElement, { lang, dir }).dataset.theme = dataset.theme;
    view.document.body.style.setProperty("--backdrop", document.body.style.getPropertyValue("--backdrop"));
    if (stop.textContent !== t("stop")) stop.textContent = t("stop");
    if (this.#open.words.textContent !== words) this.#open.words.textContent = words;
  }

  async #toggle() {
    if (this.#opening) return;
    if (this.#open) this.#close();
    else {
      this.#opening = true;
      const view = await request();
      this.#opening = false;
      this.#advising = !view && !this.#advising;
      if (view) this.#fill(view);
    }
    this.#onChange();
  }

  /** @param {Window} view gets new elements each time, since a window that closes takes their listeners with it */
  #fill(view) {
    const page = view.document;
    /** @type {(parent: HTMLElement, tag: string, members?: object) => HTMLElement} */
    const add = (parent, tag, members) => parent.appendChild(Object.assign(page.createElement(tag), members));
    page.title = document.title;
    for (const sheet of ["../shared/tokens.css", "../shared/base.css", "strip.css"]) {
      add(page.head, "link", { rel: "stylesheet", href: new URL(sheet, import.meta.url).href });
    }
    const main = add(page.body, "main");
    add(main, "h1", { textContent: document.title });
    const stage = add(main, "div", { id: "stage", dir: "ltr" });
    stage.setAttribute("aria-hidden", "true");
    const words = add(main, "p", { id: "words" });
    words.setAttribute("role", "status");
    const stop = add(main, "button", { id: "stop", type: "button" });
    setUpStop(
      stop,
      this.#stop,
      () => this.#player.state.running,
      () => false,
    );
    takeReactions(stop, this.#player);
    view.addEventListener("pagehide", () => {
      if (this.#open?.view !== view) return;
      this.#close();
      this.#onChange();
    });
    this.#open = { view, words, stop };
    this.#player.drawIn(stage);
  }

  #close() {
    const view = this.#open?.view;
    if (!view) return;
    this.#open = undefined;
    this.#player.drawIn(element("stage"));
    view.close();
  }
}

async function request() {
  try {
    const floater = /** @type {{documentPictureInPicture?: Floater}} */ (window).documentPictureInPicture;
    return await floater?.requestWindow({ width: screen.availWidth, height: HEIGHT });
  } catch {
    return undefined;
  }
}
