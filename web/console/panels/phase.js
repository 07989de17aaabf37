// Marking where the session stands in the standard protocol.
/** @import {App} from "../main.js" */
import { el, reveal } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { t } from "../words.js";

/** @type {Readonly<import("#api").SessionPhases>} */
const PHASES = [
  "preparation",
  "assessment",
  "desensitisation",
  "installation",
  "body-scan",
  "closure",
  "re-evaluation",
];

/** @param {App} app */
export function phaseMenu({ room }) {
  const choices = ["", ...PHASES].map((value, i) => el("option", { value }, t(`phase.${PHASES[i - 1] ?? "none"}`)));
  const select = el("select", { class: "phase", "aria-label": t("phase.title") }, ...choices);
  // Arrow keys pass through every choice, so marks are sent in turn, and the menu is left alone meanwhile.
  let [sent, waiting] = [Promise.resolve(), 0];
  select.addEventListener("change", () => {
    const phase = select.value;
    waiting++;
    sent = sent.then(async () => {
      if (phase === select.value) await attempt(room.call("PUT", "/phase", { phase }));
      waiting--;
      room.redraw();
    });
  });
  room.watch(room.life, () => {
    const phase = room.state.session?.phase ?? "";
    if (waiting === 0 && select.value !== phase) select.value = phase;
    reveal(select, room.state.recording);
  });
  return select;
}
