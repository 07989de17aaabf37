// Everybody in the group at a glance. A person keeps their place, whatever befalls them.
/** @import {Member} from "../model/types.js" */
/** @import {GroupApp} from "./main.js" */
import { inSet, passesOf } from "../model/group.js";
import { askControls, canAnswer } from "../panels/ask.js";
import { box, button, card, el, keyedList, reveal, setAttribute, setText } from "../parts/dom.js";
import { icon } from "../parts/icons.js";
import { settleOnChange } from "../parts/settle.js";
import { t } from "../words.js";
import { openMember } from "./member.js";
import { conditionOf, personName } from "./words.js";

/** @param {GroupApp} app */
export function peoplePanel(app) {
  const { room } = app;
  const grid = el("ul", { class: "people" });
  const draw = keyedList(
    grid,
    (/** @type {Member} */ member) => member.room,
    (member) => tile(app, member.room),
  );
  const settle = settleOnChange(grid);
  const empty = el("p", { class: "empty" }, t("group.empty"));
  const size = el("span", { class: "hint" });
  const invite = button("tinted add-device", app.showLink, icon("plus"), t("invite.title"));
  room.watch(room.life, () => {
    const { members } = room.group;
    draw(members);
    settle(members.map((member) => member.room));
    reveal(empty, members.length === 0);
    setText(size, members.length > 0 ? t("group.people", { count: members.length }) : "");
  });
  const ask = askControls(app, () => {
    const { members } = room.group;
    const asked = members.flatMap(({ question }) => question ?? []);
    const count = asked.filter(({ answered }) => answered).length;
    return {
      possible: members.some(({ left_out, devices }) => !left_out && devices.some(canAnswer)),
      open: count < asked.length,
      outcome: asked.length > 0 ? t("group.answered", { count, total: asked.length }) : "",
    };
  });
  return card("people", t("group.title"), box("actions", size, invite), grid, empty, ask);
}

/**
 * @param {GroupApp} app
 * @param {string} id of their room
 */
function tile(app, id) {
  const { room } = app;
  const [name, status] = [el("strong"), el("span", { class: "status" })];
  const [count, answer] = [el("span", { class: "count" }), el("span", { class: "answer" })];
  const lines = [el("span", { class: "line" }, name, " ", answer), el("span", { class: "line" }, status, " ", count)];
  const open = button("tile", () => openMember(app, id), lines[0], " ", lines[1]);
  /** @param {Member} member */
  function draw(member) {
    const { text, tone } = conditionOf(app, member);
    const { question } = member;
    // A count from an earlier set would pass for this one's.
    const counts =
      room.connected && (inSet(member) || member.status === "stopped" || !(room.running || member.left_out));
    const passes = counts ? passesOf(member) : null;
    const value = question && !room.state.vault.locked ? question.value : null;
    setText(name, personName(room, id));
    setText(status, text);
    setText(count, passes === null ? "" : t("passes", { count: passes }));
    setText(answer, value !== null ? t("ask.value", { value }) : question?.answered === false ? t("member.asked") : "");
    setAttribute(open, "data-tone", tone);
    setAttribute(open, "data-status", member.status);
  }
  return { element: el("li", { "data-member": id }, open), draw };
}
