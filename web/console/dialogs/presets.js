// Keeping, editing, exporting and importing presets.
/** @import {Desk} from "../main.js" */
/** @import {Preset} from "../model/types.js" */
import { unmarked, verbatim } from "../../shared/text.js";
import { excessText } from "../case-words.js";
import { request } from "../model/api.js";
import { kindOf } from "../model/presets.js";
import { rhythmOf } from "../model/types.js";
import { rhythmControls } from "../panels/rhythm.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, keyedList, namedButton, saveAnswer, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { beingTyped, choiceField, switchField, textField } from "../parts/fields.js";
import { icon } from "../parts/icons.js";
import { presetName, presetText, stockName, t } from "../words.js";

/** @param {Desk} app */
export function openPresets(app) {
  const { room, presets } = app;
  const list = el("ul", { class: "rows" });
  const drawList = keyedList(list, JSON.stringify, (/** @type {Preset} */ preset) => presetRow(app, preset));
  const outcome = el("p", { class: "outcome", role: "status", "data-kind": "saved" });
  const picker = el("input", { type: "file", hidden: true });
  picker.addEventListener("change", async () => {
    const [file] = picker.files ?? [];
    setText(outcome, "");
    if (file && (await attempt(presets.import(file))))
      setText(outcome, t("presets.imported", { file: verbatim(file.name) }));
    picker.value = "";
  });
  const create = () => openEditor(app, { name: "", ...rhythmOf(room.settings), kind: room.settings.kind });

  openDialog(
    room,
    { name: "presets", title: t("presets.title"), draw: () => drawList(presets.all) },
    hint(t("presets.help")),
    list,
    box(
      "actions spread",
      button("primary new-preset", create, icon("plus"), t("presets.new")),
      box(
        "actions",
        button("quiet import", () => picker.click(), t("presets.import")),
        button("quiet export", () => attempt(request("GET", "/preset-file").then(saveAnswer)), t("presets.export")),
      ),
    ),
    outcome,
    picker,
  );
  attempt(presets.load());
}

/**
 * @param {Desk} app
 * @param {Preset} preset
 */
function presetRow(app, preset) {
  const name = presetName(preset);
  async function remove() {
    const question = { title: t("presets.deleteTitle", { name }), text: t("cannotUndo"), yes: t("delete") };
    if (await confirmed(app.room, question)) await attempt(app.presets.remove(preset.name));
  }
  const actions = box(
    "actions",
    namedButton("edit", () => openEditor(app, preset), t("edit"), name),
    namedButton("quiet danger delete", remove, t("delete"), name),
  );
  const words = box("row-words", el("strong", {}, name), hint(presetText(preset)));
  return { element: el("li", { class: "row" }, words, actions) };
}

/**
 * @param {Desk} app
 * @param {Preset} original with no name if it is new
 */
function openEditor({ room, presets, scenery, server }, original) {
  let draft = rhythmOf(original);
  const name = textField(t("presets.name"), {
    name: "name",
    value: stockName("preset", original.name) || original.name,
  });
  const mistake = el("p", { class: "mistake", role: "alert" });
  const controls = rhythmControls((change) => {
    draft = { ...draft, ...change };
    controls.show(draft);
  });
  const scenes = { none: undefined, saved: original.scene, present: scenery.scene };
  const offered = /** @type {const} */ (["none", "saved", "present"]).filter((each) => each === "none" || scenes[each]);
  let { scene } = original;
  const held = choiceField(
    t("scene.title"),
    offered.map((each) => [each, t(`presets.scene.${each}`)]),
    (each) => (scene = scenes[each]),
    t("presets.scene.help"),
  );
  held.show(scene ? "saved" : "none");
  let kind = kindOf(original);
  const calming = switchField(t("calming.set"), t("calming.help"), (on) => (kind = on ? "calming" : "processing"));
  calming.show(kind === "calming");

  async function save() {
    const chosen = beingTyped(name.input) ? name.input.value.trim() : original.name;
    const others = presets.all.filter((each) => each.name !== original.name);
    const taken = others
      .flatMap((each) => [each.name, unmarked(presetName(each))])
      .some((each) => each.toLowerCase() === chosen.toLowerCase());
    // "." and ".." cannot stand in an address.
    let complaint = /^\.*$/.test(chosen) ? t("presets.needsName") : taken ? t("presets.taken") : "";
    complaint ||= excessText(chosen, server.limits.name_length);
    setText(mistake, complaint);
    /** @type {HTMLElement | null} */
    const wrong = complaint ? name.input : controls.element.querySelector(".field:not([hidden]) [aria-invalid=true]");
    wrong?.closest("details")?.setAttribute("open", "");
    // Where the name says it, the kind is left out, so that an exported file still opens in 0.2.0.
    const preset = { name: chosen, ...draft, scene, kind: kind === kindOf({ name: chosen }) ? undefined : kind };
    if (wrong) wrong.focus();
    else if (await attempt(presets.save(preset, original.name || chosen))) close();
  }

  name.element.append(mistake);
  name.input.addEventListener("keydown", ({ key }) => key === "Enter" && save());
  controls.show(draft);
  const answers = [button("", () => close(), t("cancel")), button("primary save", save, t("save"))];
  const title = t(original.name ? "presets.editTitle" : "presets.new");
  const close = openDialog(
    room,
    { name: "preset", title, answers },
    name.element,
    controls.element,
    calming.element,
    held.element,
  );
}
