// A pinch magnifies the page, and shows only a part of it. Stop keeps its place and its size on the screen.

import { element } from "./page.js";

export function followPinch() {
  const view = window.visualViewport;
  if (!view) return;
  const follow = () => place(view);
  for (const type of ["resize", "scroll"]) view.addEventListener(type, follow);
  new ResizeObserver(follow).observe(element("foot"));
  // A Stop that stands beside the rest changes sides with the language.
  new MutationObserver(follow).observe(document.documentElement, { attributeFilter: ["dir"] });
}

/** @param {VisualViewport} view */
function place(view) {
  const [foot, { body }] = [element("foot"), document];
  foot.style.transform = "";
  const page = body.getBoundingClientRect();
  const box = foot.getBoundingClientRect();
  // A phone's own menu or keyboard may also leave less in view than there is of the page.
  const pinched = box.height > 0 && (view.scale > 1.001 || view.height < page.height - 1);
  body.toggleAttribute("data-pinched", pinched);
  if (!pinched) return;
  const scale = Math.min(1 / view.scale, view.height / box.height);
  const left = page.left + view.pageLeft + (box.left - page.left) / view.scale;
  const top = page.top + view.pageTop + view.height - (page.bottom - box.top) * scale;
  foot.style.transform = `translate(${left - box.left}px, ${top - box.top}px) scale(${scale})`;

  // The light keeps clear of Stop, whether that is below it or beside it.
  const main = /** @type {HTMLElement} */ (element("stage").parentElement).getBoundingClientRect();
  const [onRight, onLeft] = [box.left > main.right - 1, box.right < main.left + 1];
  const margins = [
    onRight ? main.right - left : 0,
    onRight || onLeft ? 0 : main.bottom - top,
    onLeft ? left + box.width * scale - main.left : 0,
  ];
  body.style.setProperty("--clear-of-stop", `0 ${margins.map((px) => `${Math.max(px, 0)}px`).join(" ")}`);
}
