// Which outputs play on each device, and what its user has said to that.
/** @import {App} from "../main.js" */
/** @import {Device, Kind} from "../model/types.js" */
import { isBrowser, KINDS, kindsOf } from "../model/looks.js";
import { box, button, el, hint, keyedList, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { nameOf, playsText, t, wishesText } from "../words.js";

/** @param {App} app */
export function sceneDevices(app) {
  const element = box("stack");
  const drawRows = keyedList(
    element,
    ({ id }) => id,
    (/** @type {Device} */ device) => row(app, device),
  );
  const plays = (/** @type {Device} */ { kind, admitted, zones }) => isBrowser(kind) && admitted && zones.length > 0;
  return { element, draw: () => drawRows(app.room.state.devices.filter(plays)) };
}

/**
 * @param {App} app
 * @param {Device} device
 */
function row({ room, scenery }, device) {
  /** What was last asked for, until the server has answered. @type {Kind[] | undefined} */
  let asked;
  let queue = Promise.resolve();

  /** @param {Kind[] | "auto"} kinds */
  function assign(kinds) {
    asked = kinds === "auto" ? undefined : kinds;
    queue = queue.then(async () => {
      await attempt(scenery.assign(device.id, kinds));
      if (asked === kinds) asked = undefined;
    });
  }

  const ticks = KINDS.map((value) => el("input", { type: "checkbox", value }));
  for (const tick of ticks) tick.onchange = () => assign(KINDS.filter((_, i) => ticks[i].checked));
  const labels = KINDS.map((kind, i) => el("label", {}, ticks[i], el("span", {}, t(`kind.${kind}`))));
  const [name, playing, wishes] = [el("legend"), hint(), el("p", { class: "wishes" })];
  const back = () => {
    ticks[0].focus(); // the button is about to go
    assign("auto");
  };
  const auto = button("link automatic", back, t("scene.automatic"));
  const about = { class: "field", "data-plays": device.id };
  const element = el("fieldset", about, name, box("choices", ...labels), playing, wishes, auto);

  /** @param {Device} now */
  function draw(now) {
    const kinds = asked ?? kindsOf(now);
    for (const [i, tick] of ticks.entries()) tick.checked = kinds.includes(KINDS[i]);
    setText(name, nameOf(now));
    const known = room.connected && now.connected;
    const outputs = playsText(now);
    setText(playing, known ? t(outputs ? "scene.plays" : "scene.playsNothing", { outputs }) : t("scene.away"));
    setText(wishes, known ? wishesText(now, room.state.scene) : "");
    reveal(auto, now.plays !== null);
  }
  return { element, draw };
}
