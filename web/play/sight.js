// Whether what is drawn on a stage can be seen, as far as a page can know.

/** @param {Element} element */
export const windowOf = (element) => element.ownerDocument.defaultView ?? window;

/**
 * Returns the part of an element that is on the screen, after scrolling and pinch zoom. `x` and `y` are its
 * centre in the viewport, and `inset` its distance from the element's edges.
 * @param {HTMLElement} element
 */
export function inView(element) {
  const box = element.getBoundingClientRect();
  const own = windowOf(element);
  const page = own.document.documentElement.getBoundingClientRect();
  const view = own.visualViewport ?? {
    pageLeft: -page.left,
    pageTop: -page.top,
    width: own.innerWidth,
    height: own.innerHeight,
  };
  const [x, y] = [page.left + view.pageLeft, page.top + view.pageTop];
  const beyond = [y - box.top, box.right - x - view.width, box.bottom - y - view.height, x - box.left];
  const [top, right, bottom, left] = beyond.map((px) => Math.max(Math.round(px), 0));
  const [width, height] = [Math.max(box.width - left - right, 0), Math.max(box.height - top - bottom, 0)];
  const inset = `${top}px ${right}px ${bottom}px ${left}px`;
  return { width, height, inset, x: box.left + left + width / 2, y: box.top + top + height / 2 };
}

/**
 * Returns the brightness and the opacity of an element's background or ink, each from 0 to 1.
 * @param {Element} element
 * @param {"backgroundColor" | "color"} [which]
 */
function paintOf(element, which = "backgroundColor") {
  const [r, g, b, alpha = 1] = (getComputedStyle(element)[which].match(/[\d.]+/g) ?? []).map(Number);
  return { light: (0.2 * r + 0.7 * g + 0.1 * b) / 255, alpha };
}

/**
 * Returns the share of an element's contrast that is left by the filters on it and around it.
 * @param {Element | null} element
 * @returns {number}
 */
function unfiltered(element) {
  if (!element) return 1;
  const filters = [...getComputedStyle(element).filter.matchAll(/(?:brightness|contrast|opacity)\(([\d.]+)\)/g)];
  return filters.reduce((left, [, share]) => left * Number(share), unfiltered(element.parentElement));
}

/**
 * A user's style sheet or an extension may have changed either colour, dimmed both, taken the light away or held
 * it still.
 * @param {HTMLElement} light
 * @param {HTMLElement} stage
 */
export function standsOut(light, stage) {
  const { display, visibility, transform } = getComputedStyle(light);
  if (display === "none" || visibility !== getComputedStyle(stage).visibility) return false;
  if (light.style.transform && transform === "none") return false;
  const [own, behind] = [paintOf(light, "color"), paintOf(stage)];
  return own.alpha * Math.abs(own.light - behind.light) * unfiltered(light) > 0.15;
}

/** @param {Element} element */
export function shown(element) {
  let opacity = 1;
  for (let e = /** @type {Element | null} */ (element); e; e = e.parentElement) {
    opacity *= Number(getComputedStyle(e).opacity);
  }
  return opacity > 0.2 && getComputedStyle(element).visibility === "visible";
}

/**
 * Returns what lies over the stage at a point of the viewport and hides it, if anything does.
 * @param {HTMLElement} stage
 * @param {number} x
 * @param {number} y
 */
export function coverAt(stage, x, y) {
  for (let e = stage.ownerDocument.elementFromPoint(x, y); e && !e.contains(stage); e = e.parentElement) {
    const { left, right, top, bottom } = e.getBoundingClientRect(); // a dialog is also hit through its backdrop
    if (x >= left && x <= right && y >= top && y <= bottom && paintOf(e).alpha > 0.8) return e;
  }
  return undefined;
}
