// The room's devices, each in plain words.
/** @import {App} from "../main.js" */
/** @import {Device} from "../model/types.js" */
import { openAddDevice } from "../dialogs/add-device.js";
import { box, button, card, el, enable, hint, reveal } from "../parts/dom.js";
import { announce, attempt } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { t } from "../words.js";
import { askRow } from "./ask.js";
import { deviceList } from "./device-list.js";
import { invite } from "./invite.js";
import { person } from "./person.js";

/** @param {App} app */
export function devicesPanel(app) {
  const { room, computer } = app;
  const list = deviceList(app, room.life);
  const swapSides = async () => (await attempt(room.call("POST", "/swap"))) && announce(t("devices.swapped"));
  const swap = button("link swap", swapSides, icon("swap"), t("devices.swap"));
  const add = button("tinted add-device", () => openAddDevice(app), icon("plus"), t("add.title"));
  const invitation = invite(app);
  const suggestion = el("p", { class: "hint suggestion" }, t("devices.suggestion"));
  const mayLock = hint(t("lacks.wakeLock"));
  // With no first screen open since the server started, there is no row to offer this.
  const here = button("link play-alone", () => computer.playHere(), t("computer.playHere"));
  const foot = box("card-foot", here, swap);

  room.watch(room.life, () => {
    const { devices, settings } = room.state;
    /** @param {Device} device */
    const oneSided = ({ zones }) => zones.length > 0 && zones.length < settings.zones;
    list.draw(devices);
    reveal(
      suggestion,
      devices.every(({ kind }) => kind === "local"),
    );
    reveal(mayLock, computer.awake.refused && Boolean(room.state.session?.running));
    reveal(here, computer.elsewhere && !computer.device);
    reveal(swap, devices.some(oneSided));
    reveal(foot, !here.hidden || !swap.hidden);
    enable(swap, !room.running && room.connected);
  });
  return card(
    "devices",
    t("devices.title"),
    box("actions", invitation.button, add),
    invitation.outcome,
    person(app, room.life),
    list.element,
    askRow(app),
    suggestion,
    mayLock,
    foot,
  );
}
