// An input method uses Enter and Escape for the word that it is building.

/**
 * Safari sends the key that confirms a word after the composition has ended, with key code 229.
 * @param {KeyboardEvent} event
 */
export const isComposing = (event) => event.isComposing || event.keyCode === 229;

/**
 * Keeps such an Enter from a field's form or, as a listener that captures on the window, from every form on a page.
 * @param {KeyboardEvent} event
 */
export function confirmOnlyTheWord(event) {
  if (event.key !== "Enter" || !isComposing(event)) return;
  event.stopImmediatePropagation();
  if (!event.isComposing) event.preventDefault();
}
