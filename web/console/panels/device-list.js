// A row for each device, on the main screen and under the QR code.
/** @import {App} from "../main.js" */
/** @import {Life} from "../model/life.js" */
/** @import {Device} from "../model/types.js" */
import { admitAsProposed, openDevice, removeDevice } from "../dialogs/device.js";
import { faultOf, tooSlow, whyAway } from "../model/played.js";
import { box, button, el, enable, keyedList, reveal, setAttribute, setText } from "../parts/dom.js";
import { announce, attempt } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { settleOnChange } from "../parts/settle.js";
import { proposalText, useText } from "../purpose-words.js";
import { causeText, dotted, nameOf, outputsText, playsText, t, tOr, whyText, wishesText } from "../words.js";
import { lightAgreed } from "./light-agreed.js";

const LOW_BATTERY = 15;
const TEST_SHOWN_MS = 5000;
const NARROW_REM = 26;

/** @param {Device} device */
function iconOf({ kind, form }) {
  if (kind === "local" || form === "computer") return "local";
  if (kind !== "page" || form === "buzzer") return "unit";
  return form === "tablet" ? "tablet" : "page";
}

/**
 * @param {App} app
 * @param {Life} life
 */
export function deviceList(app, life) {
  const element = el("ul", { class: "rows", tabindex: -1 });
  // In place of a container query, which the oldest browsers lack.
  life.onResize(element, () => {
    const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
    requestAnimationFrame(() => element.classList.toggle("narrow", element.clientWidth <= NARROW_REM * rem));
  });
  const create = (/** @type {Device} */ device) => deviceRow(app, device);
  const [drawRows, settle] = [keyedList(element, ({ id }) => id, create), settleOnChange(element)];
  /** @param {Device[]} devices */
  function draw(devices) {
    drawRows(devices);
    settle(devices.map(({ id, admitted, connected }) => `${id} ${admitted} ${connected}`));
  }
  return { element, draw };
}

/**
 * @param {App} app
 * @param {Device} device
 */
function deviceRow(app, device) {
  const { room, computer, transport } = app;
  const route = `/devices/${device.id}`;
  let testedAt = Number.NEGATIVE_INFINITY;
  async function sendTest() {
    if (!(await attempt(room.call("POST", `${route}/test`)))) return;
    testedAt = performance.now();
    announce(t("device.tested"));
  }

  const [name, status, facts, side] = [el("strong"), el("span", { class: "status" }), el("span"), el("span")];
  const [advice, wishes] = [el("p", { class: "hint" }), el("p", { class: "wishes" })];
  const admit = button("primary admit", () => admitAsProposed(app, device.id), t("device.admit"));
  const decline = button("quiet decline", () => attempt(room.call("DELETE", route)), t("device.decline"));
  const here = button("play-here", () => computer.playHere(), t("computer.playHere"));
  const test = button("quiet test", sendTest, t("device.test"));
  const remove = button("quiet danger remove", () => removeDevice(app, device.id), t("device.removeLost"));
  // Choosing controllers anew shares the sides among those that are left.
  const forget = button("link forget", () => computer.configure({ rumble: true }), t("device.forget"));
  const again = button("link again", app.showBuzzers, t("buzzers.again"));
  const edit = button("side", () => openDevice(app, device.id), side, icon("chevron"));
  const light = lightAgreed(app, device.id);
  const badge = box("badge");
  const element = el(
    "li",
    { class: "row device", "data-device": device.id, "data-kind": device.kind },
    badge,
    name,
    box("condition", el("p", { class: "hint" }, status, facts), advice, wishes, light.element, forget, again),
    box("actions", decline, here, test, remove, edit, admit),
  );

  /** @param {Device} now */
  function draw(now) {
    const condition = conditionOf(app, now);
    const tested = performance.now() - testedAt < TEST_SHOWN_MS;
    if (!badge.querySelector(`.icon-${iconOf(now)}`)) badge.replaceChildren(icon(iconOf(now)));
    element.classList.toggle("waiting", !now.admitted);
    setText(name, nameOf(now));
    setText(status, condition.text);
    setAttribute(element, "data-tone", condition.tone);
    const words = tested ? t("device.tested") : condition.advice;
    const figures = room.connected ? factsOf(now) : "";
    // Advice gets a line of its own only where there are facts too.
    setText(facts, figures || words ? ` · ${figures || words}` : "");
    setText(advice, figures ? words : "");
    setText(wishes, room.connected && now.connected ? wishesText(now, room.state.scene) : "");
    setText(side, useText(now.proposal ?? now, room.state.settings.zones));
    for (const each of [admit, decline, test, remove, edit]) {
      setAttribute(each, "aria-label", t("named", { action: each.textContent ?? "", name: nameOf(now) }));
    }
    light.draw(now);
    reveal(admit, !now.admitted);
    reveal(decline, !now.admitted);
    reveal(here, now.kind === "local" && computer.elsewhere);
    reveal(
      test,
      now.admitted && now.zones.length > 0 && now.connected && !(now.kind === "local" && computer.elsewhere),
    );
    reveal(remove, now.admitted && !now.connected && now.kind !== "local" && !now.office);
    reveal(forget, now.kind === "local" && !computer.elsewhere && now.faults.includes("controller_lost"));
    reveal(again, now.kind === "pulser" && now.office && !now.connected && !element.closest("dialog"));
    enable(admit, !room.running && room.connected);
    enable(test, !room.running && room.connected && !transport.held);
    setAttribute(test, "title", transport.held ? t("dock.held") : "");
  }
  // The button that was pressed is about to go, and the focus must not go with it.
  admit.addEventListener("click", () => element.parentElement?.focus({ preventScroll: true }));
  return { element, draw };
}

