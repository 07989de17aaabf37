// The client's own pulsers. Few have any, so their code is fetched only when the settings are opened.

import { element, text } from "./page.js";

/** @import { State } from "../play/player.js" */

export class OwnBuzzers {
  #entry;
  /** @type {import("../shared/buzzers.js").Buzzers | undefined} */
  #buzzers;
  #wanted = false;
  #fetching = false;
  #failures = 0;

  /** @param {() => {code: string, person?: string}} entry */
  constructor(entry) {
    this.#entry = entry;
  }

  /**
   * Only a page that has been admitted has them, since only its Stop ends a set. An office device has no link to give them.
   * @param {State} state
   * @param {boolean} inSettings
   */
  follow({ link, admitted, office, stopping }, inSettings) {
    const offered = admitted && !office;
    const wanted = offered && inSettings && link === "connected";
    if (wanted && !this.#wanted && !this.#buzzers && !this.#fetching) this.#fetch();
    this.#wanted = wanted;
    element("buzzers").hidden = !offered || !this.#buzzers;
    if (!offered && this.#buzzers?.any) this.#buzzers.close();
    this.#buzzers?.follow(stopping);
    this.#buzzers?.speak(text.language);
  }

  async #fetch() {
    this.#fetching = true;
    // A browser remembers an import that failed, and tries again only under another address.
    const file = `../shared/buzzers.js${this.#failures ? `?${this.#failures}` : ""}`;
    try {
      const buzzers = new (await import(new URL(file, import.meta.url).href)).Buzzers(this.#entry);
      await buzzers.speak(text.language);
      this.#buzzers = buzzers;
      element("buzzers").append(buzzers.element);
      element("buzzers").hidden = !this.#wanted;
    } catch {
      this.#failures++; // it is tried again when the settings are next opened
    }
    this.#fetching = false;
  }
}
