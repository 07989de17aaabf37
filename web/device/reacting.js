// The client's side of the reaction task: their taps and keys, and the words that say which does what.

import { keyAnswers, tapAnswers } from "../play/answers.js";
import { windowOf } from "../play/sight.js";
import { element, named, say } from "./page.js";

/** @import { Player } from "../play/player.js" */

/**
 * @param {HTMLElement} stop the button, in the window that is to take answers
 * @param {Player} player
 */
export function takeReactions(stop, player) {
  const view = windowOf(stop);
  /** @param {Event} event whose time is on its own window's clock */
  function answer(event) {
    if (!player.state.playing || player.state.scene.react === "off") return;
    if (event.type === "keydown") event.preventDefault(); // an arrow would scroll
    player.react(performance.now() - (view.performance.now() - event.timeStamp));
  }
  view.addEventListener("pointerdown", (event) => tapAnswers(event, stop) && answer(event));
  view.addEventListener("keydown", (event) => keyAnswers(event) && answer(event));
}

/** @param {import("../play/options.js").Scene["react"]} kind */
export function showReacting(kind) {
  document.body.toggleAttribute("data-react", kind !== "off");
  element("reacting").hidden = kind === "off";
  if (kind !== "off") say("react-when", named("react", kind));
}
