// Which taps and keys answer the reaction task. None of them is Stop's, and none presses a control.

/** In CSS px. A tap this near to Stop may have been meant for it, so it is no answer. */
const CLEAR_OF_STOP = 24;
const CONTROLS = "button, a, input, select, textarea, summary, label, dialog, form";

/**
 * @param {PointerEvent} event
 * @param {Element | null} stop
 */
export function tapAnswers({ target, clientX: x, clientY: y, button }, stop) {
  const box = stop?.getBoundingClientRect();
  const gap = box ? Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom) : Infinity;
  return button === 0 && gap > CLEAR_OF_STOP && !(/** @type {Element} */ (target).closest?.(CONTROLS));
}

/**
 * A letter, a digit or an arrow. Enter is left to the button that has the focus, which may be Stop.
 * @param {KeyboardEvent} event
 */
export function keyAnswers({ code, repeat, ctrlKey, metaKey, altKey, shiftKey, target }) {
  const plain = !(repeat || ctrlKey || metaKey || altKey || shiftKey);
  const typed = /** @type {Element} */ (target).closest?.("input, select, textarea");
  return plain && !typed && /^(Key|Digit|Arrow)/.test(code);
}
