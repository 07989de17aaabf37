// The device page: one tap to get ready, one more to accept light, then a calm screen with a large Stop.

import { sideOf } from "../play/cue.js";
import { BACKGROUNDS } from "../play/options.js";
import { isLight } from "../play/palette.js";
import { Player } from "../play/player.js";
import { Reach } from "../shared/reach.js";
import { Asked } from "./asked.js";
import { Awake } from "./awake.js";
import { OwnBuzzers } from "./buzzers.js";
import { FullScreen } from "./full-screen.js";
import { Grip } from "./grip.js";
import { setUpLanguage } from "./language.js";
import { recallDevice, rememberDevice } from "./memory.js";
import { MusicPicker } from "./music-picker.js";
import { element, named, say, t, text } from "./page.js";
import { followPinch } from "./pinch.js";
import { build, deviceName, maker } from "./platform.js";
import { Questions } from "./questions.js";
import { showReacting, takeReactions } from "./reacting.js";
import { leaveRoomForLight } from "./rest.js";
import { setUpSettings, showSettings, wantsMusic } from "./settings.js";
import { statusOf, troubleOf } from "./status.js";
import { setUpStop } from "./stop.js";
import { Strip } from "./strip.js";
import { guard, setUpGuards } from "./taps.js";
import { Visit } from "./visit.js";

/** @import { Options } from "../play/options.js" */

/** For how many ms "Try it" shows the stage in place of the settings. */
const TRY_FOR = 2000;
/** For how many ms a stop may go unseen before the client is asked to say it aloud. */
const CONFIRM_WITHIN = 700;
/** The ms between two looks at whether the visit has run out. */
const EXPIRE_EVERY = 1000;
/** What asks for an answer when it appears. */
const ASKING = ["warning", "naming", "rating", "rejoin", "unblock", "go-on"];

const code = location.hash.slice(1);
const { calibration, inherited } = recallDevice();
const visit = new Visit(code, inherited, followVisit);
const user = {
  tapped: false,
  stopped: false,
  justStopped: false,
  inSettings: false,
  trying: false,
  /** A set has been played in this visit, so setting up is over. */
  begun: false,
};
/** The settings were opened over the warning about light, which comes back when they close. */
let warningAside = false;
let wasRunning = false;
/** What took a side away during the last set. It is shown afterwards, since it may have passed unseen. */
let interruption = "";
let confirmTimer = 0;

const player = new Player({
  join: { code, visit },
  name: deviceName(),
  build: build(),
  stage: element("stage"),
  onChange: show,
});
const questions = new Questions(player, choose, show);
const asked = new Asked(player);
const buzzers = new OwnBuzzers(() => ({ code, person: asked.name }));
const grip = new Grip(player, stop, show);
const strip = new Strip(player, stop, show);
const onComputer = build().form === "computer";
const awake = new Awake(show);
const reach = new Reach(show);
const music = new MusicPicker(player, show);
const fullScreen = new FullScreen(() => player.state.running && stop(), show);

/**
 * @param {Partial<Options>} changes
 * @param {boolean} [consent] an answer to the warning about light
 */
function choose(changes, consent) {
  player.configure(changes);
  rememberDevice(player.options);
  visit.choose(player.options, consent);
  player.acceptLight(visit.warned);
  show();
}

function getReady() {
  user.tapped = true;
  guard(element("offers"));
  player.unlock();
  // One buzz shows that silent mode is off, or lets the client say that it is not.
  if (player.state.scene.touch === "on" && player.state.outputs.length > 0)
    player.preview(player.state.zones[0] ?? "left");
  show();
}

/** @param {boolean} accepted */
function answerLight(accepted) {
  player.unlock();
  choose({ see: accepted }, accepted);
}

/** @param {boolean} ended the next person to hold this device starts afresh */
function followVisit(ended) {
  player.acceptLight(visit.warned);
  if (!ended) return;
  player.silence(); // or what is left of a set would sound for someone who had turned sound off
  Object.assign(user, { stopped: false, inSettings: false, begun: false });
  interruption = "";
  grip.lesson = "try";
  asked.name = undefined;
  questions.close();
  music.forget();
  player.configure(visit.choices);
  show();
}

function stop() {
  Object.assign(user, { stopped: true, justStopped: !player.state.stopping, inSettings: false });
  asked.putAside();
  player.stop();
  clearTimeout(confirmTimer);
  confirmTimer = setTimeout(() => {
    user.justStopped = false;
    show();
  }, CONFIRM_WITHIN);
  questions.close();
  show();
}

