// Whether the cause of a refusal is gone, going by the room's state.
/** @import {RoomState} from "./types.js" */

/** @typedef {{state: RoomState, running: boolean}} Now */

/** @type {Record<string, ((now: Now) => unknown) | undefined>} */
const LASTS_WHILE = {
  zone_empty: ({ state }) => state.blocked?.code === "zone_empty",
  not_silent: ({ state }) => state.blocked?.code === "not_silent",
  too_slow: ({ state, running }) => running || state.blocked?.code === "too_slow",
  session_over: ({ state }) => state.session?.over,
  set_running: ({ running }) => running,
  not_ready: ({ state }) => state.devices.some(({ admitted, status }) => admitted && status !== "ready"),
  recording_off: ({ state }) => !state.recording,
  record_open: ({ state }) => state.session,
  held: ({ state }) => state.notices.some(({ holds }) => holds),
  resting: ({ state }) => state.rest_ms > 0,
  no_set: () => false,
  too_fast: () => false,
};

/**
 * A refusal whose cause the state does not show, such as a command that was lost, is never cured.
 * @param {string} code
 * @param {Now} now
 */
export const cured = (code, now) => !(LASTS_WHILE[code] ?? (() => true))(now);