/**
 * @param {App} app
 * @param {Device} device
 * @returns {{text: string, advice: string, tone: "good" | "calm" | "warn" | "bad"}}
 */
export function conditionOf({ room, computer, invitation }, device) {
  const { kind, status, zones, outputs, battery, missed } = device;
  if (!room.connected) return { text: t("status.unknown"), advice: "", tone: "calm" };
  const shown = whyAway(device, invitation.tunnel) || status;
  const text = tOr(`status.${shown}`, shown);
  const local = kind === "local";
  if (local && zones.length === 0) return { text: t("status.silent"), advice: t("advice.silent"), tone: "calm" };
  if (local && computer.elsewhere) {
    return { text, advice: device.connected ? t("advice.elsewhere") : "", tone: device.connected ? "calm" : "bad" };
  }
  if (status === "waiting") {
    return { text, advice: room.running ? t("advice.afterSet") : proposalText(device, room.state), tone: "warn" };
  }
  if (device.unused) return { text: device.connected ? t("status.silent") : text, advice: "", tone: "calm" };
  if (status === "syncing") return { text, advice: "", tone: "calm" };
  const fault = zones.length > 0 ? faultOf(device) : "";
  const cannot = status === "no_output" || (status === "ready" && kind !== "unit" && outputs.length === 0);
  if (cannot) return { text: t("status.no_output"), advice: causeText(fault || "turned_off", kind), tone: "bad" };
  if (status === "hidden" && device.lacks.length > 0) return { text, advice: causeText(status, kind), tone: "bad" };
  if (status !== "ready") {
    const gone = device.office && kind === "page" && !device.connected;
    const advice = local ? "" : gone ? t("office.away") : tOr(`advice.${kind}.${shown}`, "");
    return { text, advice, tone: status === "lost" || status === "asleep" ? "bad" : "warn" };
  }
  const stalled = zones.some((zone) => room.state.set?.stalled.includes(zone));
  if (stalled) return { text: t("status.stalled"), advice: "", tone: "bad" };
  if (tooSlow(room.state).includes(device)) {
    const hz = room.state.max_hz;
    return { text: t("status.slow"), advice: hz === null ? "" : t("advice.slow", { hz }), tone: "warn" };
  }
  if (fault && fault !== "one_motor") return { text: t("status.partly"), advice: causeText(fault, kind), tone: "warn" };
  if (missed) {
    const why = whyText(missed, device) || tOr(`cause.${kind}.${missed}`, tOr(`cause.${missed}`, ""));
    return {
      text: t("status.missed"),
      advice: why ? t("advice.missedWhy", { why }) : t("advice.missed"),
      tone: "warn",
    };
  }
  const low = battery !== null && battery <= LOW_BATTERY;
  const standIn = fault && t(local ? "advice.local.one_motor" : "advice.one_motor", { outputs: outputsText(outputs) });
  return { text, advice: low ? `${t("advice.battery")} ${standIn}`.trim() : standIn, tone: low ? "warn" : "good" };
}

/** @param {Device} device */
function factsOf(device) {
  const { admitted, connected, zones, reports, battery, given } = device;
  const plays = admitted && connected && zones.length > 0;
  return dotted([
    device.office && t("office.mark"),
    plays && device.kind !== "pulser" && playsText(device),
    plays && !reports && t("device.unreported"),
    battery !== null && t("device.battery", { battery }),
    given !== undefined && t("buzzers.given", { count: given }),
  ]);
}
