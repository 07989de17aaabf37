// One person of a group: how they are doing, and what can be done for them alone.
/** @import {Device} from "../model/types.js" */
/** @import {GroupApp} from "./main.js" */

import { whyAway } from "../model/played.js";
import { answerText } from "../panels/ask.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, keyedList, reveal, setAttribute, setText } from "../parts/dom.js";
import { attempt, once } from "../parts/feedback.js";
import { settle } from "../parts/settle.js";
import { dotted, nameOf, playsText, problemText, t, tOr, wishesText } from "../words.js";
import { conditionOf, personName } from "./words.js";

/**
 * @param {GroupApp} app
 * @param {string} id of their room
 */
export function goToMember({ room }, id) {
  location.hash = `room=${id}&group=${room.state.id}`;
}

/**
 * @param {GroupApp} app
 * @param {string} id of their room
 */
export function openMember(app, id) {
  const { room } = app;
  const life = room.life.child();
  const route = `/members/${id}`;
  const name = personName(room, id);
  const [status, answer, obstacle] = [el("p", { class: "headline status" }), el("p"), el("p", { class: "notice" })];
  const list = el("ul", { class: "rows" });
  const drawDevices = keyedList(list, String, (/** @type {string} */ words) => ({ element: el("li", {}, words) }));
  const leaveOut = once(async () => {
    await attempt(room.call("PATCH", route, { left_out: !room.member(id)?.left_out }));
    settle(toggle);
  });
  const toggle = button("leave-out", leaveOut);
  async function remove() {
    const question = {
      title: t("member.removeTitle", { name }),
      text: t("member.removeText"),
      yes: t("member.remove"),
    };
    if (await confirmed(room, question)) await attempt(room.call("DELETE", route));
  }

  /** @param {Device} device */
  const describe = (device) =>
    dotted([
      nameOf(device),
      tOr(`status.${whyAway(device, app.invitation.tunnel) || device.status}`, ""),
      ...(device.connected ? [playsText(device), wishesText(device, room.state.scene)] : []),
    ]);

  function draw() {
    const member = room.member(id);
    if (!member) return life.end();
    const { text, tone } = conditionOf(app, member);
    const { blocked, question, devices } = member;
    setText(status, text);
    setAttribute(status, "data-tone", tone);
    setText(answer, question ? `${t("member.answer")} ${answerText(question, room.state.vault.locked)}` : "");
    reveal(answer, question !== null);
    const unsaid = blocked && blocked.code !== "zone_empty"; // the devices say that
    setText(obstacle, unsaid ? problemText(blocked) : "");
    reveal(obstacle, Boolean(unsaid));
    drawDevices(devices.filter(({ kind, zones }) => kind !== "local" || zones.length > 0).map(describe));
    setText(toggle, t(member.left_out ? "member.letIn" : "member.leaveOut"));
  }
  openDialog(
    room,
    { name: "member", title: name, draw, life },
    box("", status, list),
    obstacle,
    answer,
    box("group field-head", hint(t("member.leaveOutHelp")), toggle),
    box(
      "group field-head",
      hint(t("member.openHelp")),
      button("open-own", () => goToMember(app, id), t("member.open")),
    ),
    box("group", button("danger remove", remove, t("member.remove"))),
  );
}
