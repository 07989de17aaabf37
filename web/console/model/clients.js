// A therapist's clients. To the API a client is a room, and their label its name.
/** @import {RoomState} from "./types.js" */
import { call } from "./api.js";

/** @typedef {import("#api").Client} Client */

/** @returns {Promise<Client[]>} oldest first */
export const listClients = async () => (await call("GET", "/clients")).clients;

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
 * @param {RoomState} like passes on the choices that are the practice's more than the client's
 * @returns {Promise<string>} the id
 */
export async function addClient(name, { recording, holdover_seconds }) {
  return (await call("POST", "/rooms", { name, recording, holdover_seconds })).id;
}

/**
 * @param {RoomState} like as for addClient
 * @returns {Promise<string>} the id of a place to work with no label, which is made if there is none
 */
export async function unlabelled(like) {
  return (await listClients()).find(({ name }) => !name)?.id ?? addClient("", like);
}

/** @param {string} typed */
export const tidy = (typed) => typed.normalize().trim().replace(/\s+/g, " ");

/** @param {string} label */
const folded = (label) => tidy(label).toLowerCase();

/**
 * So that "js" finds "J. S.", and "zoe" finds "Zoë".
 * @param {string} label
 */
const bare = (label) =>
  folded(label)
    .normalize("NFKD")
    .replace(/[\p{M}\p{P}\s]/gu, "");

/**
 * @param {Client[]} clients
 * @param {string} label
 */
export const withLabel = (clients, label) => clients.find(({ name }) => name && folded(name) === folded(label));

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
  session !== null || devices.some(({ kind }) => kind === "page");
