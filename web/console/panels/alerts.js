// What the therapist must know now. Alerts follow from the state, so every console shows the same ones.
/** @import {App, Desk} from "../main.js" */
/** @import {Life} from "../model/life.js" */

import { unmarked } from "../../shared/text.js";
import { admitAsProposed, removeDevice } from "../dialogs/device.js";
import { groupArrivals, switchToGroup } from "../dialogs/groups.js";
import { dateLocales } from "../language.js";
import { cured } from "../model/refusals.js";
import { box, button, el, keyedList, setText } from "../parts/dom.js";
import { announce, failure } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { settleOnChange } from "../parts/settle.js";
import { proposalText } from "../purpose-words.js";
import { dotted, nameOf, problemText, t, waitText } from "../words.js";
import { arrival, historyOutOfReach, reminder, unfinishedTarget } from "./client-alerts.js";
import { linkAlerts, offline } from "./connection.js";
import { slowLink, undelivered } from "./delivery-alerts.js";
import { clientStops, dropStaleNotices, noticed, otherStops } from "./notice-alerts.js";
import { unitsRefused } from "./person.js";
import { lateEntry, sessionEnded, sessionEnding } from "./session-alerts.js";

/**
 * @typedef {object} Alert
 * @property {string} key it is announced once for each key, so that a countdown is not read out
 * @property {"bad" | "warn" | "knock" | "counted" | "done" | "plain" | "offer"} tone
 * @property {string} title
 * @property {string} [nameless] for the tab's title, if the title has a label in it
 * @property {string} [text]
 * @property {[string, () => unknown][]} [actions]
 */

const ICONS = /** @type {const} */ ({
  bad: "alert",
  warn: "alert",
  knock: "door",
  counted: "door",
  done: "check",
  plain: "clock",
  offer: "person",
});
// A refusal stays this long in any case: to be read, and until a state has come that is newer.
const REFUSAL_READ_MS = 3000;

/**
 * @param {App} app
 * @returns {(life: Life) => HTMLElement} makes a list of the alerts, for one dock
 */
export function watchAlerts(app) {
  const { room } = app;
  // A client's Stop comes first, in the list and so in the tab's title.
  const stops = [clientStops, otherStops];
  const disconnected = [offline(app), ...stops, noticed, lateEntry, failed];
  const connected = [...stops, unconfirmed, noticed, undelivered(), muted, slowLink, sessionEnding, sessionEnded()];
  connected.push(
    lateEntry,
    knocking,
    unitsRefused,
    historyOutOfReach,
    reminder(),
    unfinishedTarget(),
    arrival(),
    groupArrivals((id) => switchToGroup(app, id)),
    linkAlerts(),
    failed,
  );
  dropStaleNotices(room);
  return followAlerts(app, () => (room.connected ? connected : disconnected).flatMap((source) => source(app)));
}

/**
 * @param {Desk} app
 * @param {() => Alert[]} present
 * @returns {(life: Life) => HTMLElement}
 */
export function followAlerts({ room }, present) {
  /** @type {Alert[]} */
  let all = [];
  let titled = "";
  room.watch(room.life, () => {
    const known = all.map(({ key }) => key);
    all = present();
    for (const { key, tone, title, text = "" } of all) {
      if (!known.includes(key)) queueMicrotask(() => announce(`${title} ${text}`, tone === "bad"));
    }
    // Behind a video call, the tab's title is all that can be seen. Browsers keep it, so it has no label in it.
    const first = all.find(({ tone }) => ["bad", "warn", "knock", "counted"].includes(tone));
    const news = first?.nameless ?? first?.title;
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

/** @type {(app: Desk) => Alert[]} */
export function failed({ room, draft }) {
  const gone = failure.code === "unsaved_note" ? !draft?.entered : room.connected && cured(failure.code, room);
  if (gone && performance.now() - failure.at > REFUSAL_READ_MS) failure.text = "";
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

/**
 * After a reload, or when a set is started from elsewhere, the browser holds sound back until a click or key.
 * @type {(app: App) => Alert[]}
 */
function muted({ room, computer }) {
  const plays = room.state.phase === "playing" && !computer.elsewhere && computer.device?.zones.length;
  if (computer.device?.lacks.length) return []; // undelivered says it
  const { state } = computer.player;
  const sounds = state.scene.sound !== "off" && !state.faults.includes("sound_missing");
  const untouched = sounds && navigator.userActivation?.hasBeenActive === false;
  return plays && (untouched || state.soundBlocked) ? [{ key: "muted", tone: "warn", title: t("trouble.muted") }] : [];
}

/**
 * One at a time, and not during a set, when none can be admitted.
 * @type {(app: App) => Alert[]}
 */
function knocking(app) {
  const { room } = app;
  const device = room.state.devices.find(({ admitted }) => !admitted);
  // A device's own dialog has an Admit that takes what is chosen there.
  if (!device || room.running || document.querySelector("#device")) return [];
  const admit = () => admitAsProposed(app, device.id);
  const text =
    room.state.devices.filter(({ kind }) => kind !== "local").length > 1 ? proposalText(device, room.state) : "";
  const title = t("dock.waiting", { name: nameOf(device) });
  return [{ key: `knock ${device.id}`, tone: "knock", title, text, actions: [[t("device.admit"), admit]] }];
}
