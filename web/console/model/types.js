// The shapes that the API sends; docs/api.md explains each field.

/**
 * @typedef {"left" | "right" | "left2" | "right2"} Zone
 *
 * @typedef {object} Rhythm What a preset holds.
 * @property {number} hz
 * @property {number} duty
 * @property {number} intensity
 * @property {number} balance
 * @property {number} passes
 * @property {number} seconds
 *
 * @typedef {Rhythm & {zones: number}} Settings
 * @typedef {Rhythm & {name: string, scene?: Scene}} Preset
 *
 * @typedef {import("../../play/options.js").Scene} Scene
 * @typedef {"touch" | "sound" | "light"} Kind
 *
 * @typedef {object} Look A page's own word on what it shows and plays.
 * @property {Scene} scene
 * @property {number} aspect
 * @property {Kind[]} declined
 * @property {number} ceiling
 * @property {boolean} asking
 * @property {boolean} music
 * @property {string} naming
 *
 * @typedef {Partial<Record<Zone, number>>} Counts Pulses, for each zone of a set.
 *
 * @typedef {object} SetState
 * @property {number} number
 * @property {number} passes
 * @property {number | null} total_passes
 * @property {number} elapsed_ms
 * @property {number | null} remaining_ms
 * @property {number} position
 * @property {number} share_ms
 * @property {number} pulse_ms
 * @property {boolean} changing
 * @property {string} ended
 * @property {Counts} planned
 * @property {Counts} played
 * @property {Counts} shortened
 * @property {Zone[]} unreported
 * @property {Zone[]} stalled
 * @property {string[]} causes
 *
 * @typedef {object} Session
 * @property {number} elapsed_ms
 * @property {number} length_ms
 * @property {boolean} running
 * @property {boolean} over
 * @property {number} sets
 * @property {string} record
 * @property {string} target
 * @property {number} revision
 *
 * @typedef {object} Device
 * @property {string} id
 * @property {string} name
 * @property {"local" | "page" | "unit"} kind
 * @property {boolean} admitted
 * @property {boolean} connected
 * @property {"waiting" | "needs_tap" | "syncing" | "ready" | "no_output" | "hidden" | "asleep" | "lost"} status
 * @property {Zone[]} zones
 * @property {boolean} auto
 * @property {string[]} outputs
 * @property {boolean} reports
 * @property {string[]} faults
 * @property {Zone[]} lacks
 * @property {number | null} battery
 * @property {number | null} bound_ms
 * @property {number | null} silent_in_ms
 * @property {Kind[] | null} plays
 * @property {Look | null} look
 * @property {boolean} closed
 * @property {boolean} remote
 * @property {string} missed
 *
 * @typedef {object} Notice
 * @property {number} id
 * @property {string} code
 * @property {string} device
 * @property {string} name
 * @property {string} message
 * @property {boolean} holds
 * @property {Zone[]} [zones]
 * @property {string} [cause]
 * @property {string} [why]
 *
 * @typedef {{record: string, ended: string, mid_set: boolean}} LastSession
 * @typedef {{code: string, message: string, field?: string, zones?: Zone[], retry_ms?: number, max_hz?: number}} Problem
 *
 * @typedef {object} RoomState
 * @property {string} id
 * @property {string} name
 * @property {number} now_ms
 * @property {"idle" | "starting" | "playing" | "stopping"} phase
 * @property {Settings} settings
 * @property {Scene | null} scene
 * @property {number} console_session_minutes
 * @property {number} holdover_seconds
 * @property {boolean} recording
 * @property {number | null} max_hz
 * @property {string[]} slow_devices
 * @property {Problem | null} blocked
 * @property {SetState | null} set
 * @property {Session | null} session
 * @property {LastSession | null} last_session
 * @property {number} rest_ms
 * @property {string} visit
 * @property {string[]} filed
 * @property {Device[]} devices
 * @property {Notice[]} notices
 *
 * @typedef {{version: string, owner: boolean, units: boolean, limits: {name_length: number, note_length: number, title_length: number}}} Server
 */

/** In the order of a pass. @type {readonly Zone[]} */
export const ZONES = ["left", "right", "left2", "right2"];

/**
 * @param {Rhythm} from settings or a preset
 * @returns {Rhythm}
 */
export function rhythmOf({ hz, duty, intensity, balance, passes, seconds }) {
  return { hz, duty, intensity, balance, passes, seconds };
}
