// One client's visit: their choices and their consent to light, which the next person to hold the device must not get.
// The room says when a visit ends. So do another link, and an hour out of touch.

import { DEFAULTS, withChanges } from "../play/options.js";
import { linkOf } from "../play/place.js";
import { recall, remember } from "../play/storage.js";

/** @import { Options } from "../play/options.js" */

/** In sessionStorage for this tab, and without the consent in localStorage, for a tab that is opened later. */
const STORED_AS = "antiphase.visit.v3";
/** In ms. */
const LASTS = 3_600_000;
const NOTED_EVERY = 10_000;

/** @param {Options} options */
function personal({ trim: _trim, swapControllers: _swap, ...choices }) {
  return choices;
}

const AT_FIRST = personal({ ...DEFAULTS, sound: "auto", visual: "auto" });

/** @param {Record<string, unknown>} choices unchecked */
const checked = (choices) => personal(withChanges({ ...DEFAULTS, ...AT_FIRST }, choices));

/** @param {number} at in ms since 1970 */
const recent = (at) => Math.abs(Date.now() - at) < LASTS;

export class Visit {
  /** The room's name for it, or "" until the device is admitted. */
  id = "";
  choices = AT_FIRST;

  #link;
  #consent = false;
  /** The room has had its say since the page loaded. */
  #vouched = false;
  /** When the page was last in touch with the room. */
  #at = Date.now();
  #onChange;

  /**
   * @param {string} code from the join link
   * @param {Partial<Options>} inherited the choices to begin with, if none are stored for this visit
   * @param {(ended: boolean) => void} onChange told when the choices or the consent change by no act of the client's
   */
  constructor(code, inherited, onChange) {
    this.#link = linkOf(code);
    this.#onChange = onChange;
    const own = recall("sessionStorage", STORED_AS);
    const shared = recall("localStorage", STORED_AS);
    const stored = [own, shared].find((visit) => this.#stands(visit));
    this.choices = checked({ ...(stored?.choices ?? inherited) });
    if (stored) [this.id, this.#at, this.#consent] = [stored.id, stored.at, stored === own && own.consent === true];
    this.#keep(this.#stands(shared) ? undefined : this.#whole());
  }

  /** The client has accepted the warning about light. */
  get warned() {
    return this.#consent && this.#vouched;
  }

  /**
   * @param {Options} options
   * @param {boolean} [consent] an answer to the warning about light
   */
  choose(options, consent = this.#consent) {
    this.choices = personal(options);
    this.#consent = consent;
    this.#keep(this.#whole());
  }

  /**
   * Takes the room's `visit` message.
   * @param {string} id
   * @param {string} forget a word that is not known ends the visit, which is the safe side
   */
  rename(id, forget) {
    const ended = forget !== "" && forget !== "consent";
    const shared = recall("localStorage", STORED_AS);
    // Another tab may have made newer choices in this visit, or have begun the next already.
    const affected = this.#stands(shared) && (ended ? id === "" || shared.id !== id : shared.id === this.id);
    this.id = id;
    if (forget) this.#consent = false;
    if (ended) this.choices = AT_FIRST;
    this.#keep(affected ? { ...(ended ? this.#whole() : shared), id } : undefined);
    this.#onChange(ended);
  }

  /** An office device has no link, and goes by the room's word alone. */
  forgetLink() {
    this.#link = linkOf("");
    this.#keep(this.#whole());
  }

  /** @param {boolean} vouched the message comes after any that ends the visit */
  heard(vouched) {
    this.expire();
    if (Math.abs(Date.now() - this.#at) > NOTED_EVERY) {
      this.#at = Date.now();
      const shared = recall("localStorage", STORED_AS);
      this.#keep(this.#stands(shared) && shared.id === this.id ? { ...shared, at: this.#at } : undefined);
    }
    if (!vouched || this.#vouched) return;
    this.#vouched = true;
    this.#onChange(false);
  }

  /** Forgets all that is personal if the room has not been heard for too long. */
  expire() {
    if (recent(this.#at)) return;
    [this.#at, this.#consent, this.choices] = [Date.now(), false, AT_FIRST];
    this.#keep(this.#stands(recall("localStorage", STORED_AS)) ? undefined : this.#whole());
    this.#onChange(true);
  }

  /** @param {Record<string, any>} stored */
  #stands({ link, id, at }) {
    return link === this.#link && typeof id === "string" && id.length <= 64 && recent(at);
  }

  #whole() {
    return { link: this.#link, id: this.id, at: this.#at, choices: this.choices };
  }

  /** @param {object | undefined} shared what a later tab is to find, if that changes */
  #keep(shared) {
    remember("sessionStorage", STORED_AS, { ...this.#whole(), consent: this.#consent });
    if (shared) remember("localStorage", STORED_AS, shared);
  }
}
