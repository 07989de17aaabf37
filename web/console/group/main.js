// Puts a group's console together.
/** @import {Desk} from "../main.js" */
/** @import {Found} from "../model/group.js" */
/** @import {Server} from "../model/types.js" */
import { Awake } from "../../device/awake.js";
import { Group } from "../model/group.js";
import { Invitation } from "../model/invitation.js";
import { Presets } from "../model/presets.js";
import { Scenery } from "../model/scenery.js";
import { reload } from "../model/sign-in.js";
import { Transport } from "../model/transport.js";
import { tunnelBadge } from "../panels/connection.js";
import { dock } from "../panels/dock.js";
import { helpButton } from "../panels/help.js";
import { lockButton, lockedPanel } from "../panels/locked.js";
import { setPanel } from "../panels/set.js";
import { box, button, el, setText } from "../parts/dom.js";
import { icon, logo } from "../parts/icons.js";
import { clock, t } from "../words.js";
import { groupAlerts } from "./alerts.js";
import { arrivalsPanel, openInvitation } from "./arrivals.js";
import { openGroupScene, openGroupSession } from "./dialogs.js";
import { peoplePanel } from "./grid.js";
import { readout } from "./words.js";

/** @typedef {Desk & {room: Group}} GroupApp */

/**
 * @param {Found} found
 * @param {Server} server
 * @returns {GroupApp}
 */
export function openGroup(found, server) {
  // A new start finds out what is left: a client, or the sign-in screen.
  const room = new Group(found, () => {
    room.life.end();
    reload();
  });
  /** @type {GroupApp} */
  const app = {
    room,
    server,
    invitation: new Invitation(room),
    presets: new Presets(() => room.redraw()),
    scenery: new Scenery(room),
    transport: new Transport(room),
    showLink: () => openInvitation(app),
  };
  // A screen that locks would take Stop with it.
  const awake = new Awake(() => {});
  room.watch(room.life, () => awake.want(room.state.session?.running ?? false));
  room.life.atEnd(() => awake.close());

  const people = box("stack", lockedPanel(app), arrivalsPanel(app), peoplePanel(app));
  document.body.replaceChildren(
    dock(app, room.life, groupAlerts(app)(room.life), readout(room)),
    header(app),
    el("main", { class: "desk together" }, people, setPanel(app)),
  );
  return app;
}

/** @param {GroupApp} app */
function header(app) {
  const { room } = app;
  const time = el("span", { class: "figures" });
  const wide = (/** @type {string} */ text) => el("span", { class: "wide-only" }, text);
  room.watch(room.life, () => setText(time, clock(room.sessionTime)));
  const help = helpButton(app, "quiet", icon("help"), wide(t("help")));
  room.watch(room.life, help.draw);
  function leave() {
    location.hash = "room=";
  }
  return el(
    "header",
    {},
    box("brand", tunnelBadge(app), logo(28), el("h1", { translate: "no" }, t("app.name"))),
    box(
      "menu",
      button("quiet open-session", () => openGroupSession(app), icon("clock"), wide(t("session.title")), time),
      button("quiet open-scene", () => openGroupScene(app), icon("sound"), wide(t("scene.title"))),
      button("quiet leave-group", leave, icon("person"), wide(t("group.leave"))),
      lockButton(app),
      help.element,
    ),
  );
}
