// A phone's own motor. It has one strength, and takes one call per pulse because patterns may be cut short.

import { leftOf } from "./cue.js";

/** Desktop Chromium and Firefox have the call and do nothing with it. Silent mode cannot be detected. */
export const canVibrate = () =>
  "vibrate" in navigator && matchMedia("(pointer: coarse)").matches && !navigator.userAgent.includes("Firefox/");

/** @type {import("./motors.js").Motor} */
export const vibration = {
  start(cue) {
    const length = leftOf(cue);
    navigator.vibrate(length);
    return length;
  },
  stop: () => navigator.vibrate(0),
};
