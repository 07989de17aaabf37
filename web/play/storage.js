// Web storage that a browser may refuse, as in some private windows. The page then works on, and forgets.

/** @typedef {"localStorage" | "sessionStorage"} Area */

/**
 * @param {Area} area
 * @param {string} name
 * @returns {Record<string, any>}
 */
export function recall(area, name) {
  try {
    return { ...JSON.parse(window[area].getItem(name) ?? "{}") };
  } catch {
    return {};
  }
}

/**
 * @param {Area} area
 * @param {string} name
 * @param {object} value
 */
export function remember(area, name, value) {
  try {
    window[area].setItem(name, JSON.stringify(value));
  } catch {
    // See above.
  }
}

/**
 * @param {Area} area
 * @param {string} start of the names
 */
export function forgetAll(area, start) {
  try {
    for (const name of Object.keys(window[area])) if (name.startsWith(start)) window[area].removeItem(name);
  } catch {
    // Then nothing is there.
  }
}

/**
 * Whether what is remembered there can be recalled. It cannot where storage is missing, refused or full.
 * @param {Area} area
 */
export function canStore(area) {
  const name = "antiphase.probe";
  try {
    window[area].setItem(name, name);
    const kept = window[area].getItem(name) === name;
    window[area].removeItem(name);
    return kept;
  } catch {
    return false;
  }
}
