// What the therapist asks on this screen: a name at a group's link, and a rating of distress between sets.

import { confirmOnlyTheWord } from "../shared/composing.js";
import { distressChoices } from "../shared/distress.js";
import { element, named, say, t, text } from "./page.js";
import { guard } from "./taps.js";

/** @import { Player } from "../play/player.js" */

export class Asked {
  /** The one that was given here. @type {string | undefined} */
  name;

  #player;
  /** The question that the form has been built for, and in which language. */
  #built = "";
  /** The question that was on the screen when Stop was pressed. */
  #aside = "";
  /** @type {number | undefined} */
  #chosen;

  /** @param {Player} player */
  constructor(player) {
    this.#player = player;
    const name = /** @type {HTMLInputElement} */ (element("person"));
    element("naming").onsubmit = (event) => {
      event.preventDefault();
      this.name = name.value.trim();
      player.giveName(this.name);
      name.value = "";
    };
    name.addEventListener("keydown", confirmOnlyTheWord);
    element("rating-send").onclick = () => this.#chosen !== undefined && player.answer(this.#chosen);
    element("rating-skip").onclick = () => player.answer(null);
  }

  /** The view that it needs, or "". */
  get view() {
    const { link, running, stopping, needsName, question } = this.#player.state;
    if (link !== "connected" || running || stopping) return "";
    if (needsName) return "naming";
    return question && question.id !== this.#aside ? "rating" : "";
  }

  /** Whoever presses Stop must see what came of it, and is not asked that question again. */
  putAside() {
    this.#aside = this.#player.state.question?.id ?? "";
  }

  /** Each question begins with nothing chosen, and leaves no answer behind. */
  draw() {
    const { question, needsName } = this.#player.state;
    // A name that was begun and not sent is not for whoever holds the device next.
    if (!needsName) /** @type {HTMLFormElement} */ (element("naming")).reset();
    const wanted = question ? `${question.id} ${text.language}` : "";
    if (wanted === this.#built) return;
    this.#built = wanted;
    this.#choose(undefined);
    if (!question) return element("rating-choices").replaceChildren();
    const scale = question.scale === "faces" ? "faces" : "numbers";
    const name = (/** @type {number} */ value) =>
      scale === "faces" ? named("face", String(value)) : t("number", { value });
    say("rating-title", named("rating", scale));
    say("rating-detail", named("rating", `${scale}.detail`));
    element("rating-choices").replaceChildren(distressChoices(scale, name, (value) => this.#choose(value)));
    guard(element("rating"));
  }

  /** @param {number | undefined} value */
  #choose(value) {
    this.#chosen = value;
    element("rating-send").setAttribute("aria-disabled", String(value === undefined));
  }
}
