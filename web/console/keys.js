// Escape always stops. Space and the arrows act on the set unless the focused control has a use for them.
/** @import {App} from "./main.js" */
import { nudge, QUANTITIES } from "./model/quantities.js";
import { announce, attempt } from "./parts/feedback.js";
import { beingTyped } from "./parts/fields.js";
import { t } from "./words.js";

/** @type {Record<string, 1 | -1 | undefined>} */
const ARROWS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };

/**
 * @param {Element} target
 * @returns {target is HTMLInputElement}
 */
const isNumber = (target) => target.matches("input[inputmode=decimal]");

/** @param {App} app */
export function listenToKeys({ room, transport }) {
  // A button that was merely clicked last must not swallow Space. One reached with Tab keeps its usual keys.
  let tabbing = true;
  addEventListener("pointerdown", () => (tabbing = false), { capture: true });

  /** @param {Element} target */
  function wantsSpace(target) {
    // During a set it takes only the one space of "1.5 Hz", so that a second press stops.
    if (isNumber(target)) return beingTyped(target) && (!room.running || /\d$/.test(target.value));
    if (target.matches("textarea, select, [type=text]")) return true;
    return tabbing && target.matches("button, summary, [type=checkbox], [type=radio]");
  }

  /**
   * @param {Element} target
   * @param {string} key
   */
  function wantsArrows(target, key) {
    if (isNumber(target)) return tabbing || beingTyped(target) || key === "ArrowLeft" || key === "ArrowRight";
    if (target.matches("textarea, select, [type=text], [type=range]")) return true;
    return tabbing && target.matches("[type=radio]");
  }

  /** @param {1 | -1} direction */
  function changeSpeed(direction) {
    const hz = nudge(room.settings.hz, direction, QUANTITIES.hz);
    attempt(room.change({ hz }));
    announce(t("hz", { hz }));
  }

  /** @param {KeyboardEvent} event */
  function pressed(event) {
    const { key, target } = event;
    if (key === "Tab") tabbing = true;
    if (key === "Escape") {
      // A press that ends a set does not also close a dialog, with what was typed in it.
      if (transport.stops || event.repeat) event.preventDefault();
      return transport.stop();
    }
    if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof Element)) return;
    const inDialog = document.querySelector("dialog[open]") !== null;
    const direction = ARROWS[key];
    if (key === " " && !wantsSpace(target) && (!inDialog || transport.stops)) {
      event.preventDefault();
      // Firefox clicks the focused button when Space is released, whatever was done about its press.
      addEventListener("keyup", (release) => release.preventDefault(), { once: true });
      if (!event.repeat) attempt(transport.toggle());
    } else if (direction && !wantsArrows(target, key) && !inDialog) {
      event.preventDefault();
      changeSpeed(direction);
    }
  }
  addEventListener("keydown", pressed, { capture: true });
}
