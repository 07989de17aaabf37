// The two rating scales: distress (SUD) and belief (VoC).
import { verbatim } from "../../shared/text.js";
import { t } from "../words.js";
import { el, setAttribute, setText } from "./dom.js";
import { choiceField } from "./fields.js";

export const SCALES = { sud: [0, 10], voc: [1, 7] };
export const SCALE_NAMES = /** @type {const} */ (["sud", "voc"]);

/**
 * @param {"sud" | "voc"} name
 * @param {(value: number) => void} change
 */
export function scaleField(name, change) {
  const [from, to] = SCALES[name];
  const steps = Array.from({ length: to - from + 1 }, (_, i) => from + i);
  const field = choiceField(
    t(`notes.${name}`),
    steps.map((value) => [value, t("number", { value })]),
    change,
  );
  const aside = el("span", { class: "hint" });
  field.element.classList.add("scale", name);
  const belief = el("span", { class: "belief" });
  field.element.querySelector("legend")?.append(" ", aside, belief);

  /**
   * @param {number | null} value
   * @param {number | null} [lastTime]
   * @param {string} [words] the belief that the client holds in mind for it
   */
  function show(value, lastTime = null, words = "") {
    setText(belief, words && t("target.quoted", { words: verbatim(words) }));
    setAttribute(belief, "title", words);
    field.show(value);
    setText(aside, lastTime === null ? t(`notes.${name}Ends`) : t("notes.lastTime", { value: lastTime }));
    aside.classList.toggle("last-time", lastTime !== null);
  }
  return { element: field.element, show };
}
