// What the client will get from all their devices together, and what would not reach them.
/** @import {App} from "../main.js" */
/** @import {Life} from "../model/life.js" */
/** @import {Alert} from "./alerts.js" */
import { codeOf } from "../model/api.js";
import { box, button, el, enable, reveal, setText } from "../parts/dom.js";
import { attempt, explain } from "../parts/feedback.js";
import { gapsOf, getsText } from "../purpose-words.js";
import { t, tOr } from "../words.js";

// A gap that closes sooner, as while a device that was just admitted gets ready, is no news.
const GAP_LASTS_MS = 1000;

/**
 * @param {App} app
 * @param {Life} life
 */
export function person({ room, units, invitation }, life) {
  const [gets, warning] = [el("p", { class: "gets" }), el("p")];
  const hands = () => room.state.devices.filter(({ purpose, unused }) => purpose === "hand" && !unused);
  // Only the tunnel hints that a client is elsewhere, and it proves nothing: guest Wi-Fi needs it too.
  const outOfHand = () =>
    room.state.devices.some(({ admitted, remote, office }) => admitted && remote && !office)
      ? room.state.devices.filter(({ office, remote, unused }) => office && !remote && !unused)
      : [];
  /** @param {{id: string}[]} devices */
  async function leaveUnused(devices) {
    for (const { id } of devices) await room.call("PATCH", `/devices/${id}`, { unused: true });
  }
  const without = button("without-hands", () => attempt(leaveUnused(hands())), t("gap.withoutHands"));
  const gaps = box("notice actions gaps", warning, without);
  const bring = button("bring", () => units.bring(), t("office.bring"));
  const away = box("actions office-away", el("p", { class: "hint" }, t("office.elsewhere")), bring);
  const leave = button("leave-office", () => attempt(leaveUnused(outOfHand())), t("office.leaveOut"));
  const afar = box("notice actions afar", el("p", {}, t("office.afar")), leave);
  let wholeAt = performance.now();

  room.watch(life, () => {
    const { state, connected, running } = room;
    const missing = connected ? gapsOf(state, invitation.tunnel) : [];
    if (missing.length === 0) wholeAt = performance.now();
    const lasting = performance.now() - wholeAt > GAP_LASTS_MS;
    const words = connected ? getsText(state) : "";
    setText(gets, words);
    reveal(gets, words !== "");
    setText(warning, lasting ? missing.map(({ text }) => text).join(" ") : "");
    reveal(gaps, lasting);
    reveal(without, missing.some(({ output }) => output === "touch") && hands().length > 0);
    enable(without, !running);
    reveal(afar, connected && !running && outOfHand().length > 0);
    reveal(away, connected && units.elsewhere && !units.coming);
  });
  return box("person", gets, el("div", { role: "status" }, gaps), afar, away);
}

/** @type {(app: App) => Alert[]} */
export function unitsRefused({ units }) {
  if (!units.refusal) return [];
  const code = codeOf(units.refusal);
  const why = tOr(`office.refused.${code}`, "") || explain(units.refusal);
  const text = `${why} ${t("office.retrying")}`;
  /** @type {Alert["actions"]} */
  const actions = [[t("office.giveUp"), () => units.giveUp()]];
  return [{ key: `units ${code}`, tone: "warn", title: t("office.notCome"), text, actions }];
}
