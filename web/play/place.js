// What a browser keeps of its place in a room: this tab's across a reload, and each tab's key for a tab opened later.

import { fingerprint } from "./cue.js";
import { recall, remember } from "./storage.js";

const THIS_TAB = "antiphase.place.v1";
const ALL_TABS = "antiphase.keys.v1";
const KEYS_KEPT = 12;
/** The protocol's limit. */
const KEYS_OFFERED = 4;
/** For how many ms a closed tab's unconfirmed stop is still owed: the longest holdover. */
const STOP_OWED_FOR = 120_000;

/**
 * @typedef {object} Tab
 * @property {string} link the fingerprint of its join code
 * @property {string} key
 * @property {number} [stoppedAt] when, in ms since 1970, a stop was pressed that the room has not confirmed
 */

/**
 * Returns enough of a join code to tell links apart, and too little to give the code away.
 * @param {string} code
 */
export const linkOf = (code) => fingerprint(code).toString(36);

/** @returns {Tab[]} newest first */
function recallTabs() {
  const { tabs } = recall("localStorage", ALL_TABS);
  return Array.isArray(tabs) ? tabs.filter((tab) => typeof tab?.key === "string" && tab.key.length <= 64) : [];
}

export class Place {
  #code;
  #link;
  /** @type {{key: string, zones: string[], stopping: boolean, ended?: boolean}} */
  held;

  /** @param {string} code from the join link */
  constructor(code) {
    this.#code = code;
    this.#link = linkOf(code);
    const stored = recall("sessionStorage", THIS_TAB);
    const { key, zones, stopping, ended } = stored.code === code ? stored : /** @type {typeof stored} */ ({});
    this.held = { key: key ?? "", zones: zones ?? [], stopping: stopping === true, ended: ended === true };
  }

  /** The keys that other tabs were given for this link, newest first. */
  get earlier() {
    const others = recallTabs().filter(({ link, key }) => link === this.#link && key !== this.held.key);
    return others.slice(0, KEYS_OFFERED).map(({ key }) => key);
  }

  /**
   * Whether the tab that held a key left a stop undelivered, so lately that it still stands.
   * @param {string} key
   */
  owesStop(key) {
    const stoppedAt = recallTabs().find((tab) => tab.key === key)?.stoppedAt;
    return stoppedAt !== undefined && Math.abs(Date.now() - stoppedAt) < STOP_OWED_FOR;
  }

  /** @param {Place["held"]} held */
  keep(held) {
    const before = this.held;
    this.held = held;
    remember("sessionStorage", THIS_TAB, { code: this.#code, ...held });
    if (held.ended)
      remember("localStorage", ALL_TABS, { tabs: recallTabs().filter(({ link }) => link !== this.#link) });
    if (!held.key || (held.key === before.key && held.stopping === before.stopping && this.#listed())) return;
    const others = recallTabs().filter(({ key }) => key !== held.key && key !== before.key);
    const tab = { link: this.#link, key: held.key, stoppedAt: held.stopping ? Date.now() : undefined };
    remember("localStorage", ALL_TABS, { tabs: [tab, ...others].slice(0, KEYS_KEPT) });
  }

  #listed() {
    return recallTabs().some(({ key }) => key === this.held.key);
  }
}
