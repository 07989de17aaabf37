// What the client sees and hears, beside a preview. Every change acts at once, during a set too.
/** @import {App} from "../main.js" */
/** @import {Life} from "../model/life.js" */
import { onlooker } from "../model/looks.js";
import { Preview } from "../panels/preview.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, hint, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { nameOf, t } from "../words.js";
import { sceneChoices } from "./scene-choices.js";
import { computerChoices } from "./scene-computer.js";
import { sceneDevices } from "./scene-devices.js";

/** @param {App} app */
export function openScene(app) {
  const { room, scenery } = app;
  const life = room.life.child();
  const view = sceneView(app, life);
  const choices = sceneChoices(app, (change) => {
    if (["visual", "path", "width"].some((name) => name in change)) view.preview.sample();
    attempt(scenery.change(change));
  });
  const [devices, own] = [sceneDevices(app), computerChoices(app)];
  const unset = hint(t("scene.unset"));
  const clear = button("link clear-scene", () => attempt(scenery.clear()), t("scene.clear"));

  function draw() {
    for (const part of [view, choices, devices, own]) part.draw();
    reveal(unset, room.state.scene === null);
    reveal(clear, room.state.scene !== null);
  }
  openDialog(
    room,
    { name: "scene", title: t("scene.title"), draw, life },
    view.element,
    box("scene-choices stack", choices.element),
    box("scene-devices stack", devices.element, own.element, box("", unset, clear)),
  );
}

/**
 * The dialog covers this computer's own dot, so during a set that moves in here, and the client loses nothing.
 * @param {App} app
 * @param {Life} life
 */
function sceneView({ room, computer, scenery, transport }, life) {
  const { stage } = computer;
  const home = stage.parentElement;
  const preview = new Preview(room, life);
  const frame = box("scene-frame", preview.element);
  const caption = el("p", { class: "hint scene-caption" });

  function draw() {
    const live = transport.stops && computer.shows;
    const place = live ? frame : home;
    if (stage.parentElement !== place) place?.prepend(stage);
    reveal(preview.element, !live);
    const client = room.connected ? onlooker(room.state) : undefined;
    if (live) preview.clear();
    else if (client) preview.copy(client);
    else preview.example(scenery.scene);
    const what = live ? t("preview.live") : client ? t("preview.of", { name: nameOf(client) }) : t("preview.example");
    setText(caption, preview.sampling && client ? t("preview.sample") : what);
  }

  life.atEnd(() => home?.prepend(stage));
  return { element: box("scene-view", frame, caption), preview, draw };
}
