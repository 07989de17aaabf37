// What the therapist must know of a group now. An alert's button deletes only the notices that it names.
/** @import {Member, Notice} from "../model/types.js" */
/** @import {Alert} from "../panels/alerts.js" */
/** @import {GroupApp} from "./main.js" */
import { goToGroup, groupArrivals } from "../dialogs/groups.js";
import { MORE_MINUTES } from "../dialogs/session.js";
import { call } from "../model/api.js";
import { failed, followAlerts } from "../panels/alerts.js";
import { linkAlerts, offline } from "../panels/connection.js";
import { SAID_ELSEWHERE, stopsElsewhere, wordsOf } from "../panels/notice-alerts.js";
import { attempt } from "../parts/feedback.js";
import { causeText, problemText, t, waitText } from "../words.js";
import { extendSessions } from "./dialogs.js";
import { goToMember } from "./member.js";
import { namesOf, personName } from "./words.js";

/** @param {GroupApp} app */
export function groupAlerts(app) {
  const { room } = app;
  const open = (/** @type {string} */ id) => (location.hash = `room=${id}&switched`);
  const elsewhere = () => stopsElsewhere(room, true, open);
  const disconnected = [offline(app, t("group.offline")), stops, elsewhere, failed];
  const connected = [stops, elsewhere, unconfirmed, stalled, noticed, refused(), timeUp, knocking];
  connected.push(groupArrivals(goToGroup), linkAlerts(), failed);
  return followAlerts(app, () => (room.connected ? connected : disconnected).flatMap((source) => source(app)));
}

/**
 * @param {{route: string, notice: Notice}[]} all
 * @returns {Pick<Alert, "key"> & {actions: NonNullable<Alert["actions"]>}}
 */
function standingFor(all) {
  const routes = all.map(({ route, notice }) => `${route}/notices/${notice.id}`);
  const remove = () => attempt(Promise.all(routes.map((route) => call("DELETE", route))));
  return { key: String(routes), actions: [[t(all[0].notice.holds ? "acknowledge" : "dismiss"), remove]] };
}

/** @param {Member} member */
const noticesOf = ({ room, notices, devices }) =>
  notices.map((notice) => ({ route: `/rooms/${room}`, room, notice, devices }));

/**
 * Each person's Stop is acknowledged by itself.
 * @type {(app: GroupApp) => Alert[]}
 */
function stops({ room }) {
  return room.group.members.flatMap((member) => {
    const own = noticesOf(member).filter(({ notice }) => notice.code === "client_stop");
    if (own.length === 0) return [];
    const title = t("group.stop", { name: personName(room, member.room) });
    return [
      { tone: "bad", title, nameless: t("group.someoneStopped"), text: t("group.stopText"), ...standingFor(own) },
    ];
  });
}

/**
 * Notices that read the same are one alert, which says whose they are.
 * @type {(app: GroupApp) => Alert[]}
 */
function noticed({ room }) {
  const { id, settings, members, notices } = room.group;
  const aboutLink = notices.map((notice) => ({ route: `/groups/${id}`, room: "", notice, devices: [] }));
  const all = [...members.flatMap(noticesOf), ...aboutLink]
    .filter(({ notice }) => notice.code !== "client_stop" && !SAID_ELSEWHERE.includes(notice.code))
    .map((each) => ({ ...each, ...wordsOf({ settings, devices: each.devices }, each.notice) }));
  return [...new Set(all.map(({ title }) => title))].map((title) => {
    const alike = all.filter((each) => each.title === title);
    const people = alike.filter((each) => each.room);
    return {
      tone: alike[0].notice.code === "record_failed" ? "bad" : "warn",
      title: people.length > 0 ? t("group.about", { names: namesOf(room, people), news: title }) : title,
      nameless: title,
      text: alike.every(({ text }) => text === alike[0].text) ? alike[0].text : "",
      ...standingFor(alike),
    };
  });
}

/** @type {(app: GroupApp) => Alert[]} */
function stalled({ room }) {
  const people = room.group.members.filter(({ status }) => status === "stalled");
  if (people.length === 0) return [];
  const cause = people.length === 1 && people[0].notices.find(({ code }) => code === "not_delivered")?.cause;
  const title = t("group.about", { names: namesOf(room, people), news: t("group.stalled") });
  const key = `stalled ${people.map((each) => each.room)}`;
  return [{ key, tone: "warn", title, nameless: t("group.stalled"), text: cause ? causeText(cause) : "" }];
}

/** @type {(app: GroupApp) => Alert[]} */
function unconfirmed(app) {
  const { room, transport } = app;
  // A healthy device confirms within moments, and naming it for those would only alarm.
  const late = room.group.members.flatMap((member) =>
    member.devices
      .filter(
        ({ silent_in_ms, connected }) => silent_in_ms !== null && !(connected && (transport.resting || room.running)),
      )
      .map(({ silent_in_ms }) => ({ room: member.room, left: (silent_in_ms ?? 0) - room.age })),
  );
  if (late.length === 0) return [];
  const news = t("group.unconfirmed");
  const wait = waitText(Math.max(...late.map(({ left }) => left)));
  const title = t("group.about", { names: namesOf(room, late), news });
  const key = `unconfirmed ${late.map((each) => each.room)}`;
  return [{ key, tone: "bad", title, nameless: news, text: t("group.silentIn", { wait }) }];
}

/**
 * Who could not follow the last command for all. The grid and the other alerts say who is absent or held.
 * @returns {(app: GroupApp) => Alert[]}
 */
function refused() {
  let dismissed = "";
  return (app) => {
    const { room } = app;
    const people = room.group.refused.filter(
      ({ error }) => error && !["zone_empty", "held", "no_set", "session_over"].includes(error.code),
    );
    const key = `refused ${people.map((each) => each.room + each.error?.code)}`;
    if (people.length === 0) dismissed = "";
    const { error } = people[0] ?? {};
    if (!error || key === dismissed) return [];
    /** @type {Alert["actions"]} */
    const actions = [[t("dismiss"), () => (dismissed = key)]];
    if (people.length === 1 && !room.running)
      actions.unshift([t("clients.open"), () => goToMember(app, people[0].room)]);
    const title = t("group.about", { names: namesOf(room, people), news: t("group.refused") });
    return [{ key, tone: "warn", title, nameless: t("group.refused"), text: problemText(error), actions }];
  };
}

/** @type {(app: GroupApp) => Alert[]} */
function timeUp(app) {
  const people = app.room.group.members.filter(({ session, left_out }) => session?.over && !left_out);
  if (people.length === 0) return [];
  const title = t("group.about", { names: namesOf(app.room, people), news: t("session.over") });
  /** @type {Alert["actions"]} */
  const actions = [[t("session.extend", { count: MORE_MINUTES }), () => extendSessions(app)]];
  return [{ key: "over", tone: "warn", title, nameless: t("session.over"), actions }];
}

/**
 * The list is on the page, so this is for the tab's title and for screen readers. The style sheet hides it.
 * @type {(app: GroupApp) => Alert[]}
 */
function knocking({ room }) {
  const count = room.group.waiting.length;
  return count > 0 ? [{ key: `knock ${count}`, tone: "counted", title: t("clients.waitingCount", { count }) }] : [];
}
