// The notices of this room, and the Stops in the therapist's other rooms. An alert's key holds the notices that it
// names, and its button deletes those alone: one that comes later makes a new alert.
/** @import {App} from "../main.js" */
/** @import {Room} from "../model/room.js" */
/** @import {Notice, RoomState} from "../model/types.js" */
/** @import {Alert} from "./alerts.js" */
import { labelOf } from "../case-words.js";
import { switchTo } from "../dialogs/clients.js";
import { serverText } from "../language.js";
import { call } from "../model/api.js";
import { isSeeingSomeone } from "../model/clients.js";
import { attempt } from "../parts/feedback.js";
import { causeText, listed, nameOf, t, tOr, whereText, whyText } from "../words.js";

// Other alerts say these, with what to do about them.
export const SAID_ELSEWHERE = ["session_over", "not_delivered"];
// These are stale once the next set begins.
const ABOUT_LAST_SET = ["session_over", "change_failed"];

/**
 * @param {Room} room
 * @param {Notice[]} notices
 */
export const deleteNotices = (room, notices) =>
  Promise.all(notices.map(({ id }) => room.call("DELETE", `/notices/${id}`)));

/** @param {Room} room */
export function dropStaleNotices(room) {
  /** @type {Notice[]} */
  let stale = [];
  room.watch(room.life, () => {
    if (room.running)
      deleteNotices(room, stale.splice(0)).catch(() => {}); // one that stays can be dismissed
    else stale = room.state.notices.filter(({ code }) => ABOUT_LAST_SET.includes(code));
  });
}

/**
 * One alert names every device on which Stop was pressed.
 * @type {(app: App) => Alert[]}
 */
export function clientStops({ room }) {
  const stops = room.state.notices.filter(({ code }) => code === "client_stop");
  if (stops.length === 0) return [];
  const text = t("notice.client_stop.text", { name: listed(stops.map(nameOf)) });
  return [{ tone: "bad", title: t("notice.client_stop"), text, ...standingFor(room, stops) }];
}

/** @type {(app: App) => Alert[]} */
export const otherStops = (app) => stopsElsewhere(app.room, isSeeingSomeone(app.room.state), (id) => switchTo(app, id));

/**
 * The title goes into the tab's, so only the text has the label, and only while nobody else may see the screen.
 * @param {Room} here
 * @param {boolean} watched
 * @param {(id: string) => unknown} open
 * @returns {Alert[]}
 */
export function stopsElsewhere({ besides }, watched, open) {
  const all = besides.stops ?? [];
  return [...new Map(all.map(({ room, name }) => [room, name]))].map(([room, name]) => {
    const ids = all.filter((stop) => stop.room === room).map(({ notice }) => notice.id);
    const acknowledge = () => attempt(Promise.all(ids.map((id) => call("DELETE", `/rooms/${room}/notices/${id}`))));
    return {
      key: `stop ${room} ${ids}`,
      tone: "bad",
      title: t("clients.stopped"),
      text: name && !watched ? t("clients.stoppedWho", { name: labelOf({ name }) }) : "",
      actions: [
        [t("clients.open"), () => open(room)],
        [t("acknowledge"), acknowledge],
      ],
    };
  });
}

/**
 * Notices that read the same are one alert.
 * @type {(app: App) => Alert[]}
 */
export function noticed({ room }) {
  /** @type {Map<string, Notice[]>} */
  const alike = new Map();
  for (const notice of room.state.notices) {
    if (notice.code === "client_stop" || SAID_ELSEWHERE.includes(notice.code)) continue;
    const words = JSON.stringify(wordsOf(room.state, notice));
    alike.set(words, [...(alike.get(words) ?? []), notice]);
  }
  return [...alike.values()].map((notices) => ({
    tone: notices[0].code === "record_failed" ? "bad" : "warn",
    ...wordsOf(room.state, notices[0]),
    ...standingFor(room, notices),
  }));
}

/**
 * @param {Room} room
 * @param {Notice[]} notices
 * @returns {Pick<Alert, "key" | "actions">}
 */
const standingFor = (room, notices) => ({
  key: `notice ${notices.map(({ id }) => id)}`,
  actions: [[t(notices[0].holds ? "acknowledge" : "dismiss"), () => attempt(deleteNotices(room, notices))]],
});

/**
 * @param {Pick<RoomState, "settings" | "devices">} state
 * @param {Notice} notice
 */
export function wordsOf(state, notice) {
  const { code, device, zones = [], cause, why } = notice;
  const values = { name: nameOf(notice), detail: serverText(notice) };
  const title = tOr(`notice.${code}`, values.detail, values);
  const kind = state.devices.find(({ id }) => id === device)?.kind;
  const reason = whyText(why, { name: notice.name, kind });
  if (reason || code !== "zone_lost" || !cause)
    return { title, text: reason || tOr(`notice.${code}.text`, "", values) };
  return {
    title: t("stall.ended", { ...values, where: whereText(zones, state.settings.zones) }),
    text: causeText(cause, kind),
  };
}
