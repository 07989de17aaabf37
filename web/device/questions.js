// The checks that only a person can make, one question at a time. The client asks for them, and a set ends them.

import { element, named, say, t } from "./page.js";
import { guard } from "./taps.js";

/** @import { Options } from "../play/options.js" */
/** @import { Player } from "../play/player.js" */
/** @import { Key } from "./page.js" */

export class Questions {
  open = false;

  #player;
  #choose;
  #onChange;

  /**
   * @param {Player} player
   * @param {(changes: Partial<Options>) => void} choose
   * @param {() => void} onChange
   */
  constructor(player, choose, onChange) {
    this.#player = player;
    this.#choose = choose;
    this.#onChange = onChange;
  }

  /** A browser cannot tell whether the headphones are the right way round, or mixed to mono. */
  ears() {
    const result = (/** @type {string} */ topic) => () => this.#ask(topic, { again: () => this.ears(), ok: () => {} });
    this.#player.preview("left");
    this.#ask("ear", {
      "ear.left": () => this.#ask("earsGood", { ok: () => {} }),
      "ear.right": result("earsSwapped"),
      "ear.both": result("earsMono"),
      "ear.none": result("earsSilent"),
    });
  }

  close() {
    this.open = false;
  }

  #felt() {
    this.#player.preview(this.#player.state.zones[0] ?? "left");
    this.#ask("felt", { yes: () => {}, no: () => this.notFelt() });
  }

  /** A browser reports success for a buzz that silent mode has blocked. */
  notFelt() {
    this.#ask("notFelt", {
      useSound: () => {
        const { sound } = this.#player.options;
        this.#choose({ vibration: false, rumble: false, hear: true, sound: sound === "off" ? "auto" : sound });
      },
      again: () => this.#felt(),
    });
  }

  /**
   * @param {string} topic
   * @param {Partial<Record<Key, () => void>>} answers
   */
  #ask(topic, answers) {
    say("question-title", named("ask", topic));
    say("question-detail", named("ask", `${topic}.detail`));
    const buttons = Object.entries(answers).map(([key, act]) => {
      const button = document.createElement("button");
      button.type = "button";
      button.value = key;
      button.textContent = t(/** @type {Key} */ (key));
      button.onclick = () => {
        this.close();
        act();
        this.#onChange();
      };
      return button;
    });
    element("answers").dir = topic === "ear" ? "ltr" : ""; // Left is on the left in every language
    element("answers").replaceChildren(...buttons);
    guard(element("question"));
    this.open = true;
    this.#onChange();
    element("question-title").focus();
  }
}
