// What kind of device this is. It chooses words and the proposed purpose; what a device can play is found by trying.

import { canVibrate } from "../play/vibration.js";

/** The names are for the therapist, so they do not follow the client's language. */
const KINDS = {
  android: { name: "Android phone", form: "phone", maker: "android" },
  androidTablet: { name: "Android tablet", form: "tablet", maker: "android" },
  iphone: { name: "iPhone", form: "phone", maker: "apple" },
  ipad: { name: "iPad", form: "tablet", maker: "apple" },
  phone: { name: "Phone", form: "phone", maker: "other" },
  tablet: { name: "Tablet", form: "tablet", maker: "other" },
  windows: { name: "Windows PC", form: "computer", maker: "other" },
  mac: { name: "Mac", form: "computer", maker: "other" },
  chromebook: { name: "Chromebook", form: "computer", maker: "other" },
  linux: { name: "Linux PC", form: "computer", maker: "other" },
  computer: { name: "PC", form: "computer", maker: "other" },
};

/** In CSS px, along the shorter side. */
const SMALLEST_TABLET = 600;

function kindOfDevice() {
  const agent = navigator.userAgent;
  const byFinger = matchMedia("(pointer: coarse)").matches;
  if (agent.includes("iPhone")) return KINDS.iphone;
  if (agent.includes("Android")) return agent.includes("Mobile") ? KINDS.android : KINDS.androidTablet;
  if (agent.includes("iPad") || (agent.includes("Macintosh") && navigator.maxTouchPoints > 1)) return KINDS.ipad;
  if (byFinger && Math.min(screen.width, screen.height) < SMALLEST_TABLET) return KINDS.phone;
  if (agent.includes("Windows")) return KINDS.windows;
  if (agent.includes("Macintosh")) return KINDS.mac;
  if (agent.includes("CrOS")) return KINDS.chromebook;
  return byFinger ? KINDS.tablet : agent.includes("Linux") ? KINDS.linux : KINDS.computer;
}

export const deviceName = () => kindOfDevice().name;

/** Says whose settings hold the screen timeout. It is "apple" for iPhones and iPads alone. */
export const maker = () => kindOfDevice().maker;

/** @returns {import("../play/client.js").Build} */
export function build() {
  const has = { touch: canVibrate(), sound: typeof AudioContext === "function", light: true };
  return { form: kindOfDevice().form, can: Object.entries(has).flatMap(([kind, is]) => (is ? [kind] : [])) };
}