function tryIt() {
  player.preview(...(player.state.zones.length === 1 ? player.state.zones : ["left", "right"]));
  user.trying = true;
  setTimeout(() => {
    user.trying = false;
    show();
  }, TRY_FOR);
  show();
}

function currentView() {
  const { playing, testing, link, soundBlocked, scene, asking, lacks, stopping, over } = player.state;
  const light = scene.visual !== "off";
  if (link === "refused" || !user.tapped) return "words";
  if (questions.open) return "question";
  if (user.inSettings && warningAside && asking) return "settings";
  // After a stop the warning waits for the next set, unless none can begin without it.
  if (asking && link === "connected" && !stopping && !over && (!user.stopped || lacks.length > 0)) return "warning";
  if (user.inSettings) return light && user.trying ? "stage" : "settings";
  if (light && (playing || (testing && !soundBlocked))) return "stage";
  return (asked.view === "naming" && user.stopped ? "" : asked.view) || "words";
}

/** Returns a line about an output that does not work, for when the status does not say so. */
function noteOf(/** @type {string} */ status) {
  const trouble = troubleOf(player.state) ?? "";
  if (!["idle", "stopped", "stoppedHere", "untold", "playing"].includes(status)) return "";
  const cause = (trouble === "one_motor" ? "" : trouble) || (status === "playing" ? "" : interruption);
  return cause && `${named("status", cause)}. ${named("status", `${cause}.detail`)}`;
}

function show() {
  const { state, options } = player;
  const { scene } = state;
  if (state.link === "refused" && state.refusal === "ended") user.tapped = false;
  // A room that has said goodbye for another reason than a restart was reached.
  reach.follow(state.link === "lost" && ["", "restarting", "ended"].includes(state.refusal));
  if (state.running && !wasRunning && !state.stopping) {
    Object.assign(user, { stopped: false, inSettings: false, begun: user.begun || user.tapped });
    questions.close();
    interruption = "";
  }
  wasRunning = state.running;
  if (state.running && state.lacks.length > 0) {
    interruption = state.faults.find((fault) => fault === "hidden" || fault === "dot_unseen") ?? interruption;
  }
  const status = statusOf(state, user, reach.cause);
  const view = currentView();
  const active = user.tapped && state.link !== "refused";
  const light = scene.visual !== "off";
  const resting = view === "words" && (status === "idle" || status === "waiting");
  const settingUp = resting && !user.begun;
  awake.want(active);
  grip.follow(active && view === "words" && !state.soundBlocked);
  const lesson = grip.on && status === "idle" ? grip.lesson : "";
  if (state.office && state.link === "connected" && location.hash) history.replaceState(null, "", location.pathname);

  const { body } = document;
  guardView(body.dataset.view, view);
  Object.assign(body.dataset, { view, status, link: state.link });
  body.toggleAttribute("data-playing", state.playing);
  body.toggleAttribute("data-testing", state.testing);
  body.toggleAttribute("data-grip", grip.on);
  body.toggleAttribute("data-light", light);
  body.toggleAttribute("data-rest", light && active && state.admitted && view === "words");
  body.style.setProperty("--backdrop", light ? BACKGROUNDS[scene.background] : null);
  body.toggleAttribute(
    "data-wide",
    ["dot", "bar"].includes(state.wanted.visual) && options.see && !["vertical", "circle"].includes(scene.path),
  );
  document.documentElement.dataset.theme = light && isLight(scene.background) ? "light" : "dark";

  const sides = state.admitted ? state.zones.map(sideOf) : [];
  [...element("sides").children].forEach((disc, side) => {
    disc.toggleAttribute("data-here", sides.includes(side));
  });

  const note = noteOf(status);
  const calm = user.begun && status === "idle" && !note;
  body.toggleAttribute("data-begun", user.begun);
  body.toggleAttribute("data-calm", calm && !strip.floating);
  const detail =
    strip.floating && status === "idle" ? t("float.there") : calm ? "" : named("status", `${status}.detail`);
  say("headline", calm ? t("between") : named("status", status));
  say("detail", lesson ? named("grip", sides[0] ? "right" : "left") : detail);
  say("lesson", lesson && named("grip", lesson));
  say("note", note);
  say("side", describeZones(state.zones));
  for (const id of ["music-note", "music-hint"]) say(id, music.words);
  say("awake", named("awake", maker()));
  say("open-settings", t(user.inSettings ? "done" : "settings"));
  say("full-screen", t(fullScreen.on ? "leaveFullScreen" : "fullScreen"));
  element("open-settings").setAttribute("aria-expanded", String(user.inSettings));
  showSettings(options, state);
  asked.draw();
  buzzers.follow(state, view === "settings");
  reveal({
    sides: user.tapped || state.link === "refused",
    bar: active,
    foot: active || state.admitted,
    "first-language": !active,
    ready: !user.tapped && state.link !== "refused",
    rejoin: ["removed", "ended", "replaced", "unknown"].includes(status) && (state.office || location.hash !== ""),
    grip: grip.on,
    lesson: lesson !== "",
    "open-settings": !(grip.on && state.running),
    "grip-settings": grip.on && !state.running,
    unblock: active && state.soundBlocked && view === "words",
    note: note !== "",
    "go-on": active && state.faults.includes("controller_lost") && !state.running && view === "words" && !grip.on,
    tips: settingUp,
    headphones: scene.sound !== "off" && scene.sound !== "low",
    awake: awake.refused,
    "not-felt": settingUp && !grip.on && scene.touch === "on" && state.outputs.length > 0,
    "music-offer": resting && wantsMusic(options, state) && !music.ready,
    "no-full-screen": fullScreen.refused,
    warning: view === "warning",
    question: view === "question",
    naming: view === "naming",
    rating: view === "rating",
    settings: view === "settings",
    "full-screen": light && fullScreen.offered && !strip.floating,
  });
  showReacting(active ? scene.react : "off");
  strip.show(onComputer && active && light && !fullScreen.on, stripWords(status, view));
}

