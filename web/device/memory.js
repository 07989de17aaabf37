// What belongs to the device, whoever holds it, and what earlier releases stored.

import { recall, remember } from "../play/storage.js";

/** @import { Options } from "../play/options.js" */

const CALIBRATION = "antiphase.device.v3";

/** Returns the options that version 2 stored, or else version 1, which kept a light that was on in the tab. */
function earlierOptions() {
  const version2 = recall("localStorage", "antiphase.device.v2");
  if ("sound" in version2) return version2;
  const version1 = recall("localStorage", "antiphase.device.v1");
  return { ...version1, visual: recall("sessionStorage", "antiphase.visit.v1").visual ?? version1.visual };
}

/**
 * Returns the device's calibration, and the choices with which its first visit in this release begins. Nobody knows
 * who made those, so they hold no consent, refusal or loudness. Both are as stored, and unchecked.
 * @returns {{calibration: Partial<Options>, inherited: Partial<Options>}}
 */
export function recallDevice() {
  const stored = recall("localStorage", CALIBRATION);
  const first = !("trim" in stored);
  const { trim, swapControllers, sound, visual, direction, size, colour, background } = first
    ? earlierOptions()
    : stored;
  const tastes = Object.entries({ sound, visual, direction, size, colour, background });
  return {
    calibration: { trim, swapControllers },
    inherited: Object.fromEntries(tastes.filter(([, value]) => value !== undefined && value !== "off")),
  };
}

/** @param {Options} options */
export const rememberDevice = ({ trim, swapControllers }) =>
  remember("localStorage", CALIBRATION, { trim, swapControllers });
