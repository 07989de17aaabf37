// What follows from the scene, and from the pages' own word on what they show and play.
/** @import {Device, Kind, RoomState, Scene} from "./types.js" */
import { QUANTITIES } from "./quantities.js";

/** @type {Record<Kind, string[]>} */
const OUTPUTS = /** @satisfies {import("#api").Outputs} */ ({
  touch: ["vibration", "rumble"],
  sound: ["sound"],
  light: ["dot", "bar", "glow"],
});

export const KINDS = /** @type {const} */ (["touch", "sound", "light"]);

/**
 * Units and pulsers have a motor and no page, and so no scene or wishes.
 * @param {Device["kind"]} kind
 */
export const isBrowser = (kind) => kind === "page" || kind === "local";

/**
 * The kinds that a device is told to play, or else those that it does play or is asking its user for.
 * @param {Device} device
 */
export const kindsOf = ({ plays, outputs, look }) =>
  plays ??
  KINDS.filter((kind) => OUTPUTS[kind].some((name) => outputs.includes(name)) || (kind === "light" && look?.asking));

/**
 * The device whose screen the client looks at. A page comes before the console's computer.
 * @param {Pick<RoomState, "devices">} state
 */
export function onlooker({ devices }) {
  const showing = devices.filter(
    ({ admitted, connected, zones, look }) =>
      admitted && connected && zones.length > 0 && look && look.scene.visual !== "off" && !look.asking,
  );
  return showing.find(({ kind }) => kind === "page") ?? showing[0];
}

/**
 * The slowest and the fastest that Vary can make a speed, as the room limits them.
 * @param {number} hz
 * @param {number} vary percent
 * @param {number | null} linkLimit
 */
export function speedRange(hz, vary, linkLimit) {
  const { min, max } = QUANTITIES.hz;
  return {
    from: Math.max(hz * (1 - vary / 100), min),
    to: Math.min(hz * (1 + vary / 100), max, Math.max(linkLimit ?? max, hz)),
  };
}

/**
 * The outputs that a device plays, with its sound and its light named as its page has them.
 * @param {Device} device
 */
export function playing({ outputs, look }) {
  const { sound = "off", visual = "off" } = look?.scene ?? {};
  return outputs.map((output) => {
    if (output === "sound" && sound !== "off") return `sound.${sound}`;
    return OUTPUTS.light.includes(output) && visual !== "off" ? visual : output;
  });
}

/**
 * Whether a choice that was made for one device, or on it, keeps it from playing a scene as that is set.
 * @param {Device} device
 * @param {Scene} scene
 * @param {number} zoneCount
 */
export function overrides({ kind, admitted, status, zones, plays, look }, scene, zoneCount) {
  if (!isBrowser(kind) || !admitted || zones.length === 0) return false;
  if (!look) return status === "ready"; // an older page knows no scene
  const buzzes = look.scene.touch === "on";
  const meant = {
    touch: scene.touch === "on",
    sound: scene.sound === "auto" ? !buzzes : scene.sound !== "off",
    light: scene.visual === "auto" ? !buzzes && zones.length >= zoneCount : scene.visual !== "off",
  };
  const declined = kind === "local" ? [] : look.declined; // the console itself turns its vibration off
  return (
    KINDS.some(
      (each) => (plays !== null && plays.includes(each) !== meant[each]) || (meant[each] && declined.includes(each)),
    ) ||
    (meant.sound && (look.ceiling < 100 || (scene.sound === "music" && !look.music)))
  );
}
