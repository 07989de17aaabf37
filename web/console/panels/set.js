// The presets and settings of the running set and the next.
/** @import {App} from "../main.js" */
/** @import {Device, Preset} from "../model/types.js" */
import { openPresets } from "../dialogs/presets.js";
import { sameRhythm, sameScene } from "../model/presets.js";
import { rhythmOf } from "../model/types.js";
import { box, button, card, el, keyedList, setAttribute } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { presetName, presetText, t } from "../words.js";
import { rhythmControls } from "./rhythm.js";

/** @param {App} app */
export function setPanel(app) {
  const { room, presets, scenery } = app;
  const controls = rhythmControls((change) => attempt(room.change(change)));
  const buttons = el("div", { class: "presets", role: "group", "aria-label": t("presets.title") });
  const drawPresets = keyedList(buttons, JSON.stringify, (/** @type {Preset} */ preset) => {
    const use = () =>
      attempt(Promise.all([room.change(rhythmOf(preset)), preset.scene && scenery.change(preset.scene)]));
    const inUse = () =>
      sameRhythm(preset, room.settings) && (!preset.scene || sameScene(preset.scene, room.state.scene));
    const element = button(
      "preset",
      use,
      el("strong", {}, presetName(preset)),
      el("span", { class: "hint" }, presetText(preset)),
    );
    return { element, draw: () => setAttribute(element, "aria-pressed", inUse()) };
  });

  room.watch(room.life, () => {
    drawPresets(presets.all);
    controls.show(room.settings, onlyVibration(room.state.devices));
  });
  const edit = button("link open-presets", () => openPresets(app), t("presets.open"));
  return card("set", t("set.title"), edit, box("stack", buttons, controls.element));
}

/**
 * A browser can only switch vibration on and off.
 * @param {Device[]} devices
 */
function onlyVibration(devices) {
  const playing = devices.filter(({ admitted, zones }) => admitted && zones.length > 0);
  return playing.length > 0 && playing.every(({ kind, outputs }) => kind !== "unit" && outputs.join() === "vibration");
}
