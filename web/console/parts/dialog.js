// Modal dialogs. The dock moves into the topmost one, so that Stop stays where it always is, and stays usable.
/** @import {Room} from "../model/room.js" */
/** @import {Child} from "./dom.js" */
import { t } from "../words.js";
import { box, button, el, newId } from "./dom.js";
import { icon } from "./icons.js";

function placeDock() {
  const top = [...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body;
  top.append(...document.querySelectorAll(".dock"));
}

/**
 * @param {Room} room
 * @param {{name: string, title: string, draw?: () => void, closed?: () => void}} about draw is called while it is open
 * @param {...Child} content
 * @returns {() => void} closes it
 */
export function openDialog(room, { name, title, draw = () => {}, closed }, ...content) {
  const heading = el("h2", { id: newId(), tabindex: -1, autofocus: true }, title);
  const dismiss = button("round quiet", close, icon("close"));
  dismiss.setAttribute("aria-label", t("close"));
  const body = el("div", { class: "sheet-body stack", tabindex: 0, role: "group", "aria-label": title }, ...content);
  const around = box("around", box("sheet", box("sheet-head", heading, dismiss), body));
  const dialog = el("dialog", { id: name, "aria-labelledby": heading.id }, around);

  let unwatch = () => {};
  function close() {
    if (!dialog.isConnected) return;
    // A value that is still being typed is committed by losing the focus.
    heading.focus();
    unwatch();
    dialog.close();
    placeDock();
    dialog.remove();
    closed?.();
  }
  dialog.addEventListener("close", close);
  around.addEventListener("pointerdown", (event) => event.target === around && close());

  document.body.append(dialog);
  dialog.showModal();
  placeDock();
  unwatch = room.watch(draw);
  return close;
}

/**
 * Asks before something that cannot be undone. The browser's own confirm() would freeze the page, Stop included.
 * @param {Room} room
 * @param {{title: string, text: string, yes: string}} question
 * @returns {Promise<boolean>}
 */
export function confirmed(room, { title, text, yes }) {
  return new Promise((resolve) => {
    const answer = (/** @type {boolean} */ value) => () => {
      resolve(value);
      close();
    };
    const close = openDialog(
      room,
      { name: "confirm", title, closed: () => resolve(false) },
      el("p", {}, text),
      box("actions end", button("", answer(false), t("cancel")), button("stop", answer(true), yes)),
    );
  });
}
