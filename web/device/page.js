// The page's words and elements, for the modules that fill it.

import en from "../shared/text/device.en.js";
import { screenText } from "../shared/text.js";

/** @typedef {keyof typeof en} Key */

const text = screenText({ en });

export const { t, fill } = text;

/**
 * For a key that is put together from a group and one of its members.
 * @param {string} group
 * @param {string} member
 */
export const named = (group, member) => t(/** @type {Key} */ (`${group}.${member}`));

/** @param {string} id */
export function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * Leaves unchanged text alone, which a screen reader would otherwise say again.
 * @param {string} id
 * @param {string} words
 */
export function say(id, words) {
  if (element(id).textContent !== words) element(id).textContent = words;
}
