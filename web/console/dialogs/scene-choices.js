// A control for each member of the scene. One that can have no effect now is out of sight.
/** @import {Desk} from "../main.js" */
/** @import {Scene} from "../model/types.js" */
import { CHOICES, RANGES } from "../../play/options.js";
import { box, button, disclosure, el, hint, reveal, setText } from "../parts/dom.js";
import { choiceField, sliderField, switchField } from "../parts/fields.js";
import { speedText, t, tOr } from "../words.js";

/** Whole pictures for children. @satisfies {Record<string, Partial<Scene>>} */
const THEMES = {
  sea: { shape: "fish", colour: "violet", background: "mist", backdrop: "sea" },
  meadow: { shape: "butterfly", colour: "blue", background: "mist", backdrop: "meadow" },
  stars: { shape: "star", colour: "amber", background: "blue", backdrop: "stars" },
};

/** @typedef {(scene: Scene) => boolean} When */

/**
 * @param {Desk} app
 * @param {(change: Partial<Scene>) => void} change
 */
export function sceneChoices({ room, scenery }, change) {
  /** @type {((scene: Scene) => void)[]} */
  const shows = [];

  /**
   * @param {HTMLElement} element
   * @param {When} when
   */
  function only(element, when) {
    shows.push((scene) => reveal(element, when(scene)));
    return element;
  }

  /** @param {Exclude<keyof typeof CHOICES, "touch">} name */
  function word(name) {
    /** @type {[string, string][]} */
    const labelled = CHOICES[name].map((value) => [value, tOr(`scene.${name}.${value}`, value)]);
    const field = choiceField(t(`scene.${name}`), labelled, (value) => change({ [name]: value }));
    const help = field.element.appendChild(hint());
    field.element.dataset.member = name;
    shows.push((scene) => {
      field.show(scene[name]);
      setText(help, tOr(`scene.${name}.${scene[name]}.help`, ""));
      reveal(help, help.textContent !== "");
    });
    return field.element;
  }

  /**
   * @param {keyof typeof RANGES} name
   * @param {(n: number) => string} [describe]
   */
  function amount(name, describe = (n) => tOr(`scene.${name}.value`, String(n), { n })) {
    const [min, max] = RANGES[name];
    const limits = { min, max, step: name === "size" ? 1 : 5 };
    const field = sliderField(t(`scene.${name}`), limits, describe, (value) => change({ [name]: value }));
    field.element.dataset.member = name;
    shows.push((scene) => field.show(scene[name]));
    return field.element;
  }

  // A device that is told to play a kind does so even while the scene has it off.
  const told = (/** @type {"light" | "sound"} */ kind) => room.state.devices.some(({ plays }) => plays?.includes(kind));
  /** @type {Record<string, When>} */
  const { lit, dot, moves, sounds } = {
    lit: ({ visual }) => visual !== "off" || told("light"),
    dot: (scene) => lit(scene) && !["bar", "glow"].includes(scene.visual),
    moves: (scene) => lit(scene) && scene.visual !== "glow",
    sounds: ({ sound }) => sound !== "off" || told("sound"),
  };
  const touch = switchField(t("scene.touch"), t("scene.touch.help"), (on) => change({ touch: on ? "on" : "off" }));
  touch.element.dataset.member = "touch";
  shows.push((scene) => touch.show(scene.touch === "on"));
  const range = (/** @type {number} */ vary) =>
    vary ? speedText(room.settings.hz, vary, room.state.max_hz) : t("scene.vary.off");

  const themes = Object.entries(THEMES).map(([name, theme]) =>
    button(`theme-${name}`, () => change({ ...theme, size: 6 }), tOr(`scene.theme.${name}`, name)),
  );
  const forChildren = el("fieldset", { class: "field" }, el("legend", {}, t("scene.theme")), box("themes", ...themes));

  const element = box(
    "stack",
    word("visual"),
    only(hint(t("picture.caution")), lit),
    only(word("path"), moves),
    only(box("two-up", amount("size"), amount("width")), moves),
    only(forChildren, dot),
    only(
      disclosure(t("scene.more"), only(word("shape"), dot), word("colour"), word("background"), word("backdrop")),
      lit,
    ),
    box(
      "group stack",
      word("sound"),
      only(
        box(
          "two-up",
          amount("volume"),
          only(amount("pitch"), ({ sound }) => sound === "low"),
        ),
        sounds,
      ),
    ),
    box("group", touch.element),
    box(
      "group stack",
      el("h3", {}, t("scene.load")),
      box("", amount("vary", range), hint(t("scene.vary.help"))),
      word("name_it"),
      word("react"),
    ),
  );

  function draw() {
    const { scene } = scenery;
    for (const show of shows) show(scene);
  }
  return { element, draw };
}
