// Telling the therapist what came of an action.
/** @import {Life} from "../model/life.js" */
import { codeOf, Refusal } from "../model/api.js";
import { problemText, t } from "../words.js";
import { el } from "./dom.js";

/** The polite and the urgent region of each dock, the console's own first. @type {HTMLElement[][]} */
const regions = [];

/**
 * They live in the dock, which no dialog makes inert.
 * @param {Life} life
 */
export function liveRegions(life) {
  const pair = ["polite", "assertive"].map((manner) => el("div", { class: "unseen", "aria-live": manner }));
  regions.push(pair);
  life.atEnd(() => regions.splice(regions.indexOf(pair), 1));
  return pair;
}

const SPOKEN_MS = 5000;

/**
 * Says something to screen readers.
 * @param {string} text
 * @param {boolean} [interrupt]
 */
export function announce(text, interrupt = false) {
  const floating = regions.find(([{ ownerDocument }]) => ownerDocument !== document && ownerDocument.hasFocus());
  const line = (floating ?? regions[0])?.[Number(interrupt)].appendChild(el("p", {}, text));
  setTimeout(() => line?.remove(), SPOKEN_MS);
}

/** Takes back what was said, which may name a client. */
export function forgetSaid() {
  for (const region of regions.flat()) region.replaceChildren();
  failure.text = "";
}

/** Why the last action failed, until it is dismissed, another works, or its cause is gone. The dock shows it. */
export const failure = { text: "", code: "", at: 0 };

/**
 * @param {string} text
 * @param {string} [code] of the refusal
 */
export const fail = (text, code = "") => Object.assign(failure, { text, code, at: performance.now() });

/** @param {unknown} error */
export function explain(error) {
  if (error instanceof Refusal) return problemText(error.problem);
  console.error(error);
  return t("problem.other", { detail: String(error) });
}

/**
 * Waits for an action, and shows the reason if it fails.
 * @param {Promise<unknown>} action
 * @returns {Promise<boolean>} whether it worked
 */
export async function attempt(action) {
  try {
    await action;
    failure.text = "";
    return true;
  } catch (error) {
    fail(explain(error), codeOf(error));
    return false;
  }
}

/**
 * Ignores a press while the last one's work is under way, so that a double click saves nothing twice.
 * @param {() => Promise<unknown>} work
 */
export function once(work) {
  let busy = false;
  return async () => {
    if (busy) return;
    busy = true;
    await work().finally(() => (busy = false));
  };
}
