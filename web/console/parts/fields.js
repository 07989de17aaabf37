// Labelled controls. Each has a `show` that a live update can call at any time
// without disturbing a value that is being typed or dragged.

import { steady } from "../../shared/slider.js";
import { unmarked } from "../../shared/text.js";
import { nudge, QUANTITIES, read } from "../model/quantities.js";
import { t } from "../words.js";
import { box, button, el, focused, hint, newId, setAttribute, setText } from "./dom.js";
import { icon } from "./icons.js";

/**
 * A number to type, between − and + buttons or above a slider. Text that is not taken stays, marked, to be mended.
 * @param {keyof typeof QUANTITIES} name
 * @param {(value: number, stepped: boolean) => unknown} change answers false, or a promise of that, if it failed
 * @param {{slider?: boolean, buttons?: boolean}} [parts]
 */
export function numberField(name, change, { slider = false, buttons = true } = {}) {
  const quantity = QUANTITIES[name];
  const label = t(`${name}.label`);
  const [id, helpId] = [newId(), newId()];
  const input = el("input", { id, name, type: "text", inputmode: "decimal", autocomplete: "off" });
  const mistake = el("p", { class: "mistake", role: "alert", id: newId() });
  input.setAttribute("aria-describedby", `${helpId} ${mistake.id}`);
  let current = 0;

  /** @param {number} value */
  function choose(value, stepped = false) {
    input.value = input.defaultValue;
    complain("");
    return change(value, stepped);
  }

  /** @param {string} reason empty if all is well */
  function complain(reason) {
    setText(mistake, reason && t("field.kept", { reason, value: `${input.defaultValue}\u00a0${unit}`.trim() }));
    setAttribute(input, "aria-invalid", reason !== "");
  }

  async function commit() {
    const typed = input.value;
    if (!typed.trim()) input.value = input.defaultValue;
    if (!beingTyped(input)) return complain("");
    const value = read(typed, quantity);
    if (value === null) return complain(t(`${name}.range`));
    if ((await choose(value)) !== false || beingTyped(input)) return;
    input.value = typed;
    complain(t("field.again"));
  }
  input.addEventListener("focus", () => input.select());
  input.addEventListener("change", commit);
  input.addEventListener("keydown", ({ key }) => key === "Enter" && commit());

  /** @param {1 | -1} direction */
  function step(direction) {
    const press = () => choose(nudge(current, direction, quantity), true);
    const element = button("round", press, icon(direction > 0 ? "plus" : "minus"));
    element.setAttribute("aria-label", t(direction > 0 ? "field.more" : "field.less", { label }));
    return buttons && element;
  }

  const unit = t(`${name}.unit`);
  const help = el("p", { class: "hint", id: helpId });
  const track = slider ? range(label, quantity, choose) : null;
  const element = box(
    "field",
    box(
      "field-head",
      box("", el("label", { for: id }, label), help),
      box("stepper", step(-1), box("amount", input, unit && el("span", {}, unit)), step(1)),
    ),
    track?.element ?? null,
    mistake,
  );

  /**
   * @param {number} value
   * @param {string} [exception] is said in place of the help, while another value is in force
   */
  function show(value, exception = "") {
    setText(help, exception || t(`${name}.help`));
    // Once the value is set some other way, refused text would only mislead.
    if (value !== current && mistake.textContent && !focused(input)) {
      input.value = input.defaultValue;
      complain("");
    }
    current = value;
    const text = t("number", { value });
    showText(input, text);
    track?.show(value, `${text} ${unit}`);
  }
  return { element, show };
}

/**
 * Whether the field holds something other than what it was last given.
 * @param {HTMLInputElement} input
 */
export const beingTyped = (input) => input.value !== input.defaultValue;

/**
 * @param {HTMLInputElement} input
 * @param {string} text
 */
export function showText(input, text) {
  if (input.defaultValue === text) return;
  const typed = beingTyped(input) ? input.value : text;
  input.defaultValue = text;
  if (input.value !== typed) input.value = typed;
}

/**
 * @param {string} label
 * @param {{min: number, max: number, step: number}} limits
 * @param {(value: number) => void} change
 */
