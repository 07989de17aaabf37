// Turns values, codes and states into the words of shared/text/console.*.js.
/** @import {Device, Preset, Problem, Rhythm, RoomState, Zone} from "./model/types.js" */
import en from "../shared/text/console.en.js";
import { verbatim } from "../shared/text.js";
import { serverText, text } from "./language.js";
import { isBrowser, onlooker, playing, speedRange } from "./model/looks.js";

export const { t } = text;
const KEYS = new Set(Object.keys(en));

/**
 * For keys made from the server's codes, to which a later server may add.
 * @param {string} key
 * @param {string} fallback
 * @param {Record<string, string | number>} [values]
 */
export const tOr = (key, fallback, values) =>
  KEYS.has(key) ? t(/** @type {keyof typeof en} */ (key), values) : fallback;

/** @param {string[]} items */
export const listed = (items) => new Intl.ListFormat(text.language).format(items);

/** @param {(string | false)[]} parts */
export const dotted = (parts) => parts.filter(Boolean).join(" · ");

/**
 * Such as 4:05 or 1:02:09.
 * @param {number} ms
 */
export function clock(ms) {
  const total = Math.floor(Math.max(ms, 0) / 1000);
  const [hours, minutes, seconds] = [Math.floor(total / 3600), Math.floor(total / 60) % 60, total % 60];
  const two = (/** @type {number} */ n) => String(n).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(seconds)}`;
}

/** @param {number} ms */
export const waitText = (ms) => t("seconds", { count: Math.max(1, Math.ceil(ms / 1000)) });

/**
 * A speed, or the range in which it wanders.
 * @param {number} hz
 * @param {number} [vary] percent
 * @param {number | null} [linkLimit]
 */
export const speedText = (hz, vary, linkLimit = null) =>
  vary ? t("hz.between", speedRange(hz, vary, linkLimit)) : t("hz", { hz });

/**
 * @param {Rhythm} rhythm
 * @param {Pick<Partial<RoomState>, "scene" | "max_hz">} [room]
 */
export function rhythmText({ hz, passes, seconds }, { scene, max_hz } = {}) {
  const ending = passes ? t("passes", { count: passes }) : seconds ? t("seconds", { count: seconds }) : t("byHand");
  return dotted([speedText(hz, scene?.vary, max_hz), ending]);
}

/** @param {Preset} preset */
export const presetText = (preset) =>
  dotted([rhythmText(preset, preset), Boolean(preset.scene) && t("presets.withScene")]);

/** @param {string[]} outputs */
export const outputsText = (outputs) => listed(outputs.map((output) => tOr(`output.${output}`, output)));

/** @param {Device} device */
export const playsText = (device) => outputsText(playing(device));

/**
 * What the client has decided, or has yet to, that keeps a device from playing the scene as it is set.
 * @param {Device} device
 * @param {RoomState["scene"]} scene
 */
export function wishesText({ kind, status, look, plays, zones }, scene) {
  if (!isBrowser(kind) || zones.length === 0) return "";
  if (!look) return scene && status === "ready" ? t("wish.old") : "";
  const { declined, ceiling, asking, music } = look;
  const wantsMusic = scene?.sound === "music" && (plays?.includes("sound") ?? true) && !declined.includes("sound");
  const wishes = [
    kind === "page" &&
      declined.length > 0 &&
      t("wish.declined", { kinds: listed(declined.map((each) => t(`wish.${each}`))) }),
    ceiling < 100 && t("wish.ceiling", { ceiling }),
    asking && t("wish.asking"),
    wantsMusic && !music && t(kind === "local" ? "wish.local.music" : "wish.music"),
  ];
  return wishes.filter(Boolean).join(" ");
}

/** @param {RoomState} state */
export function namingText(state) {
  const { naming, scene } = onlooker(state)?.look ?? {};
  if ((state.scene?.name_it ?? "off") === "off") return "";
  if (scene?.visual !== "dot") return t("naming.unseen");
  return t("naming", { answer: naming ? tOr(`naming.${naming}`, verbatim(naming)) : "–" });
}

/**
 * Antiphase gives devices and its own presets English names, which are stored. They are shown in the reader's language.
 * @param {"device" | "preset"} kind
 * @param {string} name
 * @returns {string} empty for a name that somebody chose
 */
export function stockName(kind, name) {
  const [, base, number = ""] = /^(.*?)( \d+)?$/.exec(name) ?? [];
  const words = tOr(`stock.${kind}.${base}`, "");
  return words && words + number;
}

/** @param {{name?: string}} device */
export function nameOf({ name }) {
  if (!name) return t("device.unnamed");
  // While records are locked the server gives numbers in place of names.
  if (/^#\d+$/.test(name)) return t("device.numbered", { number: Number(name.slice(1)) });
  return stockName("device", name) || verbatim(name);
}

/** @param {Preset} preset */
export const presetName = ({ name }) => stockName("preset", name) || verbatim(name);

/**
 * @param {Zone[]} zones
 * @param {number} zoneCount
 */
export function zonesText(zones, zoneCount) {
  if (zones.length === 0) return t("zone.none");
  if (zones.length >= zoneCount) return t("zone.both");
  return listed(zones.map((zone) => t(`zone.${zone}`)));
}

/**
 * Such as "on the left".
 * @param {Zone[]} zones
 * @param {number} zoneCount
 */
export function whereText(zones, zoneCount) {
  if (zones.length >= zoneCount) return t(zoneCount > 2 ? "where.all" : "where.both");
  return t("where.zones", { zones: listed(zones.map((zone) => t(`where.${zone}`))) });
}

/**
 * Why a device gives no pulses, and what to do.
 * @param {string} cause
 * @param {Device["kind"]} [kind]
 */
export const causeText = (cause, kind) => tOr(`cause.${kind}.${cause}`, tOr(`cause.${cause}`, t("cause.other")));

/**
 * Why pulses were missed, or "".
 * @param {string | undefined} why
 * @param {{name?: string, kind?: string}} device
 */
export function whyText(why, device) {
  const values = { name: nameOf(device) };
  return tOr(`why.${device.kind}.${why}`, tOr(`why.${why}`, "", values), values);
}

/**
 * Where the server's own message says more than its code, that is passed on.
 * @param {Problem} problem
 */
export function problemText(problem) {
  const { code, field, zones = [], retry_ms = 0 } = problem;
  const values = {
    detail: serverText(problem),
    zones: listed(zones.map((zone) => t(`zone.${zone}`))),
    wait: waitText(retry_ms),
  };
  // These have the codes of a room's refusals, whose words would mislead.
  if (/^(group|ask|port|install|pulser)\./.test(problem.key ?? "") && code !== "stale")
    return t("problem.other", values);
  const general = tOr(`problem.${code}`, t("problem.other", values), values);
  return code === "out_of_range" ? tOr(`${field}.range`, general) : general;
}
