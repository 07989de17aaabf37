// Escape always stops, and so does Space unless text is being typed. Between sets Space starts, and Shift with an arrow
// changes the speed, unless the focused control has a use for them. A key that scrolls changes nothing.
/** @import {Desk} from "./main.js" */
/** @import {Life} from "./model/life.js" */
import { isComposing } from "../shared/composing.js";
import { scrollInstead } from "../shared/scroll.js";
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
const takesText = (target) => target.matches(":is(textarea, [type=text], [type=password]):not([readonly])");

/** @param {HTMLInputElement} field */
const isNumber = (field) => field.matches("[inputmode=decimal]");

/**
 * Whether a space would go on with a text. No text begins with one, and a number has only the one of "1.5 Hz".
 * @param {Element} target
 */
function continuesText(target) {
  if (!takesText(target)) return false;
  return isNumber(target) ? beingTyped(target) && /\d$/.test(target.value) : target.value !== "";
}

/**
 * @param {Desk} app
 * @param {Life} life
 * @param {Window} view the console's window, or the floating one
 */
export function listenToKeys({ room, transport }, life, view) {
  // A button that was merely clicked last must not swallow Space. One reached with Tab keeps its usual keys.
  let tabbing = true;
  life.listen(view, "pointerdown", () => (tabbing = false), { capture: true });
  // It lasts from the press of Space to its release, however long that is held.
  let spaceClaimed = false;
  const inDialog = () => view.document.querySelector("dialog[open]") !== null;

  /**
   * Whether Space is for the large button, and not for what has the focus.
   * @param {KeyboardEvent} event
   * @param {Element} target
   */
  function claimsSpace(event, target) {
    // A press just after a set was meant to stop it, too.
    if (transport.stops || transport.resting) return !isComposing(event) && !continuesText(target);
    // The large button would act only on release, by when Stop may have become Start.
    if (target.id === "toggle") return true;
    // Shift and Space is a key that scrolls, so it may stop but not start.
    if (inDialog() || event.shiftKey || target.matches("select")) return false;
    if (takesText(target)) return isNumber(target) && !beingTyped(target);
    return !(tabbing && target.matches("button, summary, [type=checkbox], [type=radio], [type=file]"));
  }

  /** @param {1 | -1} direction */
  function changeSpeed(direction) {
    const hz = nudge(room.settings.hz, direction, QUANTITIES.hz);
    attempt(room.change({ hz }));
    announce(t("hz", { hz }));
  }

  /** @param {KeyboardEvent} event */
  function pressed(event) {
    const { key } = event;
    const target = /** @type {Element} */ (event.target);
    if (key === "Tab") tabbing = true;
    if (key === "Escape") {
      // A press that ends a set, or drops a word of an input method, does not also close a dialog, with what was typed in it.
      if (transport.stops || event.repeat || isComposing(event)) event.preventDefault();
      return transport.stop();
    }
    if (target.nodeType !== Node.ELEMENT_NODE) return; // instanceof knows only this window's elements
    // A held Enter would press a button again and again.
    if (key === "Enter" && event.repeat && target.matches("button")) event.preventDefault();
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const direction = ARROWS[key];
    if (key === " ") {
      if (!event.repeat) spaceClaimed = claimsSpace(event, target);
      if (spaceClaimed) event.preventDefault();
      if (spaceClaimed && !event.repeat) attempt(transport.toggle());
    } else if (direction && event.shiftKey && !inDialog() && !target.matches("textarea, [type=text]")) {
      event.preventDefault();
      if (!event.repeat) changeSpeed(direction);
    } else if (!tabbing && target.matches("[type=radio]")) {
      scrollInstead(event);
    }
  }
  life.listen(view, "keydown", pressed, { capture: true });
  // Firefox clicks the focused button when Space is released, whatever was done about its press.
  life.listen(view, "keyup", (event) => event.key === " " && spaceClaimed && event.preventDefault(), { capture: true });
}
