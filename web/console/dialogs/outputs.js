// How this computer plays: the dot, sound and game controllers.
/** @import {App} from "../main.js" */
/** @import {Options} from "../../play/options.js" */
import { BACKGROUNDS, COLOURS, DIRECTIONS, MAX_TRIM, SOUNDS, VISUALS } from "../../play/options.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, disclosure, enable, hint, reveal, setText } from "../parts/dom.js";
import { choiceField, sliderField, switchField } from "../parts/fields.js";
import { t, tOr } from "../words.js";

/** @param {App} app */
export function openOutputs({ room, computer }) {
  const { player } = computer;
  /** @type {((options: Options) => void)[]} */
  const shows = [];

  /**
   * @param {"visual" | "direction" | "colour" | "background" | "sound"} name
   * @param {readonly string[]} values
   * @param {string} [help]
   */
  function choice(name, values, help) {
    const labelled = values.map((v) => /** @type {[string, string]} */ ([v, tOr(`outputs.${name}.${v}`, v)]));
    const field = choiceField(t(`outputs.${name}`), labelled, (value) => computer.configure({ [name]: value }), help);
    field.element.classList.add(name);
    shows.push((options) => field.show(options[name]));
    return field.element;
  }

  /**
   * @param {"size" | "volume" | "trim"} name
   * @param {{min: number, max: number, step: number}} limits
   */
  function slider(name, limits) {
    const describe = (/** @type {number} */ n) => t(`outputs.${name}.value`, { n: name === "volume" ? n * 100 : n });
    const field = sliderField(t(`outputs.${name}`), limits, describe, (value) => computer.configure({ [name]: value }));
    shows.push((options) => field.show(options[name]));
    return field.element;
  }

  /** @param {"rumble" | "swapControllers"} name */
  function toggle(name) {
    const field = switchField(t(`outputs.${name}`), t(`outputs.${name}.help`), (on) =>
      computer.configure({ [name]: on }),
    );
    shows.push((options) => field.show(options[name]));
    return field;
  }

  const [rumble, swap] = [toggle("rumble"), toggle("swapControllers")];
  const direction = choice("direction", DIRECTIONS);
  const size = slider("size", { min: 1, max: 5, step: 1 });
  const volume = slider("volume", { min: 0, max: 1, step: 0.05 });
  const trim = slider("trim", { min: -MAX_TRIM, max: MAX_TRIM, step: 10 });
  trim.classList.add("centred");
  const trimNote = hint();
  const tries = /** @type {const} */ (["left", "right"]).map((side) =>
    button(`try-${side}`, () => player.preview(side), t(`outputs.try.${side}`)),
  );

  function draw() {
    const { options, state } = player;
    for (const show of shows) show(options);
    for (const each of [direction, size]) reveal(each, options.visual === "dot");
    for (const each of tries) enable(each, !room.running);
    reveal(volume, options.sound !== "off");
    const count = state.controllers.length;
    setText(rumble.note, count ? t("outputs.controllers", { count }) : t("outputs.rumble.help"));
    reveal(swap.element, count > 0 && options.rumble);
    setText(
      trimNote,
      state.trimLimit === null ? t("outputs.trim.help") : t("outputs.trim.limit", { n: state.trimLimit }),
    );
  }

  openDialog(
    room,
    { name: "outputs", title: t("outputs.title"), draw },
    hint(t("outputs.help")),
    box(
      "halves",
      box("group stack", choice("visual", VISUALS, t("picture.caution")), direction, size),
      box("group stack", choice("sound", SOUNDS), volume, box("actions", ...tries), hint(t("outputs.try.help"))),
    ),
    box("group stack", rumble.element, swap.element),
    disclosure(
      t("outputs.more"),
      choice("colour", Object.keys(COLOURS)),
      choice("background", Object.keys(BACKGROUNDS)),
      box("", trim, trimNote),
    ),
  );
}
