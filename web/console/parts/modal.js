// Makes a <dialog> modal, also in Safari before 15.4, to which it is an element like any other.
/** @import {Life} from "../model/life.js" */

/**
 * @param {Life} life Escape ends it. At its end the dialog is hidden, and gives the focus back.
 * @param {HTMLDialogElement} dialog a child of the body
 * @param {HTMLElement} first takes the focus
 * @returns {void}
 */
export function showModal(life, dialog, first) {
  if (!dialog.showModal) return imitate(life, dialog, first);
  dialog.addEventListener("close", () => life.end());
  dialog.showModal();
  life.atEnd(() => dialog.close());
}

/** @type {typeof showModal} */
function imitate(life, dialog, first) {
  const opener = document.activeElement;
  const onTop = () => [...document.querySelectorAll("dialog[open]")].pop() === dialog;
  life.atEnd(() => {
    dialog.removeAttribute("open");
    if (opener instanceof HTMLElement) opener.focus();
  });
  dialog.setAttribute("role", "dialog");
  dialog.setAttribute("aria-modal", "true");
  dialog.setAttribute("open", "");
  life.listen(window, "keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented || !onTop()) return;
    event.preventDefault();
    life.end();
  });
  life.listen(window, "focusin", () => onTop() && !dialog.contains(document.activeElement) && first.focus());
  first.focus();
}
