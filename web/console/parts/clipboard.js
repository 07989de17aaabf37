import { t } from "../words.js";
import { box, button, el, setText } from "./dom.js";
import { textField } from "./fields.js";

/**
 * Copies what a field holds. If the browser refuses, it is left selected.
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @returns {Promise<boolean>} whether it was copied
 */
export async function copyFrom(field) {
  field.focus();
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // The clipboard interface needs HTTPS. Without it this is still within the click, as the older command must be.
    return copySelection();
  }
}

/**
 * @param {string} text
 * @returns {Promise<boolean>} whether it was copied
 */
export async function copyText(text) {
  const before = document.activeElement;
  const field = document.body.appendChild(el("textarea", { class: "copying", readonly: true, tabindex: -1 }, text));
  const copied = await copyFrom(field);
  const stillThere = document.activeElement === field;
  field.remove();
  if (stillThere && before instanceof HTMLElement) before.focus({ preventScroll: true });
  return copied;
}

function copySelection() {
  try {
    return document.execCommand("copy");
  } catch {
    return false;
  }
}

/**
 * Text to pass on, with its Copy button and a line that says how that went.
 * @param {string} label
 * @param {string} name
 */
export function copyField(label, name) {
  const { element, input } = textField(label, { readonly: true, name });
  const outcome = el("p", { class: "hint", role: "status" });
  const copy = async () => setText(outcome, t((await copyFrom(input)) ? "add.copied" : "add.copyByHand"));
  const copier = button("copy", copy, t("add.copy"));
  element.append(box("joined", input, copier), outcome);
  return { element, input, copier, outcome };
}
