// What the therapist must know now. Alerts follow from the state, so every console shows the same ones.
/** @import {App} from "../main.js" */
/** @import {Life} from "../model/life.js" */

import { unmarked } from "../../shared/text.js";
import { removeDevice } from "../dialogs/device.js";
import { openReport } from "../dialogs/records.js";
import { endSession, extendSession, MORE_MINUTES } from "../dialogs/session.js";
import { copySummary } from "../dialogs/summary.js";
import { dateLocales, serverText } from "../language.js";
import { HOLDS_START } from "../model/transport.js";
import { box, button, el, keyedList, setText } from "../parts/dom.js";
import { announce, attempt, failure } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { settleOnChange } from "../parts/settle.js";
import { clock, dotted, nameOf, problemText, t, tOr, waitText } from "../words.js";
import { arrival, unfinishedTarget } from "./client-alerts.js";
import { linkAlerts, offline } from "./connection.js";
import { lastOutputLost, slowLink, undelivered } from "./delivery-alerts.js";

/**
 * @typedef {object} Alert
 * @property {string} key it is announced once for each key, so that a countdown is not read out
 * @property {"bad" | "warn" | "knock" | "done" | "offer"} tone
 * @property {string} title
 * @property {string} [text]
 * @property {[string, () => unknown][]} [actions]
 */

const ICONS = /** @type {const} */ ({ bad: "alert", warn: "alert", knock: "door", done: "check", offer: "person" });
const SESSION_WARNING_MS = 120_000;
// These are stale once the next set begins.
const ABOUT_LAST_SET = ["session_over", "change_failed"];

/**
 * @param {App} app
 * @returns {(life: Life) => HTMLElement} makes a list of the alerts, for one dock
 */
export function watchAlerts(app) {
  const { room } = app;
  /** @type {Alert[]} */
  let all = [];
  const [outage, links] = [offline(app), linkAlerts()];
  let wasRunning = room.running;
  let titled = "";
  const sources = [unconfirmed, noticed, undelivered(), muted, slowLink, sessionEnding, sessionEnded(), knocking];
  sources.push(unfinishedTarget(), arrival());

  room.watch(room.life, () => {
    if (room.running && !wasRunning) dismiss(app, ABOUT_LAST_SET);
    wasRunning = room.running;
    const known = all.map(({ key }) => key);
    all = [...(room.connected ? [...sources, links] : [outage, noticed]), failed].flatMap((source) => source(app));
    for (const { key, tone, title, text = "" } of all) {
      if (!known.includes(key)) queueMicrotask(() => announce(`${title} ${text}`, tone === "bad"));
    }
    // Behind a video call, the tab's title is all that can be seen. Browsers keep it, so it has no label in it.
    const news = all.find(({ tone }) => tone !== "done" && tone !== "offer")?.title;
    const waiting = room.connected && Boolean(room.besides.arrived) && t("clients.another");
    const title = dotted([news ?? (room.advancing ? t("title.playing") : waiting), t("app.name")]);
    if (titled !== title) document.title = unmarked(title);
    titled = title;
  });
  return (life) => {
    const element = el("ul", { class: "alerts" });
    const draw = keyedList(element, ({ key }) => key, alertRow);
    const settle = settleOnChange(element);
    room.watch(life, () => {
      draw(all);
      settle(all.map(({ key }) => key));
    });
    return element;
  };
}

/** @param {Alert} alert */
function alertRow({ tone, actions = [] }) {
  const [heading, rest] = [el("strong"), el("span")];
  // The second half of a slow double click was aimed at the alert that had this place before.
  const buttons = actions.map(([label, action]) => button("", ({ detail }) => detail < 2 && action(), label));
  // Only Tab gives one the focus, so that a stray Enter finds none.
  for (const each of buttons) each.onmousedown = (event) => event.preventDefault();
  return {
    element: el(
      "li",
      { class: `alert ${tone}` },
      icon(ICONS[tone]),
      el("p", {}, heading, " ", rest),
      box("actions", ...buttons),
    ),
    /** @param {Alert} now */
    draw(now) {
      setText(heading, now.title);
      setText(rest, now.text ?? "");
    },
  };
}

/** @type {(app: App) => Alert[]} */
function failed({ room }) {
  // It waits behind the alert about the connection, so that a lost Start does not go unexplained.
  if (!failure.text || (failure.code === "unreachable" && !room.connected)) return [];
  const clear = () => {
    failure.text = "";
    room.redraw();
  };
  return [{ key: `failed ${failure.text}`, tone: "warn", title: failure.text, actions: [[t("dismiss"), clear]] }];
}

