// The settings form. Each control is named after its option.

import { BACKGROUNDS, COLOURS, DIRECTIONS, MAX_TRIM, SOUNDS, VISUALS } from "../play/options.js";
import { controllers } from "../play/rumble.js";
import { canStore } from "../play/storage.js";
import { canVibrate } from "../play/vibration.js";
import { steady } from "../shared/slider.js";
import { element, say, t, text } from "./page.js";
import { maker } from "./platform.js";

/** @import { Options } from "../play/options.js" */
/** @import { State } from "../play/player.js" */

const MENUS = {
  sound: ["auto", ...SOUNDS],
  visual: ["auto", ...VISUALS],
  direction: DIRECTIONS,
  colour: Object.keys(COLOURS),
  background: Object.keys(BACKGROUNDS),
};

const form = /** @type {HTMLFormElement} */ (element("settings"));

/** @param {string} name */
const control = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));

/** @param {(changes: Partial<Options>) => void} choose */
export function setUpSettings(choose) {
  for (const [name, choices] of Object.entries(MENUS)) {
    for (const choice of choices) control(name).appendChild(new Option("", choice)).dataset.text = `${name}.${choice}`;
  }
  Object.assign(control("trim"), { min: -MAX_TRIM, max: MAX_TRIM });
  for (const input of form.querySelectorAll("input")) if (input.type === "range") steady(input);
  element("forgetful").hidden = canStore("localStorage") && canStore("sessionStorage");
  form.onsubmit = (event) => event.preventDefault();
  form.oninput = (event) => {
    const { name, type, checked, value } = /** @type {HTMLInputElement} */ (event.target);
    if (name) choose({ [name]: type === "checkbox" ? checked : type === "range" ? Number(value) : value });
  };
}

/**
 * Whether a file of the client's would be played.
 * @param {Options} options
 * @param {State} state
 */
export const wantsMusic = ({ hear }, { wanted, faults }) =>
  wanted.sound === "music" && hear && !faults.includes("sound_missing");

/**
 * Shows only the controls that would do something.
 * @param {Options} options
 * @param {State} state
 */
export function showSettings(options, state) {
  for (const [name, value] of Object.entries(options)) {
    if (typeof value === "boolean") control(name).checked = value;
    else control(name).value = String(value);
  }
  const { scene, wanted, directed } = state;
  const light = wanted.visual !== "off";
  const applies = {
    sound: scene.sound !== "off",
    music: wantsMusic(options, state),
    "sound-missing": state.faults.includes("sound_missing"),
    "no-sound": wanted.sound === "off",
    "no-light": !light,
    "no-touch": wanted.touch === "off",
    own: !directed,
    "own-sound": !directed && wanted.sound !== "off",
    "own-dot": !directed && wanted.visual === "dot",
    "own-light": !directed && light,
  };
  for (const [part, shown] of Object.entries(applies)) {
    for (const row of form.querySelectorAll(`[data-for="${part}"]`)) row.toggleAttribute("hidden", !shown);
  }
  const count = state.controllers.length;
  element("vibration-row").hidden = !canVibrate();
  // No browser on an iPhone or iPad can rumble a controller. One that turns out to is offered after all.
  for (const id of ["rumble-row", "controllers"]) element(id).hidden = maker() === "apple" && count === 0;
  element("swap-row").hidden = count === 0 || state.zones.length === 1;
  say("vibration-hint", t(canVibrate() ? "vibration.fixed" : "vibration.none"));
  say(
    "controllers",
    count ? t("controllers", { count }) : t(controllers() ? "controllers.none" : "controllers.missing"),
  );
  const percent = new Intl.NumberFormat(text.language, { style: "percent" });
  say("ceiling-value", percent.format(options.ceiling / 100));
  say("volume-value", percent.format(options.volume));
  say("trim-hint", describeTrim(options.trim, state.trimLimit));
  for (const id of ["try", "test-ears"]) element(id).toggleAttribute("disabled", state.running);
}

/**
 * @param {number} trim
 * @param {number | null} limit
 */
function describeTrim(trim, limit) {
  if (trim === 0) return t("trim.none");
  const asked = t(trim > 0 ? "trim.early" : "trim.late", { ms: Math.abs(trim) });
  return limit === null ? asked : `${asked} ${t("trim.limited", { ms: limit })}`;
}
