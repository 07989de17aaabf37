// What the main screen says about connections: the console's own, and the tunnel.
/** @import {Desk} from "../main.js" */
/** @import {Alert} from "./alerts.js" */
import { Reach } from "../../shared/reach.js";
import { mayClose, troubleText } from "../dialogs/tunnel.js";
import { inClear, outageText } from "../entrance.js";
import { box, button, el, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { t } from "../words.js";

/**
 * In the header for as long as the tunnel is turned on.
 * @param {Desk} app
 */
export function tunnelBadge(app) {
  const { room, invitation } = app;
  const label = el("span", { class: "wide-only" });
  const close = button("round quiet close-tunnel", () => attempt(invitation.close()), icon("close"));
  close.title = t("tunnel.closeLong");
  close.setAttribute("aria-label", close.title);
  const details = button("quiet", app.showLink, icon("globe"), label);
  const element = box("tunnel-badge", details, close);
  room.watch(room.life, () => {
    const { state } = invitation.tunnel;
    reveal(element, state !== "off" && room.connected);
    element.classList.toggle("open", state === "open");
    if (state !== "off") setText(label, t(`tunnel.badge.${state}`));
    reveal(close, mayClose(app));
  });
  return element;
}

/**
 * @param {Desk} app
 * @param {string} [inSet] what becomes of a set, where there is no one holdover
 * @returns {() => Alert[]} why this console has no connection
 */
export function offline({ room }, inSet) {
  const reach = new Reach(() => room.redraw());
  room.watch(room.life, () => reach.follow(!room.connected));
  room.life.atEnd(() => reach.follow(false));
  return () => {
    const playing = room.running ? `${inSet ?? t("offline.playing", { count: room.state.holdover_seconds })} ` : "";
    return [{ key: "offline", tone: "bad", title: t("offline.alert"), text: playing + outageText(reach.cause) }];
  };
}

/** @returns {(app: Desk) => Alert[]} */
export function linkAlerts() {
  let [warned, dismissed] = [!inClear, ""];
  return (app) => {
    const { invitation } = app;
    const { state, cause } = invitation.tunnel;
    /** @type {Alert[]} */
    const alerts = [];
    /** @type {(key: string, title: string, text: string, dismiss: () => unknown, show?: string) => void} */
    const warn = (key, title, text, dismiss, show) => {
      /** @type {[string, () => unknown][]} */
      const first = show ? [[show, app.showLink]] : [];
      alerts.push({ key, tone: "warn", title, text, actions: [...first, [t("dismiss"), dismiss]] });
    };
    if (!warned) warn("plain", t("plain.title"), `${t("plain.text")} ${t("plain.cure")}`, () => (warned = true));
    if (state !== "failed") dismissed = "";
    if (document.querySelector("#add-device")) return alerts; // which says the rest
    if (state === "failed" && cause !== dismissed) {
      const text = troubleText(invitation.tunnel);
      warn(`tunnel ${cause}`, t("tunnel.failed"), text, () => (dismissed = cause), t("tunnel.more"));
    }
    if (invitation.moved)
      warn("moved", t("moved.title"), t("moved.text"), () => invitation.takeNote(), t("moved.show"));
    return alerts;
  };
}
