// What a browser keeps for the pulsers that it has on Bluetooth.

import { recall, remember } from "./storage.js";

const HOST = "antiphase.buzzers.host.v1";
const PLACES = "antiphase.buzzers.places.v1";
const PLACES_KEPT = 8;

/** The secret by which pulsers know this browser. Where it cannot be stored, each call makes another. */
export function hostSecret() {
  const { host } = recall("localStorage", HOST);
  if (typeof host === "string" && /^[\w-]{16,64}$/.test(host)) return host;
  const made = crypto.getRandomValues(new Uint8Array(16)).reduce((hex, n) => hex + n.toString(16).padStart(2, "0"), "");
  remember("localStorage", HOST, { host: made });
  return made;
}

/**
 * The key that gives a guest its place back after a reload, or "".
 * @param {string} id the browser's name for the pulser
 */
export function recallKey(id) {
  const key = recall("sessionStorage", PLACES)[id];
  return typeof key === "string" && key.length <= 64 ? key : "";
}

/**
 * @param {string} id
 * @param {string} key
 */
export function rememberKey(id, key) {
  const others = Object.entries(recall("sessionStorage", PLACES)).filter(([each]) => each !== id);
  remember("sessionStorage", PLACES, Object.fromEntries([...others.slice(1 - PLACES_KEPT), [id, key]]));
}
