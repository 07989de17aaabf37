// The client's Stop, by button and by key.

import { element } from "./page.js";

/**
 * @param {() => void} stop
 * @param {() => boolean} running
 * @param {() => boolean} gripped the button then takes no finger; see grip.js
 */
export function setUpStop(stop, running, gripped) {
  // It acts as the finger lands: a press that is held or slides never becomes a click.
  const button = element("stop");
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
    if (pressed && (taken || event.key === "Escape")) stop();
  }
  for (const type of /** @type {const} */ (["keydown", "keyup"])) addEventListener(type, onKey, true);
}
