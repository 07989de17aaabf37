// The join link, as a QR code and as text, and the devices that have come through it.
/** @import {App} from "../main.js" */
import { dateText } from "../case-words.js";
import { call } from "../model/api.js";
import { deviceList } from "../panels/device-list.js";
import { copyField } from "../parts/clipboard.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, disclosure, el, enable, hint, reveal, setAttribute, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { t } from "../words.js";
import { networkField } from "./networks.js";
import { tunnelField } from "./tunnel.js";

/** @param {App} app */
export function openAddDevice(app) {
  const { room, server, invitation } = app;
  const life = room.life.child();
  const qr = el("img", { class: "qr", alt: t("add.qr"), hidden: true });
  const link = linkField();
  const moved = el("p", { class: "notice moved", hidden: true }, t("moved.title"), " ", t("moved.text"));
  const screenLock = el("li", {}, t("add.screenLock"));
  const network = networkField((address) => attempt(invitation.chooseNetwork(address)));
  const tunnel = tunnelField(app);
  const arrivals = deviceList(app, life);
  const nobody = el("p", { class: "hint awaiting" }, t("add.nobody"));

  async function revoke() {
    const question = { title: t("add.revokeTitle"), text: t("add.revokeText"), yes: t("add.revoke") };
    if (await confirmed(room, question)) await attempt(invitation.replace());
  }

  const pairing = pairingField();

  function draw() {
    const now = invitation.link;
    if (now) setAttribute(qr, "src", now.qr);
    reveal(qr, now !== null);
    link.show(now);
    network.show(now);
    reveal(screenLock, now?.secure === false);
    for (const each of local) reveal(each, !now?.tunnel);
    reveal(moved, invitation.moved);
    tunnel.draw();
    pairing.draw();
    const others = room.state.devices.filter(({ kind }) => kind !== "local");
    arrivals.draw(others);
    reveal(nobody, others.length === 0);
  }

  const item = (/** @type {"scan" | "tap" | "admit" | "sameNetwork" | "firewall"} */ key) =>
    el("li", {}, t(`add.${key}`));
  const steps = el("ol", { class: "steps" }, item("scan"), item("tap"), item("admit"));
  const local = [item("sameNetwork"), item("firewall")];
  const tips = el("ul", { class: "tips" }, ...local, screenLock);
  invitation.show(life);
  openDialog(
    room,
    { name: "add-device", title: t("add.title"), draw, life },
    tunnel.element,
    moved,
    box("invitation", box("qr-frame", qr), box("stack", steps, link.element)),
    box("arrivals", arrivals.element, nobody),
    network.element,
    server.units && pairing.element,
    disclosure(t("add.trouble"), tips, hint(t("add.controller")), box("", button("revoke", revoke, t("add.revoke")))),
  );
  attempt(invitation.refresh());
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

function linkField() {
  const { element, input, copier, outcome } = copyField(t("add.link"), "link");
  const readers = element.appendChild(el("p", { class: "hint readers" }));
  const expiry = element.appendChild(el("p", { class: "hint expiry", hidden: true }));

  /** @param {import("./networks.js").Link | null} link */
  function show(link) {
    enable(copier, link !== null);
    setText(readers, link ? t(`readers.${link.readers}`) : "");
    reveal(expiry, Boolean(link?.expires));
    if (link?.expires) setText(expiry, t("link.until", { date: dateText(link.expires, "moment") }));
    if (input.value === (link?.url ?? "")) return;
    input.value = link?.url ?? "";
    setText(outcome, "");
  }
  return { element, show };
}
