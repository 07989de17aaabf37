// Clients, targets, ratings and dates in words.
/** @import {About, Progress} from "./model/casebook.js" */
/** @import {Client} from "./model/clients.js" */
import { verbatim } from "../shared/text.js";
import { dateLocales } from "./language.js";
import { ABOUT, hasWords, lastRating } from "./model/casebook.js";
import { twinsAmong, withLabel } from "./model/clients.js";
import { dotted, t } from "./words.js";

/** @satisfies {Record<string, Intl.DateTimeFormatOptions>} */
const STYLES = {
  moment: { dateStyle: "full", timeStyle: "short" },
  day: { dateStyle: "medium" },
  short: { day: "numeric", month: "short" },
  month: { month: "short", year: "numeric" },
};

/**
 * @param {string} time RFC 3339
 * @param {keyof typeof STYLES} style
 */
export const dateText = (time, style) => new Date(time).toLocaleString(dateLocales(), STYLES[style]);

/**
 * When a session was held, by the clock of that place and not of this browser. The list's filter goes by the same.
 * @param {string} began RFC 3339
 * @param {keyof typeof STYLES} style
 */
export const heldText = (began, style) =>
  new Date(`${began.slice(0, 19)}Z`).toLocaleString(dateLocales(), { ...STYLES[style], timeZone: "UTC" });

/** @param {{name: string}} client */
export const labelOf = ({ name }) => verbatim(name) || t("clients.unlabelled");

/**
 * Such as "8 sessions, Jan 6, 2025 to Feb 24, 2025". It is empty if that is not known.
 * @param {Client} client
 */
export function attendanceText({ sessions: count, first, last }) {
  if (count === undefined) return "";
  if (count === 0) return t("client.noSessions");
  const sessions = t("client.sessions", { count });
  if (!first || !last) return sessions;
  const [from, to] = [heldText(first, "day"), heldText(last, "day")];
  return from === to ? t("client.seenOn", { sessions, to }) : t("client.seenBetween", { sessions, from, to });
}

/** @param {Client} client */
export const longLabel = (client) => dotted([labelOf(client), attendanceText(client)]);

/**
 * The ids and names of clients for a menu, in which twins are told apart.
 * @param {Client[]} clients
 * @returns {[string, string][]}
 */
export function clientChoices(clients) {
  const twins = twinsAmong(clients);
  return clients.map((client) => [client.id, twins.has(client.id) ? longLabel(client) : labelOf(client)]);
}

/** @param {{set: number}} rating */
export const whenText = ({ set }) => (set > 0 ? t("ratings.afterSet", { number: set }) : t("ratings.beforeSets"));

/**
 * @param {About} target
 * @param {number} [place] among a session's targets, from 0
 */
export function targetName(target, place) {
  if (hasWords(target)) return verbatim(ABOUT.map((part) => target[part]).find(Boolean) ?? "");
  return place === undefined ? t("target.untitled") : t("target.numbered", { number: place + 1 });
}

/** @param {About} target */
export const aboutLines = (target) =>
  ABOUT.flatMap((part) =>
    part !== "title" && target[part] ? t(`target.${part}Is`, { words: verbatim(target[part]) }) : [],
  );

/** @param {{sud?: number | null, voc?: number | null}} rating */
export const ratingText = ({ sud, voc }) =>
  dotted([
    typeof sud === "number" && t("notes.savedSud", { sud }),
    typeof voc === "number" && t("notes.savedVoc", { voc }),
  ]);

/** @param {Progress[]} stages */
export const lastRatingsText = (stages) =>
  ratingText({ sud: lastRating(stages, "sud"), voc: lastRating(stages, "voc") });

/**
 * A session's first and last rating, or its only one.
 * @param {Progress} progress
 * @param {"sud" | "voc"} scale
 */
export const endsOf = (progress, scale) =>
  [...new Set([progress[`first_${scale}`], progress[`last_${scale}`]])].filter((value) => value !== null);

/**
 * Such as "8 to 3".
 * @param {Progress} progress
 * @param {"sud" | "voc"} scale
 */
export function spanText(progress, scale) {
  const [first, last] = endsOf(progress, scale);
  if (first === undefined) return "";
  return last === undefined ? t("number", { value: first }) : t("ratings.span", { first, last });
}

/** @param {Progress & {done?: boolean}} progress */
export function progressText(progress) {
  const [sud, voc] = [spanText(progress, "sud"), spanText(progress, "voc")];
  return dotted([
    t("sets", { count: progress.sets }),
    sud && t("notes.savedSud", { sud }),
    voc && t("notes.savedVoc", { voc }),
    Boolean(progress.done) && t("target.isDone"),
  ]);
}

/**
 * Not a field's own limit, which would silently cut what is pasted.
 * @param {string} text
 * @param {number} limit characters
 */
export function excessText(text, limit) {
  const count = [...text].length - limit;
  return count > 0 ? t("notes.tooLong", { count }) : "";
}

/**
 * @param {string} label
 * @param {Client[]} others
 * @param {number} limit
 * @returns {string} empty if it will do
 */
export function labelComplaint(label, others, limit) {
  if (!label) return t("clients.needsLabel");
  return withLabel(others, label) ? t("clients.taken") : excessText(label, limit);
}
