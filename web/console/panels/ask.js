// Asking for a rating of distress on the client's own screen.
/** @import {App, Desk} from "../main.js" */
/** @import {Asked} from "#api" */
/** @import {Device} from "../model/types.js" */
import { distressChoices } from "../../shared/distress.js";
import { evenUnstored } from "../model/api.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, enable, focused, hint, reveal, setText } from "../parts/dom.js";
import { attempt, once } from "../parts/feedback.js";
import { settleOnChange } from "../parts/settle.js";
import { dotted, t, tOr } from "../words.js";

/**
 * Whether the room would put a question on it.
 * @param {Device} device
 */
export const canAnswer = ({ kind, admitted, connected, unused, purpose }) =>
  admitted && connected && !unused && purpose !== "hand" && (kind === "page" || (kind === "local" && purpose !== ""));

/**
 * The buttons that ask, which give way to one that takes the question back.
 * @param {Desk} app
 * @param {() => {possible: boolean, open: boolean, outcome: string}} now
 */
export function askControls({ room }, now) {
  const [numbers, faces] = /** @type {const} */ (["numbers", "faces"]).map((scale) => {
    const ask = once(() => attempt(evenUnstored(() => room.call("POST", "/ask", { scale }))));
    return button(`ask-${scale}`, ask, t(`ask.${scale}`));
  });
  const withdraw = button("ask-withdraw", () => attempt(room.call("DELETE", "/ask")), t("ask.withdraw"));
  const status = el("span", { class: "ask-outcome", role: "status" });
  const buttons = box("actions", numbers, faces, withdraw);
  const words = el("p", {}, el("span", { class: "hint" }, t("ask.title")), " ", status);
  const element = el("div", { class: "ask", role: "group", "aria-label": t("ask.title") }, words, buttons);
  const settle = settleOnChange(buttons);
  room.watch(room.life, () => {
    const { possible, open, outcome } = now();
    const held = focused(buttons);
    setText(status, outcome);
    reveal(element, possible || open || outcome !== "");
    reveal(withdraw, open);
    for (const each of [numbers, faces]) {
      reveal(each, !open);
      enable(each, possible && room.connected && !room.running);
    }
    if (held && document.activeElement?.closest("[hidden]")) (open ? withdraw : numbers).focus();
    settle(open ? ["open"] : []);
  });
  return element;
}

/**
 * @param {Asked} question
 * @param {boolean} locked
 */
export function answerText({ answered, value, scale, saved }, locked) {
  if (!answered) return t("ask.open");
  if (locked) return t("ask.answered");
  if (value === null) return t("ask.declined");
  return dotted([t("ask.value", { value }), scale === "faces" && t("ask.byFaces"), !saved && t("ask.unsaved")]);
}

/** @param {App} app */
export const askRow = (app) =>
  askControls(app, () => {
    const { devices, question, vault } = app.room.state;
    const outcome = question ? answerText(question, vault.locked) : "";
    return { possible: devices.some(canAnswer), open: question?.answered === false, outcome };
  });

/**
 * Where this computer is the client's screen, the question is put here.
 * @param {App} app
 */
export function askOnThisComputer({ room, computer: { player } }) {
  let shown = "";
  room.watch(room.life, () => {
    const { question } = player.state;
    if (!question || question.id === shown) return;
    shown = question.id;
    const scale = question.scale === "faces" ? "faces" : "numbers";
    /** @type {number | undefined} */
    let chosen;
    const name = (/** @type {number} */ value) =>
      scale === "faces" ? tOr(`face.${value}`, "") : t("number", { value });
    const choices = distressChoices(scale, name, (value) => (chosen = value));
    const send = button("primary send", () => player.answer(chosen ?? null), t("rating.send"));
    const answers = [button("skip", () => player.answer(null), t("rating.skip")), send];
    const life = room.life.child();
    const draw = () => (player.state.question?.id === shown ? enable(send, chosen !== undefined) : life.end());
    const about = { name: "rating", title: t(`rating.${scale}`), answers, life, draw };
    openDialog(room, about, hint(t(`rating.${scale}.detail`)), choices);
  });
}
