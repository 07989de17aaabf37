// The bar that never leaves the screen: Start and Stop, how far the set is, and any alerts.
/** @import {Desk} from "../main.js" */
/** @import {Life} from "../model/life.js" */
/** @import {Room} from "../model/room.js" */
import { box, button, el, enable, focused, reveal, setAttribute, setText } from "../parts/dom.js";
import { announce, attempt, liveRegions } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { t } from "../words.js";
import { playing, resting } from "./readout.js";

const MORE = { passes: 6, seconds: 10 };

/**
 * @param {Desk} app
 * @param {Life} life
 * @param {HTMLElement} alerts
 * @param {{playing: typeof playing, resting: typeof resting}} [words]
 */
export function dock(app, life, alerts, words = { playing, resting }) {
  const { room, transport } = app;
  const [headline, detail, progress] = [el("p", { class: "headline" }), el("p", { class: "detail" }), el("span")];
  const extendSet = async () =>
    (await attempt(room.call("POST", "/extend", extension(room)))) && announce(t("dock.extended"));
  const extend = button("extend", extendSet);
  const keys = el("p", { class: "hint keys" }, t("dock.keys"));
  const go = startStop(app, life);
  const bar = box("bar", box("progress", progress), box("readout", headline, detail), go, box("aside", extend, keys));
  const element = el("section", { class: "dock", "aria-label": t("dock.title") }, alerts, bar, ...liveRegions(life));

  let spoken = "";
  let lastRan = Number.NEGATIVE_INFINITY;
  room.watch(life, () => {
    if (room.running) lastRan = performance.now();
    const now =
      transport.stops && room.connected ? words.playing(room) : words.resting(app, performance.now() - lastRan);
    setText(headline, now.headline);
    setText(detail, now.detail);
    progress.style.transform = `scaleX(${now.done})`;
    const more = extension(room);
    setText(
      extend,
      more?.passes ? t("dock.morePasses", { count: MORE.passes }) : t("dock.moreSeconds", { count: MORE.seconds }),
    );
    if (!more && focused(extend)) go.focus();
    reveal(extend, more !== undefined);
    reveal(keys, more === undefined);
    // Screen readers hear when a set begins and ends, not each pass, and not from the floating dock as well.
    if (now.news && spoken && now.news !== spoken && document.contains(element)) announce(now.news);
    spoken = now.news || spoken || now.headline;
  });

  // The page scrolls a focused control clear of the dock, however tall alerts make it.
  life.onResize(element, () => {
    element.ownerDocument.documentElement.style.setProperty("--dock-height", `${element.offsetHeight}px`);
  });
  return element;
}

/**
 * @param {Desk} app
 * @param {Life} life
 */
function startStop({ room, transport }, life) {
  const [label, why, play, stop] = [el("span"), el("small"), icon("play"), icon("stop")];
  const element = el("button", { type: "button", id: "toggle" }, play, stop, el("span", {}, label, " ", why));
  // A press means what the button said as it began. Stop acts as the finger lands, so that a press that slides off
  // the button, or lasts, still stops. Start waits for the click, so that a swipe starts nothing.
  let beganAsStart = false;
  element.addEventListener("pointerdown", () => {
    beganAsStart = transport.mayStart;
    if (!beganAsStart) attempt(transport.toggle());
  });
  element.addEventListener("click", ({ detail }) => {
    // Enter and screen readers give a click alone, which counts no presses.
    if (detail === 0 || (detail === 1 && beganAsStart)) attempt(transport.toggle());
    else if (transport.stops && !room.stopUnheard) transport.stop();
  });
  room.watch(life, () => {
    const { stops } = transport;
    const held = transport.held && !stops;
    setText(label, t(stops ? "dock.stop" : "dock.start"));
    setText(why, held ? t("dock.held") : "");
    setAttribute(element, "class", stops ? "stop" : held ? "primary held" : "primary");
    setAttribute(element, "aria-keyshortcuts", stops ? "Space Escape" : "Space");
    reveal(play, !stops);
    reveal(stop, stops);
    enable(element, stops || transport.mayStart);
  });
  return element;
}

/**
 * @param {Room} room
 * @returns {{passes?: number, seconds?: number} | undefined}
 */
function extension({ state, advancing }) {
  if (!advancing) return undefined;
  if (state.settings.passes) return { passes: MORE.passes };
  return state.settings.seconds ? { seconds: MORE.seconds } : undefined;
}