function range(label, { min, max, step }, change) {
  const input = el("input", { type: "range", id: newId(), min, max, step, "aria-label": label });
  const { track, held } = steady(input);
  input.addEventListener("input", () => change(input.valueAsNumber));

  /**
   * @param {number} value
   * @param {string} spoken
   */
  function show(value, spoken) {
    if (!held() && input.valueAsNumber !== value) input.valueAsNumber = value;
    input.style.setProperty("--filled", String((input.valueAsNumber - min) / (max - min)));
    setAttribute(input, "aria-valuetext", spoken);
  }
  return { element: track, id: input.id, show };
}

/**
 * A slider whose value is told in words.
 * @param {string} label
 * @param {{min: number, max: number, step: number}} limits
 * @param {(value: number) => string} describe
 * @param {(value: number) => void} change
 */
export function sliderField(label, limits, describe, change) {
  const track = range(label, limits, change);
  const reading = el("span", { class: "reading", "aria-hidden": "true" });
  const head = box("field-head", el("label", { for: track.id }, label), reading);

  /** @param {number} value */
  function show(value) {
    setText(reading, describe(value));
    track.show(value, describe(value));
  }
  return { element: box("field", head, track.element), show };
}

/**
 * One of a few.
 * @template {string | number} Value
 * @param {string} legend
 * @param {[Value, string][]} choices each with its label
 * @param {(value: Value) => void} change
 * @param {string} [help]
 */
export function choiceField(legend, choices, change, help) {
  const name = newId();
  const radios = choices.map(([value]) => {
    const radio = el("input", { type: "radio", name, value });
    radio.addEventListener("change", () => change(value));
    return radio;
  });
  const labels = choices.map(([, label], i) => el("label", {}, radios[i], el("span", {}, label)));
  const element = el(
    "fieldset",
    { class: "field" },
    el("legend", {}, legend),
    box("choices", ...labels),
    help ? hint(help) : null,
  );

  /** @param {string | number | null} chosen */
  function show(chosen) {
    radios.forEach((radio, i) => {
      radio.checked = choices[i][0] === chosen;
    });
  }
  return { element, show };
}

/**
 * @param {string} label
 * @param {string} help
 * @param {(on: boolean) => void} change
 */
export function switchField(label, help, change) {
  const input = el("input", { type: "checkbox", id: newId(), "aria-describedby": newId() });
  const note = el("p", { class: "hint", id: input.getAttribute("aria-describedby") ?? "" }, help);
  input.addEventListener("change", () => change(input.checked));
  const element = box("field-head", box("", el("label", { for: input.id }, label), note), input);

  /** @param {boolean} on */
  function show(on) {
    input.checked = on;
  }
  return { element, note, show };
}

/**
 * A checkbox or a radio button, before a label that may be long.
 * @param {string} label
 * @param {Record<string, string | number | boolean>} attributes of the input
 */
export function tickField(label, attributes) {
  const input = el("input", { type: "checkbox", ...attributes });
  return { element: el("label", { class: "tick" }, input, el("span", {}, label)), input };
}

/**
 * @param {string} label
 * @param {Record<string, string | number | boolean>} [attributes] of the input
 */
export function textField(label, attributes = {}) {
  const input = el("input", { type: "text", id: newId(), autocomplete: "off", dir: "auto", ...attributes });
  return { element: box("field", el("label", { for: input.id }, label), input), input };
}

/**
 * It can hold no elements, so one with a name in it is kept from translation as a whole.
 * @param {string} value
 * @param {string} text
 */
const option = (value, text) => el("option", { value, translate: text !== unmarked(text) && "no" }, unmarked(text));

/**
 * One of many.
 * @param {string} label
 * @param {string} name
 */
export function selectField(label, name) {
  const select = el("select", { id: newId(), name });
  /**
   * @param {string[][]} choices each a value and its label
   * @param {string} chosen
   */
  function offer(choices, chosen) {
    select.replaceChildren(...choices.map(([value, text]) => option(value, text)));
    select.value = chosen;
  }
  return { element: box("field", el("label", { for: select.id }, label), select), select, offer };
}
