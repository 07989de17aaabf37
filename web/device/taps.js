// Keeps a tap or key that was meant for one screen from answering the next. Stop is never guarded.

/** For how many ms something new takes no taps: longer than a double tap, and shorter than reading it. */
const TOO_SOON = 400;
/** A click follows the end of its press within this many ms. One that does not comes from a screen reader. */
const CLICK_WITHIN = 350;

/** When each guarded element appeared. @type {Map<Element, number>} */
const appeared = new Map();
let press = { began: -Infinity, ended: -Infinity };

/** @param {Element} element one that has just appeared, or now asks something else */
export function guard(element) {
  const at = performance.now();
  appeared.set(element, at);
  element.toggleAttribute("data-new", true); // the styles then let pointers pass through it
  setTimeout(() => appeared.get(element) === at && element.removeAttribute("data-new"), TOO_SOON);
}

/** A press counts from when it began, however long it is held or the page is held up. */
export function setUpGuards() {
  /** @param {Event} event */
  const begin = (event) => {
    if (!(event instanceof KeyboardEvent && event.repeat)) press = { began: event.timeStamp, ended: Infinity };
  };
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, begin, true);
  for (const type of ["pointerup", "pointercancel", "keyup", "blur"]) {
    // An element's blur is no end of a press, but the window's is: the release will not be seen.
    addEventListener(type, ({ timeStamp }) => (press.ended = Math.min(press.ended, timeStamp)), type !== "blur");
  }
  addEventListener("click", refuseIfEarly, true);
}

/** @param {MouseEvent} event */
function refuseIfEarly(event) {
  const began = event.timeStamp - press.ended < CLICK_WITHIN ? press.began : event.timeStamp;
  const early = [...appeared].some(([element, at]) => began < at + TOO_SOON && event.composedPath().includes(element));
  if (!event.isTrusted || !early) return;
  event.preventDefault();
  event.stopPropagation();
}
