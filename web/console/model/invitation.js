// The join link as it works now, and the tunnel that it may lead through.
/** @import {Link} from "../dialogs/networks.js" */
/** @import {Life} from "./life.js" */
/** @import {Room} from "./room.js" */
import { call } from "./api.js";

/**
 * @typedef {import("#api").Host} Host
 * @typedef {import("#api").Tunnel} Tunnel
 */

/** @type {Tunnel} */
const OFF = {
  state: "off",
  chosen: { host: "", port: 0, url: "" },
  url: "",
  previous_url: "",
  cause: "",
  message: "",
  public_key: "",
  offered_fingerprint: "",
  random: false,
  caa: "",
};
const CHECK_MS = 3000;

export class Invitation {
  /** @type {Link | null} */
  #link = null;
  #room;
  /** The network that the therapist chose, of this computer's several. */
  #address = "";
  /** This computer's address in the last link that led over the local network. */
  #local = "";
  /** The address in links that were sent, while this computer no longer has it. */
  #lost = "";
  /** The tunnel's address when the therapist last took note of a change. */
  #noted = "";
  #asked = 0;
  #showing = false;

  /** @param {Room} room */
  constructor(room) {
    this.#room = room;
    let through = "";
    // A failed check is repeated, and the room's alert names the outage.
    const check = () => this.refresh().catch(() => {});
    /** @type {string[]} */
    let present = [];
    room.watch(room.life, () => {
      // Whoever arrives has the link as it is now.
      const pages = room.state.devices.filter(({ kind, connected, office }) => kind === "page" && connected && !office);
      const arrived = pages.filter(({ id }) => !present.includes(id));
      present = pages.map(({ id }) => id);
      if (arrived.some(({ remote }) => remote)) this.#noted = this.tunnel.url;
      if (arrived.some(({ remote }) => !remote)) this.#lost = "";
      if (through === this.tunnel.url) return;
      through = this.tunnel.url;
      if (this.#link) check();
    });
    // A link that was shown may have been sent, so it stays under watch. But asking for an expired one replaces it.
    room.life.every(
      CHECK_MS,
      () => (this.#showing || (this.#link && !this.#link.expires)) && room.connected && check(),
    );
  }

  get tunnel() {
    return this.#room.besides.tunnel ?? OFF;
  }

  /** The link, unless it is in doubt. */
  get link() {
    const link = this.#link;
    const { state, url } = this.tunnel;
    const current = link?.tunnel ? link.url.startsWith(`${url}/`) && url !== "" : state === "off" || state === "failed";
    return current && this.#room.connected ? link : null;
  }

  /** Whether links that were sent earlier lead nowhere now. */
  get moved() {
    const { url, previous_url } = this.tunnel;
    return url ? previous_url !== "" && url !== this.#noted : this.#lost !== "";
  }

  takeNote() {
    this.#lost = "";
    this.#noted = this.tunnel.url || this.#noted;
    this.#room.redraw();
  }

  /** @param {Life} life of the view that shows the link */
  show(life) {
    this.#showing = true;
    this.#link = null;
    life.atEnd(() => {
      this.#showing = false;
      this.takeNote();
    });
  }

  /** @param {string} address */
  chooseNetwork(address) {
    this.#address = address;
    this.#local = "";
    return this.refresh();
  }

  async refresh() {
    const turn = ++this.#asked;
    const usual = () => this.#room.call("GET", "/link");
    const chosen = () => this.#room.call("GET", `/link?address=${encodeURIComponent(this.#address)}`).catch(usual);
    /** @type {Link} */
    const link = await (this.#address && !this.tunnel.url ? chosen() : usual());
    if (turn !== this.#asked) return;
    this.#link = link;
    if (!link.tunnel && link.reachable) {
      // An address that is only no longer the likeliest still works.
      const works = (/** @type {string} */ old) => [link, ...link.addresses].some(({ address }) => address === old);
      const sent = this.#lost || this.#local;
      this.#lost = works(sent) ? "" : sent;
      this.#local = link.address;
    }
    this.#room.redraw();
  }

  async replace() {
    await this.#room.call("POST", "/link");
    await this.refresh();
  }

  /**
   * @param {Host} host
   * @param {string} [trust] the fingerprint of a changed key that is to be taken
   */
  open(host, trust) {
    return this.#switch("PUT", { ...host, trust });
  }

  close() {
    return this.#switch("DELETE");
  }

  /**
   * @param {string} method
   * @param {object} [body]
   */
  async #switch(method, body) {
    const tunnel = await call(method, "/tunnel", body);
    this.#room.besides = { ...this.#room.besides, tunnel };
    this.#room.redraw();
  }
}
