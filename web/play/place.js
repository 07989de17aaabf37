// What a browser keeps of its place in a room: this tab's across a reload, and each tab's key for a tab opened later.
// An office device keeps its one key for good, and nothing that leads to a client.

import { fingerprint } from "./cue.js";
import { recall, remember } from "./storage.js";

const THIS_TAB = "antiphase.place.v1";
const ALL_TABS = "antiphase.keys.v1";
const OFFICE = "antiphase.office.v1";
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

/** @param {any} stored */
const hasKey = (stored) => typeof stored?.key === "string" && stored.key.length <= 64;

/** @returns {Tab[]} newest first */
function recallTabs() {
  const { tabs } = recall("localStorage", ALL_TABS);
  return Array.isArray(tabs) ? tabs.filter(hasKey) : [];
}

/** @returns {Omit<Tab, "link">[]} one, if this browser is an office device */
const recallOffice = () => [/** @type {Tab} */ (recall("localStorage", OFFICE))].filter(hasKey);

export class Place {
  #code;
  #link;
  /** @type {{key: string, zones: string[], stopping: boolean, ended?: boolean}} */
  held;
  /** The key that is held is the office's. */
  office = false;

  /** @param {string} code from the join link */
  constructor(code) {
    this.#code = code;
    this.#link = linkOf(code);
    const stored = recall("sessionStorage", THIS_TAB);
    const { key, zones, stopping, ended } = stored.code === code ? stored : /** @type {typeof stored} */ ({});
    const officeKey = recallOffice()[0]?.key;
    this.held = {
      key: key || (officeKey ?? ""),
      zones: zones ?? [],
      stopping: stopping === true,
      ended: ended === true,
    };
    this.office = this.held.key === officeKey;
  }

  /** @param {boolean} office whether the device is the office's, by the room's word. `keep` must follow. */
  belong(office) {
    this.office = office;
    if (!office && recallOffice().length > 0) remember("localStorage", OFFICE, {});
    if (!office || !this.#code) return;
    [this.#code, this.#link] = ["", linkOf("")];
    remember("localStorage", ALL_TABS, { tabs: [] });
  }

  /** The keys that other tabs were given for this link, newest first. */
  get earlier() {
    const tabs = recallTabs().filter(({ link }) => link === this.#link);
    const others = [...recallOffice(), ...tabs].filter(({ key }) => key !== this.held.key);
    return others.slice(0, KEYS_OFFERED).map(({ key }) => key);
  }

  /**
   * Whether the tab that held a key left a stop undelivered, so lately that it still stands.
   * @param {string} key
   */
  owesStop(key) {
    const stoppedAt = [...recallOffice(), ...recallTabs()].find((tab) => tab.key === key)?.stoppedAt;
    return stoppedAt !== undefined && Math.abs(Date.now() - stoppedAt) < STOP_OWED_FOR;
  }

  /** @param {Place["held"]} held */
  keep(held) {
    const before = this.held;
    this.held = held;
    remember("sessionStorage", THIS_TAB, { code: this.#code, ...held });
    if (this.office && !this.#code) return this.#keepForOffice(held.stopping !== before.stopping);
    if (held.ended)
      remember("localStorage", ALL_TABS, { tabs: recallTabs().filter(({ link }) => link !== this.#link) });
    if (!held.key || (held.key === before.key && held.stopping === before.stopping && this.#listed())) return;
    const others = recallTabs().filter(({ key }) => key !== held.key && key !== before.key);
    const tab = { link: this.#link, key: held.key, stoppedAt: held.stopping ? Date.now() : undefined };
    remember("localStorage", ALL_TABS, { tabs: [tab, ...others].slice(0, KEYS_KEPT) });
  }

  /** @param {boolean} changed whether a stop has been pressed or confirmed */
  #keepForOffice(changed) {
    const { key, stopping } = this.held;
    if (!changed && recallOffice()[0]?.key === key) return;
    remember("localStorage", OFFICE, { key, stoppedAt: stopping ? Date.now() : undefined });
  }

  #listed() {
    return recallTabs().some(({ key }) => key === this.held.key);
  }
}
