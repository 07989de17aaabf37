// The reaction task on the main screen: its switch, its count, and this computer's own taps.
/** @import {App} from "../main.js" */
/** @import {RoomState} from "../model/types.js" */
import { keyAnswers, tapAnswers } from "../../play/answers.js";
import { button, el, setAttribute, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { dotted, t } from "../words.js";

/**
 * @param {App} app
 * @param {() => boolean} forClient the window shows nothing but the picture, so keys are the client's
 */
export function reactionTask({ room, scenery, computer }, forClient) {
  const toggle = button("react", () => attempt(scenery.change({ react: next() })), t("scene.react"));
  const count = el("p", { class: "reactions" });
  const how = el("p", { class: "react-how" });

  function next() {
    if (scenery.scene.react !== "off") return "off";
    const plays = (/** @type {string} */ output) =>
      room.state.devices.some(({ zones, outputs }) => zones.length > 0 && outputs.includes(output));
    const lightWaits = room.state.devices.some(({ look }) => look?.asking);
    return plays("sound") && !plays("dot") && !lightWaits ? "tone" : "dot";
  }

  const here = () => (computer.elsewhere ? "off" : computer.player.state.scene.react);
  /** @param {Event} event */
  const answer = (event) => here() !== "off" && computer.player.react(event.timeStamp);
  room.life.listen(window, "pointerdown", (event) => {
    const onPicture = /** @type {Element} */ (event.target).closest?.(".picture");
    if (onPicture && tapAnswers(event, document.querySelector("#toggle"))) answer(event);
  });
  room.life.listen(window, "keydown", (event) => forClient() && keyAnswers(event) && answer(event));

  room.watch(room.life, () => {
    const kind = here();
    setAttribute(toggle, "aria-pressed", String(scenery.scene.react !== "off"));
    setText(count, room.connected ? countText(room.state, kind !== "off") : "");
    setText(how, kind === "off" ? "" : t(`react.how.${kind}`));
  });
  return { toggle, count, how };
}

/**
 * @param {RoomState} state
 * @param {boolean} here this computer sets the task
 */
function countText({ scene, set, devices }, here) {
  const kind = scene?.react ?? "off";
  const { hits = 0, misses = 0, stray = 0, total_ms = 0 } = set?.reactions ?? {};
  const setBySome = devices.some(({ connected, look }) => connected && look && look.scene.react !== "off");
  if (kind !== "off" && !setBySome) return t(`react.needs.${kind}`);
  if (hits + misses + stray === 0) return kind === "off" ? "" : t(here ? "react.here" : `react.ready.${kind}`);
  return dotted([
    t("react.hits", { count: hits }),
    t("react.misses", { count: misses }),
    hits > 0 && t("react.time", { ms: Math.round(total_ms / hits) }),
    stray > 0 && t("react.stray", { count: stray }),
  ]);
}
