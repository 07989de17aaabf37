// What the devices report that the client got, and what they can give.
/** @import {Counts, Device, RoomState, SetState, Settings, Zone} from "./types.js" */
import { ZONES } from "./types.js";

// The link's limit wavers by a step, which must not bring its alert back.
const SPEED_STEP = 0.051;

/**
 * How strong a zone's pulses are set to be, from 0 to 1.
 * @param {Pick<Settings, "intensity" | "balance">} settings
 * @param {Zone} zone
 */
export function strengthOf({ intensity, balance }, zone) {
  const weakening = Math.max(ZONES.indexOf(zone) % 2 === 0 ? balance : -balance, 0) / 100;
  return (intensity / 100) * (1 - weakening);
}

/**
 * Adds up the zones that report. A pass counts once each of them has played it; `passes` is null if none reports.
 * @param {SetState} set
 * @param {Settings} [settings] of a running set, so that a side which is turned off does not hold the count up
 */
export function tally(set, settings) {
  const reported = ZONES.filter((zone) => zone in set.planned && !set.unreported.includes(zone));
  const sum = (/** @type {Counts} */ counts) => reported.reduce((total, zone) => total + (counts[zone] ?? 0), 0);
  const wanted = reported.filter((zone) => !settings || strengthOf(settings, zone) > 0);
  const counts = (wanted.length > 0 ? wanted : reported).map((zone) => set.played[zone] ?? 0);
  const [planned, played] = [sum(set.planned), sum(set.played)];
  return {
    passes: counts.length > 0 ? Math.min(...counts) : null,
    planned,
    played,
    shortened: sum(set.shortened),
    // A stop takes time to reach the room, and what falls due meanwhile is not missed.
    missing: played < planned && (set.ended === "completed" || set.causes.length > 0),
  };
}

/**
 * A pass counts once its last pulse was due, as in the report. The room's own count waits for the pause after that pulse.
 * @param {SetState} set
 */
export function plannedPasses({ passes, planned }) {
  const due = Object.values(planned);
  return due.length > 1 ? Math.max(passes, Math.min(...due)) : passes;
}

/** Lights a zone's lamp once for each pulse that is reported there, in that zone's next turn. */
export class Blinks {
  #set = 0;
  #turn = -1;
  #shown = 0;
  #lit = false;

  /**
   * @param {number} set its number
   * @param {number} turn
   * @param {number} played
   */
  lit(set, turn, played) {
    if (set !== this.#set || turn < this.#turn || played < this.#shown) this.#shown = 0;
    else if (turn === this.#turn) return this.#lit;
    [this.#set, this.#turn, this.#lit] = [set, turn, played > this.#shown];
    // One is kept in hand, which evens out reports that come now before and now after the turn.
    if (this.#lit) this.#shown = Math.max(this.#shown + 1, played - 1);
    return this.#lit;
  }
}

/**
 * Returns why an output of a device does not work, or "". One motor is the reason only if there is no other.
 * @param {Device} device
 */
export function faultOf({ kind, faults, lacks }) {
  // The press that starts a set also lets this computer sound.
  const real = faults.filter((fault) => !(kind === "local" && fault === "sound_blocked" && lacks.length === 0));
  return real.find((fault) => fault !== "one_motor") ?? real[0] ?? (lacks.length > 0 ? "turned_off" : "");
}

/**
 * Returns the devices whose links cannot carry the speed that is set.
 * @param {RoomState} state
 */
export function tooSlow({ blocked, max_hz, slow_devices, settings, devices }) {
  const over = blocked?.code === "too_slow" || (max_hz !== null && settings.hz > max_hz + SPEED_STEP);
  return over ? devices.filter(({ id }) => slow_devices.includes(id)) : [];
}

/**
 * Returns the passes or seconds that the running set has been extended to, or 0 if it is as long as its settings say.
 * @param {Pick<RoomState, "set" | "settings">} state
 */
export function extendedTo({ set, settings: { passes, seconds, zones } }) {
  if (!set || set.total_passes === null || set.remaining_ms === null) return 0;
  if (passes) return set.total_passes > passes ? set.total_passes : 0;
  // A timed set runs on to the end of a pass in any case.
  const length = set.elapsed_ms + set.remaining_ms;
  return length > (seconds + 1) * 1000 + zones * set.share_ms ? Math.round(length / 1000) : 0;
}

/**
 * Returns what keeps a device from playing now, or "". A lost connection is only what is left when nothing else explains it.
 * @param {Device} device
 * @param {{state: string}} tunnel
 */
export function whyAway({ kind, status, closed, remote }, tunnel) {
  if (status === "needs_tap") return kind === "pulser" ? "partner" : status; // it has nothing to tap
  if (status !== "lost" && status !== "asleep") return "";
  if (closed) return "closed";
  return remote && tunnel.state !== "open" ? "tunnel" : status;
}
