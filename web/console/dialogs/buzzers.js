// Connecting the office's pulsers, by USB or by Bluetooth.
/** @import {Port} from "#api" */
/** @import {App} from "../main.js" */
/** @import {Life} from "../model/life.js" */
import { verbatim } from "../../shared/text.js";
import { serverText, text } from "../language.js";
import { buzzers } from "../model/buzzers.js";
import { Ports } from "../model/ports.js";
import { deviceList } from "../panels/device-list.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, enable, hint, keyedList, reveal, setAttribute, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { dotted, t } from "../words.js";
import { openInstall } from "./install.js";

/** @type {Record<Port["state"], string>} */
const TONES = {
  offered: "calm",
  unplugged: "warn",
  silent: "warn",
  connected: "good",
  installing: "calm",
  failed: "bad",
};

/**
 * The way here from "Add a device", which speaks up when a board is plugged in.
 * @param {App} app
 * @param {Life} life
 */
export function buzzersOffer(app, life) {
  const ports = app.server.owner ? new Ports(app.room, life) : undefined;
  function go() {
    life.end();
    openBuzzers(app);
  }
  const open = button("open-buzzers", go, icon("unit"), t("buzzers.open"));
  const news = el("p", { class: "hint", role: "status" });
  function draw() {
    const found = ports?.list.ports.some(({ state, likely }) => likely && state === "offered") ?? false;
    open.classList.toggle("tinted", found);
    setText(news, found ? t("buzzers.found") : "");
  }
  return { element: box("actions", open, news), draw };
}

/** @param {App} app */
export function openBuzzers(app) {
  const { room, server, units } = app;
  const life = room.life.child();
  const usb = server.owner ? portsField(app, new Ports(room, life)) : undefined;
  const devices = deviceList(app, life);
  const present = el("section", {}, el("h3", {}, t("buzzers.present")), devices.element);
  buzzers.speak(text.language);
  // One that is connected here joins whichever client has the office's devices.
  life.every(2000, () => units.locate());

  function draw() {
    const pulsers = room.state.devices.filter(({ kind }) => kind === "pulser");
    devices.draw(pulsers);
    reveal(present, pulsers.length > 0);
    usb?.draw();
  }
  openDialog(
    room,
    { name: "buzzers", title: t("buzzers.title"), draw, life },
    hint(t("buzzers.about")),
    el("section", {}, el("h3", {}, t("buzzers.usb")), usb?.element ?? hint(t("buzzers.ownerOnly"))),
    el("section", {}, el("h3", {}, t("buzzers.bluetooth")), buzzers.element),
    present,
  );
}

/**
 * @param {App} app
 * @param {Ports} ports
 */
function portsField(app, ports) {
  const rows = el("ul", { class: "rows", tabindex: -1 });
  const none = hint(t("port.none"));
  const create = (/** @type {Port} */ { name }) => portRow(app, ports, name);
  const drawRows = keyedList(rows, ({ name }) => name, create);
  function draw() {
    // A row keeps its place when it is chosen, so that a second click lands on no other port.
    drawRows([...ports.list.ports].sort((a, b) => a.name.localeCompare(b.name)));
    reveal(none, ports.list.ports.length === 0);
  }
  return { element: box("ports", rows, none), draw };
}

/**
 * @param {App} app
 * @param {Ports} ports
 * @param {string} name
 */
function portRow(app, ports, name) {
  const title = el("strong");
  const [status, about] = [el("span", { class: "status" }), el("span")];
  const bar = el("progress", { max: 100, "aria-label": t("port.installing") });
  const outcome = el("p", { class: "outcome", role: "status" });
  const use = button("primary use", () => attempt(ports.use(name)), t("port.use"));
  const install = button("open-install", () => openInstall(app, ports, name), t("port.install"));
  const update = button("update", () => attempt(ports.install(name)));
  const forget = button("quiet forget", () => attempt(ports.forget(name)), t("port.forget"));
  const actions = el("div", { class: "actions", role: "group", "aria-label": name }, forget, install, update, use);
  const words = box("row-words", title, hint(status, about), hint(verbatim(name)), bar, outcome);
  const element = el("li", { class: "row port", tabindex: -1 }, words, actions);

  /** @param {Port} port */
  function draw(port) {
    const { state, zone, outdated, product, likely } = port;
    const problem = state === "failed" ? port.problem : state === "connected" ? null : port.install?.problem;
    const installed = state === "connected" && port.install?.done === true && !port.install.problem;
    setAttribute(element, "data-state", state);
    setAttribute(element, "data-tone", TONES[state]);
    const side = zone === "left" || zone === "right" ? t(`stock.device.Pulser ${zone}`) : "";
    setText(title, side || (likely || state === "unplugged" ? t("port.likely") : verbatim(product) || t("port.other")));
    setText(status, t(`port.${state}`));
    const advice =
      state === "installing" || state === "connected" || state === "failed" ? "" : t(`port.${state}.advice`);
    const more = dotted([!problem && advice, outdated && t("port.outdated")]);
    setText(about, more && ` · ${more}`);
    bar.value = port.install?.percent ?? 0;
    setAttribute(outcome, "data-kind", problem ? "failed" : "");
    const failure = problem ?? port.install?.problem;
    setText(
      outcome,
      failure ? t("problem.other", { detail: serverText(failure) }) : installed ? t("port.installed") : "",
    );
    setText(update, t(outdated ? "port.update" : "port.reinstall"));
    update.classList.toggle("tinted", outdated);
    const focus = document.activeElement;
    reveal(bar, state === "installing");
    reveal(use, state === "offered");
    reveal(install, state === "offered" || state === "silent" || state === "failed");
    reveal(update, state === "connected");
    reveal(forget, state !== "offered" && state !== "installing");
    if (actions.contains(focus) && focus?.hasAttribute("hidden")) element.focus({ preventScroll: true });
    for (const each of [update, forget]) enable(each, !(app.room.running && state === "connected"));
  }
  return { element, draw };
}
