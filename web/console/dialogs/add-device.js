// A client's join link, and the devices that have come through it.
/** @import {App} from "../main.js" */
import { call } from "../model/api.js";
import { deviceList } from "../panels/device-list.js";
import { box, button, el, hint, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { t } from "../words.js";
import { buzzersOffer } from "./buzzers.js";
import { openLink } from "./link.js";

/** @param {App} app */
export function openAddDevice(app) {
  const { room, server } = app;
  const life = room.life.child();
  const arrivals = deviceList(app, life);
  const nobody = el("p", { class: "hint awaiting" }, t("add.nobody"));
  const pairing = pairingField();
  const buzzers = buzzersOffer(app, life);

  function draw() {
    pairing.draw();
    buzzers.draw();
    const others = room.state.devices.filter(({ kind }) => kind !== "local");
    arrivals.draw(others);
    reveal(nobody, others.length === 0);
  }
  openLink(app, life, {
    title: t("add.title"),
    steps: [t("add.scan"), t("add.tap"), t("add.admit")],
    arrivals: box("arrivals", arrivals.element, nobody),
    more: box("stack", buzzers.element, server.units && pairing.element),
    tip: hint(t("add.controller")),
    draw,
  });
}

/** Hand-held units have no screen to open a link on. */
function pairingField() {
  let until = 0;
  const outcome = el("p", { class: "hint", role: "status" });
  async function pair() {
    const { seconds } = await call("POST", "/pair");
    until = performance.now() + seconds * 1000;
    setText(outcome, t("add.pairing", { count: seconds }));
  }
  const begin = button("pair", () => attempt(pair()), icon("unit"), t("add.pair"));
  const draw = () => performance.now() > until && setText(outcome, "");
  return { element: box("actions", begin, outcome), draw };
}
