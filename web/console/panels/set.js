// The presets and settings of the running set and the next.
/** @import {Desk} from "../main.js" */
/** @import {Device, Preset} from "../model/types.js" */
import { openPresets } from "../dialogs/presets.js";
import { isBrowser, overrides } from "../model/looks.js";
import { extendedTo } from "../model/played.js";
import { kindOf, sameRhythm, sameScene } from "../model/presets.js";
import { rhythmOf } from "../model/types.js";
import { box, button, card, el, focused, keyedList, reveal, setAttribute, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { tickField } from "../parts/fields.js";
import { listed, nameOf, presetName, presetText, t } from "../words.js";
import { rhythmControls } from "./rhythm.js";

/** @param {Desk} app */
export function setPanel(app) {
  const { room, presets } = app;
  const controls = rhythmControls((change, stepped) => attempt(room.change(change, stepped)));
  const buttons = el("div", { class: "presets", role: "group", "aria-label": t("presets.title") });
  const drawPresets = keyedList(buttons, JSON.stringify, (/** @type {Preset} */ preset) => presetButton(app, preset));

  // It shows only once a calming preset was chosen, since other settings may follow that are no longer meant so.
  const calming = tickField(t("calming.set"), { name: "calming" });
  calming.element.title = t("calming.help");
  calming.input.addEventListener("change", () =>
    attempt(room.change({ kind: calming.input.checked ? "calming" : "processing" })),
  );

  let extended = 0;
  room.watch(room.life, () => {
    // Until a change is confirmed, the settings are the new ones and the set is the old one.
    if (!room.running) extended = 0;
    else if (!room.state.set?.changing) extended = extendedTo(room.state);
    drawPresets(presets.all);
    calming.input.checked = room.settings.kind === "calming";
    reveal(calming.element, room.state.recording && (calming.input.checked || focused(calming.input)));
    controls.show(room.settings, onlyVibration(room.state.devices), extended);
  });
  const edit = button("link open-presets", () => openPresets(app), t("presets.open"));
  return card("set", t("set.title"), box("actions", calming.element, edit), box("stack", buttons, controls.element));
}

/**
 * It shows as in use only while the client gets what it says.
 * @param {Desk} app
 * @param {Preset} preset
 */
function presetButton({ room, scenery }, preset) {
  const { scene } = preset;
  const use = () =>
    attempt(Promise.all([room.change({ ...rhythmOf(preset), kind: kindOf(preset) }), scene && scenery.change(scene)]));
  const about = el("span", { class: "hint" });
  const element = button("preset", use, el("strong", {}, presetName(preset)), about);
  function draw() {
    const { settings, state } = room;
    const sameKind = kindOf(preset) === (settings.kind ?? "processing");
    const chosen = sameKind && sameRhythm(preset, settings) && (!scene || sameScene(scene, state.scene));
    const differing = chosen && scene ? state.devices.filter((device) => overrides(device, scene, settings.zones)) : [];
    const names = listed(differing.map(nameOf));
    setAttribute(element, "aria-pressed", chosen && !names);
    setText(about, names ? t("presets.overridden", { names }) : presetText(preset));
  }
  return { element, draw };
}

/**
 * A browser can only switch vibration on and off.
 * @param {Device[]} devices
 */
function onlyVibration(devices) {
  const playing = devices.filter(({ admitted, zones }) => admitted && zones.length > 0);
  return playing.length > 0 && playing.every(({ kind, outputs }) => isBrowser(kind) && outputs.join() === "vibration");
}
