// A therapist's clients. To the API a client is a room, and their label its name.
/** @import {RoomState} from "./types.js" */
import { call } from "./api.js";

/** @typedef {import("#api").Client} Client */

/** @returns {Promise<Client[]>} oldest first */
export const listClients = async () => (await call("GET", "/clients")).clients;

/**
 * Those with a label, each with their sessions unless the records are out of reach.
 * @param {string} language
 */
export async function labelledClients(language) {
  /** @type {Client[]} */
  const clients = await call("GET", "/clients?details").then((answer) => answer.clients, listClients);
  const { compare } = new Intl.Collator(language, { numeric: true });
  return clients.filter(({ name }) => name).sort((a, b) => compare(a.name, b.name));
}

/**
 * Unless the address names one, the console opens a session that is under way, or else no client's history.
 * @param {Client[]} clients
 * @param {string | null} wanted
 */
export const clientToOpen = (clients, wanted) =>
  clients.find(({ id }) => id === wanted) ??
  clients.find(({ in_session }) => in_session) ??
  clients.find(({ name }) => !name) ??
  clients[0];

/**
 * @param {string} name
 * @returns {Promise<string>} the id
 */
export const addClient = async (name) => (await call("POST", "/rooms", { name })).id;

/** @returns {Promise<string>} the id of a place to work with no label, which is made if there is none */
export const unlabelled = async () => (await listClients()).find(({ name }) => !name)?.id ?? addClient("");

/**
 * Without what a word processor leaves unseen in a copied word. Joiners stay, since some scripts spell with them.
 * @param {string} typed
 */
export const tidy = (typed) =>
  typed
    .replace(/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g, "")
    .normalize()
    .trim()
    .replace(/\s+/g, " ");

/** @param {string} label */
const folded = (label) => tidy(label).toLowerCase();

/** Letters that Unicode does not split into a plain one and a mark. The server's search has the same. */
const PLAIN = new Map(
  "ł l,ø o,ı i,đ d,ð d,ħ h,ŧ t,ŋ n,ə e,ß ss,æ ae,œ oe,þ th,ς σ,ي ی,ك ک"
    .split(",")
    .map((pair) => [pair[0], pair.slice(2)]),
);

/**
 * So that "js" finds "J. S.", "zoe" finds "Zoë", and "lukasz" finds "Łukasz".
 * @param {string} label
 */
const bare = (label) =>
  tidy(label)
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}\p{P}\p{Cf}\sʼʻ`]/gu, "")
    .replace(/./gu, (letter) => PLAIN.get(letter) ?? letter);

/**
 * @param {Client[]} clients
 * @param {string} label
 */
export const withLabel = (clients, label) => clients.find(({ name }) => name && folded(name) === folded(label));

/**
 * The clients whose labels differ from a name at most in capitals, stops and accents.
 * @template {{name: string}} Named
 * @param {Named[]} clients
 * @param {string} given
 */
export const namesakes = (clients, given) =>
  clients.filter(({ name }) => name && (bare(name) || name) === (bare(given) || given));

/**
 * Twins are clients whose labels differ at most in capitals, stops and accents.
 * @param {Client[]} clients
 * @returns {Map<string, Client>} for the id of each, one of the others
 */
export function twinsAmong(clients) {
  const [first, twins] = [new Map(), new Map()];
  for (const client of clients.filter(({ name }) => name)) {
    const key = bare(client.name) || client.name;
    const twin = first.get(key);
    if (twin) twins.set(client.id, twin).set(twin.id, client);
    else first.set(key, client);
  }
  return twins;
}

/**
 * The clients whose label holds what is typed: the closest first, then whoever is waiting or in a session, then by label.
 * @param {Client[]} clients
 * @param {string} typed
 * @param {string} language
 */
export function findClients(clients, typed, language) {
  const key = bare(typed) ? bare : folded;
  const wanted = key(typed);
  const { compare } = new Intl.Collator(language, { numeric: true });
  /** @param {Client} client */
  function rank({ name, waiting, in_session }) {
    if (wanted) return key(name) === wanted ? 0 : key(name).startsWith(wanted) ? 1 : 2;
    return waiting > 0 ? 0 : in_session ? 1 : 2;
  }
  return clients
    .filter(({ name }) => key(name).includes(wanted))
    .map((client) => ({ client, rank: rank(client) }))
    .sort((a, b) => a.rank - b.rank || compare(a.client.name, b.client.name))
    .map(({ client }) => client);
}

/**
 * Whether a client may be looking at the screen, which must then name no other.
 * @param {RoomState} state
 */
export const isSeeingSomeone = ({ session, devices }) =>
  session !== null || devices.some(({ kind, office }) => kind === "page" && !office);
