// Controls that have just appeared or moved take no tap for a moment, since it was meant for what had their place.
// The style sheet keeps them out of every pointer's reach. Keys still work, and Stop is never among them.

/** As long as the two taps of a double tap can lie apart. */
const SETTLE_MS = 500;

/** The last time that each element was settled. @type {WeakMap<Element, object>} */
const turns = new WeakMap();

/** @param {Element} element a button, or what holds the controls */
export function settle(element) {
  const turn = {};
  turns.set(element, turn);
  element.classList.add("settling");
  // The console's own timers may be slowed while it is behind the floating window.
  const view = element.ownerDocument.defaultView ?? window;
  view.setTimeout(() => turns.get(element) === turn && element.classList.remove("settling"), SETTLE_MS);
}

/**
 * @param {Element} list
 * @returns {(rows: string[]) => void} settles the list whenever it is given other rows than last time
 */
export function settleOnChange(list) {
  let shown = "";
  return (rows) => {
    if (shown !== String(rows)) settle(list);
    shown = String(rows);
  };
}
