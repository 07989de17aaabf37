// The shapes that the API sends, generated from Go's by `npm run typecheck`. docs/programmers/api.md explains each field.

/**
 * @typedef {import("#api").Counts} Counts
 * @typedef {import("#api").Device} Device
 * @typedef {import("#api").Kind} Kind
 * @typedef {import("#api").LastSession} LastSession
 * @typedef {import("#api").Look} Look
 * @typedef {import("#api").Member} Member
 * @typedef {import("#api").Notice} Notice
 * @typedef {import("#api").Preset} Preset
 * @typedef {import("#api").Problem} Problem
 * @typedef {import("#api").RoomState} RoomState
 * @typedef {import("#api").Scene} Scene
 * @typedef {import("#api").Server} Server
 * @typedef {import("#api").Session} Session
 * @typedef {import("#api").SetState} SetState
 * @typedef {import("#api").Settings} Settings
 * @typedef {import("#api").Zone} Zone
 * @typedef {Omit<Settings, "zones" | "kind">} Rhythm what a preset holds
 */

/** In the order of a pass. @type {Readonly<import("#api").Zones>} */
export const ZONES = ["left", "right", "left2", "right2"];

/**
 * @param {Rhythm} from settings or a preset
 * @returns {Rhythm}
 */
export function rhythmOf({ hz, duty, intensity, balance, passes, seconds }) {
  return { hz, duty, intensity, balance, passes, seconds };
}
