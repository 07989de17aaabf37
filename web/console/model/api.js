// Calls to the HTTP API, and the token that they carry.
/** @import {Problem} from "./types.js" */
import { recall, remember } from "../../play/storage.js";

const PATIENCE_MS = 8000;
const STORED_AS = "antiphase.console.token.v1";

/**
 * @typedef {{headers?: Record<string, string>, patience?: number, keepalive?: boolean}} Extras
 *   patience is in milliseconds; keepalive lets a request arrive even if the page is closed
 */

/** A call that the server refused, or that did not reach it (code "unreachable"). */
export class Refusal extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.message);
    this.problem = problem;
  }
}

/**
 * @param {unknown} error
 * @returns {string} the API's error code, or "" for any other error
 */
export const codeOf = (error) => (error instanceof Refusal ? error.problem.code : "");

/** A key under which the server stores an entry once, however often it is sent. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(3)).join("-");

// Read once, so that a tab keeps its therapist when another tab signs in as someone else.
let current = String(recall("localStorage", STORED_AS).token ?? "");

export const token = () => current;

/** @param {string} value empty to sign out */
export function useToken(value) {
  current = value;
  remember("localStorage", STORED_AS, { token: value });
}

/** What must happen, if anything, before words about a person are sent to be stored. It may throw a Refusal. */
export const storing = /** @type {{first?: () => Promise<void> | undefined}} */ ({});

/**
 * @param {string} method
 * @param {string} route
 * @param {Record<string, any>} [body]
 */
const storesWords = (method, route, body) =>
  (method === "POST" && /\/(notes|targets|ratings|ask)$|^\/restore/.test(route)) ||
  (method === "PUT" && /\/(phase|closing)$/.test(route)) ||
  (method === "PATCH" && route.includes("/targets/")) ||
  Boolean(body?.save || (body?.name && /^\/rooms(\/[^/]+)?$/.test(route))) ||
  (method === "POST" && /^\/groups\/.*\/admit$/.test(route)) ||
  Boolean(body?.person);

/**
 * @param {string} method
 * @param {string} route under /api/v1
 * @param {object | Blob} [body]
 * @param {Extras} [extras]
 */
export async function request(method, route, body, { headers, patience = PATIENCE_MS, keepalive } = {}) {
  const question = storesWords(method, route, body) && storing.first?.();
  if (question) await question;
  const giveUp = new AbortController();
  setTimeout(() => giveUp.abort(), patience);
  const response = await fetch(`api/v1${route}`, {
    method,
    headers: {
      Authorization: `Bearer ${current}`,
      "Content-Type": "application/json",
      "Antiphase-Zone": String(-new Date().getTimezoneOffset()),
      ...headers,
    },
    body: body instanceof Blob ? body : JSON.stringify(body),
    cache: "no-store",
    keepalive,
    signal: giveUp.signal,
  }).catch(unreachable);
  if (response.ok) return response;
  // A proxy in front of a stopped server answers with a page of its own.
  const refused = response.status === 413 ? () => ({ error: { code: "proxy_limit", message: "" } }) : unreachable;
  const answer = await response.json().catch(refused);
  if (answer?.error?.field === "authorization") unreachable("a proxy took the token away");
  throw answer?.error ? new Refusal(answer.error) : unreachable(response.statusText);
}

/**
 * @param {string} method
 * @param {string} route under /api/v1
 * @param {object | Blob} [body]
 * @param {Extras} [extras]
 * @returns {Promise<any>} the JSON answer, or null if there is none
 */
export async function call(method, route, body, extras) {
  const response = await request(method, route, body, extras);
  return response.status === 204 ? null : response.json().catch(unreachable);
}

/**
 * For a request that works with stimulation only too, and so goes on if that is the answer to the question that it raises.
 * @template Answer
 * @param {() => Promise<Answer>} send
 */
export const evenUnstored = (send) =>
  send().catch((error) => (codeOf(error) === "keeping_nothing" ? send() : Promise.reject(error)));

/**
 * @param {unknown} cause
 * @returns {never}
 */
function unreachable(cause) {
  throw new Refusal({ code: "unreachable", message: String(cause) });
}
