// The client's Stop, by button and by key.

import { windowOf } from "../play/sight.js";
import { isComposing } from "../shared/composing.js";

/**
 * @param {HTMLElement} button in the page, or in its floating window
 * @param {() => void} stop
 * @param {() => boolean} running
 * @param {() => boolean} gripped the button then takes no finger; see grip.js
 */
export function setUpStop(button, stop, running, gripped) {
  // It acts as the finger lands: a press that is held or slides never becomes a click.
  let pressedAt = -Infinity;
  button.onpointerdown = (event) => {
    if (gripped() && event.pointerType === "touch") return;
    pressedAt = event.timeStamp;
    stop();
  };
  // Keyboards and screen readers give a click alone.
  button.onclick = (event) => {
    if (event.detail === 0 || event.timeStamp - pressedAt > 1000) stop();
  };

  // A set shows no field for text, so in it Space is Stop's alone. It stays so until it is let go, or it would
  // go on to press the control that has the focus.
  let spaceTaken = false;
  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const pressed = event.type === "keydown" && !event.repeat;
    if (event.key === " " && pressed) spaceTaken = running();
    const taken = event.key === " " && spaceTaken;
    if (taken) event.preventDefault();
    // Between sets, an Escape that drops a word of an input method is not meant as Stop.
    if (pressed && (taken || (event.key === "Escape" && (running() || !isComposing(event))))) stop();
  }
  for (const type of /** @type {const} */ (["keydown", "keyup"])) windowOf(button).addEventListener(type, onKey, true);
}
