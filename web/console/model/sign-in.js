// Signing in by the address: with a token, or with a ticket that gives one once.
import { canStore, recall, remember } from "../../play/storage.js";
import { call, codeOf, token, useToken } from "./api.js";
import { pause } from "./room.js";

const STORED_AS = "antiphase.console.screen.v1";
const RETRY_MS = 2000;

let second = recall("localStorage", STORED_AS).second === true;

/** Whether the server runs where this browser does. */
export const onThisComputer = /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/.test(location.hostname);

/** Whether this browser was signed in as a second screen, which plays only when it is asked to. */
export const isSecondScreen = () => second;

/** Loads the console anew. Where nothing can be stored, the token is handed over for that load alone. */
export function reload() {
  if (!canStore("localStorage")) history.replaceState({ token: token(), second }, "");
  location.reload();
}

/**
 * Moves the token or ticket out of the address bar, where a shared screen or a bookmark would show it.
 * @param {() => void} waiting is called while the server cannot be reached
 * @returns {Promise<boolean>} whether a ticket was refused
 */
export async function signInByAddress(waiting) {
  if (history.state?.token) {
    useToken(history.state.token);
    second = history.state.second;
    history.replaceState(null, "");
  }
  const fragment = new URLSearchParams(location.hash.slice(1));
  const [carried, ticket, screen] = ["token", "ticket", "screen"].map((name) => {
    const value = fragment.get(name);
    fragment.delete(name);
    return value;
  });
  if (!carried && !ticket) return false;
  history.replaceState(null, "", `#${fragment}`);
  const given = carried || (await redeem(ticket ?? "", waiting));
  if (!given) return true;
  useToken(given);
  second = screen === "second";
  remember("localStorage", STORED_AS, { second });
  return false;
}

/**
 * @param {string} ticket
 * @param {() => void} waiting
 * @returns {Promise<string>} the token, or "" if the ticket is refused
 */
async function redeem(ticket, waiting) {
  if (!/^[\w-]{1,200}$/.test(ticket)) return "";
  for (;;) {
    try {
      return (await call("POST", `/sign-in/${ticket}`)).token;
    } catch (error) {
      if (codeOf(error) !== "unreachable") return "";
      waiting();
      await pause(RETRY_MS);
    }
  }
}
