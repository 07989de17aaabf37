// What the client gets: this computer's own dot or a copy of the client's screen, and a lamp for each zone.
/** @import {App} from "../main.js" */
/** @import {Device, Zone} from "../model/types.js" */
import { isLight } from "../../play/palette.js";
import { openScene } from "../dialogs/scene.js";
import { onlooker } from "../model/looks.js";
import { Blinks, strengthOf } from "../model/played.js";
import { ZONES } from "../model/types.js";
import { box, button, el, reveal, setAttribute, setText } from "../parts/dom.js";
import { fail, failure } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { listed, nameOf, namingText, t } from "../words.js";
import { Preview } from "./preview.js";
import { reactionTask } from "./reaction.js";

/** @param {App} app */
export function picture(app) {
  const { room, computer } = app;
  const lamps = ZONES.map(lamp);
  const caution = el("p", { class: "caution" }, t("picture.caution"));
  const caption = el("p", { class: "caption" });
  const naming = el("p", { class: "naming" });
  const preview = new Preview(room, room.life);
  const screen = fullScreen(app);
  const scene = button("open-scene", () => openScene(app), icon("sound"), el("span", {}, t("scene.title")));
  const task = reactionTask(app, inTheatre);
  computer.stage.className = "stage";
  const element = el(
    "section",
    { class: "picture", "aria-label": t("picture.title") },
    computer.stage,
    preview.element,
    box("picture-tools", scene, task.toggle, caption, screen),
    task.count,
    task.how,
    caution,
    naming,
    box("lamps", ...lamps.map((each) => each.element)),
  );

  let frame = 0;
  room.life.atEnd(() => cancelAnimationFrame(frame));
  function animate() {
    lamps.forEach(({ light, blinks }, index) => {
      light.style.opacity = String(brightness(app, ZONES[index], blinks));
    });
    frame = room.advancing ? requestAnimationFrame(animate) : 0;
  }

  room.watch(room.life, () => {
    const { devices, settings } = room.state;
    const client = computer.shows || !room.connected ? undefined : onlooker(room.state);
    element.classList.toggle("with-dot", computer.shows || client !== undefined);
    element.classList.toggle("with-preview", client !== undefined);
    element.classList.toggle("light-ground", computer.shows && isLight(computer.player.state.scene.background));
    computer.stage.classList.toggle("dark", !computer.shows);
    reveal(preview.element, client !== undefined);
    if (client) preview.copy(client);
    else preview.clear();
    setText(caption, client ? t("preview.of", { name: nameOf(client) }) : t("picture.title"));
    setText(naming, room.connected ? namingText(room.state) : "");
    element.classList.toggle("four", settings.zones > 2);
    reveal(caution, computer.shows && !room.running && !room.state.set);
    reveal(screen, computer.shows || inTheatre());
    reveal(caption, !computer.shows);
    lamps.forEach((each, index) => {
      const players = devices.filter((device) => device.admitted && device.zones.includes(ZONES[index]));
      reveal(each.element, index < settings.zones);
      setText(each.who, listed(players.map(nameOf)) || t("picture.nobody"));
      const news = newsOf(app, ZONES[index], players);
      setText(each.news, news && t(`played.${news}`));
      setAttribute(each.element, "data-news", news);
    });
    if (room.advancing && !frame) animate();
  });
  return element;
}

/** @param {Zone} zone */
function lamp(zone) {
  const light = el("span");
  const who = el("span", { class: "who" });
  const news = el("span", { class: "news" });
  const words = box("lamp-words", el("strong", {}, t(`zone.${zone}`)), " ", news, who);
  return { element: box(`lamp ${zone}`, box("bulb", light), words), light, who, news, blinks: new Blinks() };
}

/**
 * Why a zone's lamp stays dark in a set.
 * @param {App} app
 * @param {Zone} zone
 * @param {Device[]} players
 */
function newsOf({ room }, zone, players) {
  const { set, phase } = room.state;
  if (!set || phase !== "playing" || !room.advancing) return "";
  if (set.unreported.includes(zone)) return "unreported";
  return set.stalled.includes(zone) || players.every(({ lacks }) => lacks.includes(zone)) ? "stalled" : "";
}

/**
 * Each lamp is small and lights at most twice a second, and it fades instead of going out.
 * @param {App} app
 * @param {Zone} zone
 * @param {Blinks} blinks
 */
function brightness({ room }, zone, blinks) {
  const { set, settings } = room.state;
  const turn = Math.floor(room.position);
  if (!set || !room.advancing || turn < 0 || ZONES[turn % settings.zones] !== zone) return 0;
  if (set.total_passes !== null && turn >= set.total_passes * settings.zones) return 0;
  if (set.position < turn - (turn % settings.zones)) return 0; // the last pass's reports come with this one's state
  if (!blinks.lit(set.number, turn, set.played[zone] ?? 0)) return 0;
  const strength = strengthOf(settings, zone);
  const since = (room.position - turn) * set.share_ms;
  const fade = Math.min(since / 60, 1, (set.share_ms - since) / Math.max(set.share_ms - set.pulse_ms, 60));
  return strength > 0 ? fade * (0.4 + 0.6 * strength) : 0;
}

const inTheatre = () => document.body.classList.contains("theatre");

/**
 * The button that gives the dot the whole screen, or the whole window where the browser allows no more.
 * @param {App} app
 */
function fullScreen({ room, transport }) {
  const label = el("span", { class: "wide-only" }, t("picture.fullScreen"));
  /** @param {boolean} on */
  function turn(on) {
    document.body.classList.toggle("theatre", on);
    setText(label, t(on ? "picture.leaveFullScreen" : "picture.fullScreen"));
    if (on) enter();
    else if (document.fullscreenElement) document.exitFullscreen();
    else if (failure.code === "no_full_screen") failure.text = "";
  }
  async function enter() {
    try {
      await document.documentElement.requestFullscreen(); // newer-browsers: the others end in the catch
    } catch {
      if (inTheatre()) fail(t("lacks.fullScreen"), "no_full_screen");
    }
  }
  // In full screen the browser keeps Escape for itself, and this is all that the page learns of it.
  room.life.listen(document, "fullscreenchange", () => {
    if (document.fullscreenElement || !inTheatre()) return;
    transport.stop();
    turn(false);
  });
  room.life.listen(window, "keydown", ({ key }) => key === "Escape" && inTheatre() && turn(false));
  room.life.atEnd(() => inTheatre() && turn(false));
  return button("full-screen", () => turn(!inTheatre()), icon("expand"), label);
}
