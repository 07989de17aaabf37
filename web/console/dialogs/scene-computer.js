// What no scene can say, since it depends on what is plugged into this computer.
/** @import {App} from "../main.js" */
import { MAX_TRIM } from "../../play/options.js";
import { box, button, disclosure, enable, hint, reveal, setText } from "../parts/dom.js";
import { sliderField, switchField } from "../parts/fields.js";
import { t } from "../words.js";

/** @param {App} app */
export function computerChoices({ room, computer, transport }) {
  const { player } = computer;
  /** @param {"rumble" | "swapControllers"} name */
  const toggle = (name) =>
    switchField(t(`own.${name}`), t(`own.${name}.help`), (on) => computer.configure({ [name]: on }));
  const [rumble, swap] = [toggle("rumble"), toggle("swapControllers")];
  const limits = { min: -MAX_TRIM, max: MAX_TRIM, step: 10 };
  const trim = sliderField(
    t("own.trim"),
    limits,
    (n) => t("own.trim.value", { n }),
    (trim) => computer.configure({ trim }),
  );
  trim.element.classList.add("centred");
  const trimNote = hint();
  const tries = /** @type {const} */ (["left", "right"]).map((side) =>
    button(`try-${side}`, () => player.preview(side), t(`own.try.${side}`)),
  );
  const element = disclosure(
    t("own.title"),
    box("actions", ...tries),
    hint(t("own.try.help")),
    rumble.element,
    swap.element,
    box("", trim.element, trimNote),
  );

  function draw() {
    const { options, state } = player;
    reveal(element, !computer.elsewhere && computer.device?.zones.length !== 0);
    rumble.show(options.rumble);
    swap.show(options.swapControllers);
    trim.show(options.trim);
    for (const each of tries) enable(each, !room.running && !transport.held);
    const count = state.controllers.length;
    setText(rumble.note, count ? t("own.controllers", { count }) : t("own.rumble.help"));
    reveal(swap.element, count > 0 && options.rumble);
    setText(trimNote, state.trimLimit === null ? t("own.trim.help") : t("own.trim.limit", { n: state.trimLimit }));
  }
  return { element, draw };
}
