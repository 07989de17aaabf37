/** @import {App} from "../main.js" */
import { openOptions } from "../dialogs/options.js";
import { openRecords } from "../dialogs/records.js";
import { openRooms, roomName } from "../dialogs/rooms.js";
import { openSession } from "../dialogs/session.js";
import { box, button, el, reveal, setText } from "../parts/dom.js";
import { icon } from "../parts/icons.js";
import { clock, dotted, t } from "../words.js";

/** @param {App} app */
export function header(app) {
  const { room } = app;
  const name = button("quiet room-name", () => openRooms(app));
  const time = el("span", { class: "figures" });
  const wide = (/** @type {string} */ text) => el("span", { class: "wide-only" }, text);

  room.watch(() => {
    const { state } = room;
    reveal(name, state.name !== "");
    setText(name, roomName(state));
    const length = state.session?.length_ms ?? state.session_minutes * 60_000;
    setText(time, t("session.time", { elapsed: clock(Math.min(room.sessionTime, length)), length: clock(length) }));
    const title = dotted([room.advancing && t("title.playing"), state.name, t("app.name")]);
    if (document.title !== title) document.title = title;
  });

  return el(
    "header",
    {},
    box("brand", el("img", { src: "shared/icon.svg", alt: "" }), el("h1", {}, t("app.name")), name),
    box(
      "menu",
      button("quiet open-session", () => openSession(app), icon("clock"), wide(t("session.title")), time),
      button("quiet open-records", () => openRecords(app), icon("records"), wide(t("records.title"))),
      button("quiet open-options", () => openOptions(app), icon("options"), wide(t("options.title"))),
    ),
  );
}
