// Which of the oldest browsers lack a feature, according to MDN's compatibility data.
import { createRequire } from "node:module";

export const data = createRequire(import.meta.url)("@mdn/browser-compat-data");

/** By MDN's names. docs/setup/install.md states the same versions. */
export const OLDEST = { safari_ios: 15, chrome_android: 90, safari: 15, chrome: 90, edge: 90, firefox: 91 };

/** A browser that lacks one of these passes over it, and every page is as usable without. */
const DISPENSABLE = [
  ...["accent-color", "color-scheme", "cursor", "field-sizing", "overscroll-behavior", "resize", "text-wrap"],
  ...["(forced-colors)", "forced-color-adjust"], // such a browser forces no colours
  ":focus-visible", // it draws its own focus ring
  "the event beforeunload", // it leaves without asking, and pagehide stops the set
  ...["the event fullscreenchange", "Document.exitFullscreen"], // it never enters full screen
  "the option preventScroll of HTMLElement.focus",
];

/** @typedef {{line: number, name?: string, message: string}} Finding */

/**
 * @param {object | undefined} feature a node of the data
 * @param {string[]} [prefixes] vendor prefixes under which the code also asks for it
 * @returns {string[]} such as "Safari on iOS 15"
 */
function lacking(feature, prefixes = []) {
  const version = (text) => Number.parseFloat(String(text).replace("≤", ""));
  return Object.entries(OLDEST)
    .filter(([browser, oldest]) => {
      const gives = (way) =>
        version(way.version_added) <= oldest &&
        !(version(way.version_removed) <= oldest) &&
        !way.flags &&
        !way.alternative_name &&
        (!way.prefix || prefixes.includes(way.prefix));
      const ways = feature?.__compat?.support[browser];
      return ways && ![ways].flat().some(gives);
    })
    .map(([browser, oldest]) => `${data.browsers[browser].name} ${oldest}`);
}

/**
 * @param {number} line
 * @param {string} name
 * @param {object | undefined} feature
 * @param {object} [context]
 * @param {string[]} [context.prefixes]
 * @param {object} [context.within] what it is part of; a browser that lacks all of that is named there, not here
 * @returns {Finding[]} one, or none
 */
export function judge(line, name, feature, { prefixes, within } = {}) {
  const browsers = lacking(feature, prefixes).filter((browser) => !lacking(within, prefixes).includes(browser));
  if (browsers.length === 0 || DISPENSABLE.includes(name.split(": ")[0])) return [];
  return [{ line, name, message: `${name} is missing in ${browsers.join(", ")}` }];
}

/** Follows names through the data, whatever the code has called its own things. */
export const lookUp = (node, ...names) =>
  names.reduce((at, name) => (at && Object.hasOwn(at, name) ? at[name] : undefined), node);
