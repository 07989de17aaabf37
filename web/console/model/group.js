// A group, read as one room with no devices, so that the dock, the keys and the settings serve it as they are.
/** @import {GroupState, Protection} from "#api" */
/** @import {Member, Problem, RoomState} from "./types.js" */
import { call, codeOf } from "./api.js";
import { tally } from "./played.js";
import { Room } from "./room.js";

/** @typedef {{state: GroupState, vault: Protection}} Found */

/**
 * @param {string | null} text from the address
 * @returns {string} "" unless it can be an id
 */
export const groupId = (text) => (text && /^\w{1,40}$/.test(text) ? text : "");

/**
 * @param {string | null} id
 * @returns {Promise<Found | undefined>} nothing if it is gone, or the list of groups is damaged
 */
export async function findGroup(id) {
  if (!groupId(id)) return undefined;
  try {
    const [state, vault] = await Promise.all([call("GET", `/groups/${id}`), call("GET", "/vault")]);
    return { state, vault };
  } catch (error) {
    if (["not_found", "bad_file"].includes(codeOf(error))) return undefined;
    throw error;
  }
}

/** @param {Member} member */
export const inSet = ({ set, status }) => status === "starting" || set?.ended === "";

/**
 * The passes that a person's devices report, or null if they do not.
 * @param {Member} member
 */
export const passesOf = ({ set }) => (set ? tally(set).passes : null);

/**
 * @param {GroupState} group
 * @param {Protection} vault
 * @returns {RoomState & {group: GroupState}}
 */
function asRoom(group, vault) {
  const { id, now_ms, rest_ms, settings, scene, members } = group;
  const taking = members.filter(({ left_out }) => !left_out);
  const here = taking.filter(({ devices }) => devices.some(({ admitted }) => admitted));
  const [furthest] = members.filter(inSet).sort((a, b) => (passesOf(b) ?? 0) - (passesOf(a) ?? 0));
  const [session = null] = members.flatMap((m) => m.session ?? []).sort((a, b) => b.elapsed_ms - a.elapsed_ms);
  /** @type {Partial<RoomState>} */
  const shared = {
    ...{ id, now_ms, rest_ms, settings, scene, vault, session, devices: [], slow_devices: [], max_hz: null },
    recording: vault.keeping !== "nothing",
    // The large button is Stop while anybody plays, even one who is left out and was started alone.
    phase: furthest && group.phase !== "starting" ? "playing" : group.phase,
    set: furthest?.set?.ended === "" ? furthest.set : null,
    blocked: here.every(({ blocked }) => blocked) ? (here[0]?.blocked ?? null) : null,
    // Start is held only if it would be for everybody.
    notices: here.every(({ held }) => held) ? here.flatMap(({ notices }) => notices) : [],
  };
  return { .../** @type {RoomState} */ (shared), group };
}

export class Group extends Room {
  /**
   * @param {Found} found
   * @param {(problem: Problem) => void} refused
   */
  constructor({ state, vault }, refused) {
    super(asRoom(state, vault), refused, {
      route: `/groups/${state.id}`,
      read: (next, besides) => asRoom(next, besides.vault ?? vault),
    });
  }

  get group() {
    return /** @type {ReturnType<typeof asRoom>} */ (this.state).group;
  }

  /** @param {string} id of their room */
  member(id) {
    return this.group.members.find(({ room }) => room === id);
  }
}
