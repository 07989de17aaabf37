// Chooses the one thing that the screen says.

/** @import { State } from "../play/player.js" */

/**
 * @param {State} state
 * @param {{tapped: boolean, stopped: boolean, justStopped: boolean}} user stopped lasts from the user's stop until the
 *   next set; justStopped for as long as a healthy link may take to have it shown on a console
 * @param {string} cause why the link is down, if that is known
 * @returns {string} a member of the "status" group of the screen text
 */
export function statusOf(state, { tapped, stopped, justStopped }, cause) {
  if (state.link === "refused") {
    if (["removed", "ended", "replaced", "version"].includes(state.refusal)) return state.refusal;
    if (state.office && state.refusal === "bad_link") return "unknown";
    return location.hash.length > 1 ? "bad_link" : "no_code";
  }
  if (state.stopping) return justStopped ? "stoppedHere" : "stopping";
  const running = state.running && state.admitted && !stopped;
  if (cause && !state.playing) return cause;
  if (state.over && !state.running && state.link === "connected") return "over";
  if (!tapped && !stopped) return running ? "untapped" : "welcome";
  if (state.lacks.length > 0 && state.link === "connected" && !stopped) return lackOf(state);
  if (state.playing) return "playing";
  if (state.refusal === "full") return "full";
  if (state.link === "lost") return "lost";
  if (state.link !== "connected") return "connecting";
  if (stopped) return state.told ? "stopped" : justStopped ? "stoppedHere" : "untold";
  if (!state.admitted) return "waiting";
  if (!state.checked) return "checking";
  if (running) return state.zones.length > 0 ? "playing" : "aside";
  if (state.zones.length === 0) return "noZone";
  return "idle";
}

/**
 * Says why a zone has no output. What the therapist has left off, the client cannot turn on.
 * @param {State} state
 */
function lackOf(state) {
  const { directed, wanted } = state;
  const trouble = troubleOf(state);
  const nothingElse = directed && (wanted.sound === "off" || wanted.volume === 0) && wanted.visual === "off";
  return nothingElse && (trouble ?? "one_motor") === "one_motor" ? "nothingChosen" : (trouble ?? "noOutput");
}

/**
 * Returns the fault that the client can best do something about.
 * @param {State} state
 */
export const troubleOf = ({ faults }) => faults.find((fault) => fault !== "one_motor") ?? faults[0];