/**
 * @param {string} status
 * @param {string} view
 */
function stripWords(status, view) {
  const { react } = player.state.scene;
  if (view === "question" || view === "rating") return t("float.asked");
  if (status !== "idle" && status !== "playing")
    return `${named("status", status)} · ${named("status", `${status}.detail`)}`;
  return react === "off" ? "" : `${named("react", react)} ${t("react.keys")}`;
}

/**
 * The second half of a double tap on an answer would land on what comes after the question.
 * @param {string | undefined} before
 * @param {string} view
 */
function guardView(before, view) {
  const answered = view !== before && ["warning", "question", "naming", "rating"].includes(before ?? "");
  if (answered && (view === "words" || view === "settings")) guard(element(view));
}

/** @param {Record<string, boolean>} shown by element id */
function reveal(shown) {
  const asks = ["warning", "naming", "rating"].find((id) => shown[id] && element(id).hidden);
  for (const id of ASKING) if (shown[id] && element(id).hidden) guard(element(id));
  for (const [id, on] of Object.entries(shown)) element(id).hidden = !on;
  if (asks) element(`${asks}-title`).focus();
  else if (document.activeElement?.closest("[hidden]")) element("headline").focus();
}

/** @param {string[]} zones */
function describeZones(zones) {
  const both = zones.includes("left") && zones.includes("right");
  return both ? t("side.both") : new Intl.ListFormat(text.language).format(zones.map((zone) => named("side", zone)));
}

setUpGuards();
takeReactions(element("stop"), player);
setUpStop(
  element("stop"),
  stop,
  () => player.state.running,
  () => grip.on,
);
followPinch();
leaveRoomForLight();
setUpSettings((changes) => {
  if (changes.see || changes.visual) warningAside = false;
  choose(changes);
  if (changes.sound) player.preview(player.state.zones[0] ?? "left");
});
setUpLanguage(show);
element("ready").onclick = getReady;
element("light-on").onclick = () => answerLight(true);
element("light-off").onclick = () => answerLight(false);
element("not-felt").onclick = () => questions.notFelt();
element("unblock").onclick = () => player.unlock();
element("go-on").onclick = () => choose({ rumble: true });
element("rejoin").onclick = () => {
  user.stopped = false;
  player.connect();
  getReady();
};
element("try").onclick = tryIt;
element("test-ears").onclick = () => questions.ears();
element("open-settings").onclick = () => {
  user.inSettings = !user.inSettings;
  warningAside = player.state.asking;
  questions.close();
  show();
};
setInterval(() => visit.expire(), EXPIRE_EVERY);
addEventListener("hashchange", () => location.reload()); // a new link, opened in the same tab

player.configure({ ...calibration, ...visit.choices });
rememberDevice(player.options);
if (player.state.link !== "refused") player.connect();
show();