/** @type {(app: App) => Alert[]} */
function unconfirmed(app) {
  const { room } = app;
  // A healthy device confirms within moments, and naming it for those would only alarm.
  const late = room.state.devices.filter((d) => d.silent_in_ms !== null && !(d.connected && app.transport.resting));
  const { blocked } = room.state;
  if (blocked?.code === "not_silent" && room.state.devices.every(({ silent_in_ms }) => silent_in_ms === null)) {
    const title = problemText({ ...blocked, retry_ms: (blocked.retry_ms ?? 0) - room.age });
    return [{ key: "not_silent", tone: "warn", title }];
  }
  return late.map((device) => {
    const left = Math.max((device.silent_in_ms ?? 0) - room.age, 0);
    const time = new Date(Date.now() + left + 999).toLocaleTimeString(dateLocales());
    return {
      key: `unconfirmed ${device.id}`,
      tone: "bad",
      title: t("unconfirmed.title", { name: nameOf(device) }),
      text: t("unconfirmed.text", { wait: waitText(left), time }),
      actions: [[t("unconfirmed.off"), () => removeDevice(app, device.id)]],
    };
  });
}

/** @type {(app: App) => Alert[]} */
function noticed(app) {
  const { notices } = app.room.state;
  const latest = new Map(notices.map((notice) => [notice.code, notice]));
  latest.delete("session_over"); // sessionEnding says it, with what to do about it
  latest.delete("not_delivered"); // and so does undelivered
  return [...latest.values()].map((notice) => {
    const { id, code, message } = notice;
    const values = { name: nameOf(notice), detail: serverText(message) };
    return {
      key: `notice ${id}`,
      tone: code === "client_stop" || code === "record_failed" ? "bad" : "warn",
      title: tOr(`notice.${code}`, values.detail, values),
      text: tOr(`notice.${code}.text`, "", values),
      ...lastOutputLost(app, notice),
      actions: [[t(HOLDS_START.includes(code) ? "acknowledge" : "dismiss"), () => dismiss(app, [code])]],
    };
  });
}

/**
 * After a reload, or when a set is started from elsewhere, the browser holds sound back until a click or key.
 * @type {(app: App) => Alert[]}
 */
function muted({ room, computer }) {
  const plays = room.state.phase === "playing" && !computer.elsewhere && computer.device?.zones.length;
  if (computer.device?.lacks.length) return []; // undelivered says it
  const { state } = computer.player;
  const untouched = state.scene.sound !== "off" && navigator.userActivation?.hasBeenActive === false;
  return plays && (untouched || state.soundBlocked) ? [{ key: "muted", tone: "warn", title: t("trouble.muted") }] : [];
}

/** @type {(app: App) => Alert[]} */
function sessionEnding(app) {
  const { session } = app.room.state;
  if (!session) return [];
  const left = session.length_ms - app.room.sessionTime;
  /** @type {[string, () => unknown]} */
  const extend = [t("session.extend", { count: MORE_MINUTES }), () => extendSession(app)];
  if (session.over) {
    const end = () => endSession(app);
    return [{ key: "over", tone: "warn", title: t("session.over"), actions: [extend, [t("session.end"), end]] }];
  }
  if (!session.running || left > Math.min(SESSION_WARNING_MS, session.length_ms / 4)) return [];
  return [{ key: "ending", tone: "warn", title: t("session.ending", { time: clock(left) }), actions: [extend] }];
}

/**
 * Offers the summary and the report of the session that has just ended.
 * @returns {(app: App) => Alert[]}
 */
function sessionEnded() {
  /** @type {string | null} empty if it was not recorded */
  let last = null;
  return (app) => {
    const { session } = app.room.state;
    if (session) last = session.record;
    if (session || last === null) return [];
    const record = last;
    /** @type {[string, () => unknown][]} */
    const actions = [[t("dismiss"), () => (last = null)]];
    if (record) {
      actions.unshift(
        [t("summary.copy"), () => attempt(copySummary(app, record))],
        [t("session.report"), () => attempt(openReport(record))],
      );
    }
    return [{ key: "ended", tone: "done", title: t("session.ended"), actions }];
  };
}

/**
 * One at a time, and not during a set, when none can be admitted.
 * @type {(app: App) => Alert[]}
 */
function knocking({ room }) {
  const device = room.state.devices.find(({ admitted }) => !admitted);
  if (!device || room.running) return [];
  const admit = () => attempt(room.call("POST", `/devices/${device.id}/admit`));
  const title = t("dock.waiting", { name: nameOf(device) });
  return [{ key: `knock ${device.id}`, tone: "knock", title, actions: [[t("device.admit"), admit]] }];
}

/**
 * @param {App} app
 * @param {string[]} codes
 */
function dismiss({ room }, codes) {
  for (const { id, code } of room.state.notices) {
    // Another console may have been quicker. A notice that does stay can be dismissed again.
    if (codes.includes(code)) room.call("DELETE", `/notices/${id}`).catch(() => {});
  }
}
