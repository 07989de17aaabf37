// The join link, as a QR code and as text, and the devices that have come through it.
/** @import {App} from "../main.js" */
import { call } from "../model/api.js";
import { deviceList } from "../panels/device-list.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, disclosure, el, hint, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { choiceField, textField } from "../parts/fields.js";
import { icon } from "../parts/icons.js";
import { dotted, t } from "../words.js";

/**
 * @typedef {object} Link
 * @property {string} url
 * @property {string} qr
 * @property {boolean} reachable
 * @property {boolean} secure
 * @property {string} address
 * @property {{address: string, network: string}[]} addresses
 */

/** The network that the therapist last chose in this window. */
let chosenAddress = "";

/** @param {App} app */
export function openAddDevice(app) {
  const { room, server } = app;
  const qr = el("img", { class: "qr", alt: t("add.qr"), hidden: true });
  const link = linkField();
  const unreachable = el("p", { class: "notice", hidden: true }, t("add.unreachable"));
  const screenLock = el("li", {}, t("add.screenLock"));
  const networks = box("networks");
  const arrivals = deviceList(app);
  const nobody = el("p", { class: "hint awaiting" }, t("add.nobody"));

  /** @param {"GET" | "POST"} method POST makes a new link */
  async function load(method) {
    if (method === "POST") await room.call("POST", "/link");
    const usual = () => room.call("GET", "/link");
    /** @type {Link} */
    const answer = await (chosenAddress
      ? room.call("GET", `/link?address=${encodeURIComponent(chosenAddress)}`).catch(usual)
      : usual());
    qr.src = answer.qr;
    link.input.value = answer.url;
    reveal(qr, true);
    reveal(unreachable, !answer.reachable);
    reveal(screenLock, !answer.secure);
    if (answer.addresses.length > 1 && !networks.firstChild) networks.append(networkChoice(answer, load));
  }

  async function revoke() {
    const question = { title: t("add.revokeTitle"), text: t("add.revokeText"), yes: t("add.revoke") };
    if (await confirmed(room, question)) await attempt(load("POST"));
  }

  const pairing = pairingField();

  function draw() {
    pairing.draw();
    const others = room.state.devices.filter(({ kind }) => kind !== "local");
    arrivals.draw(others);
    reveal(nobody, others.length === 0);
  }

  const item = (/** @type {"scan" | "tap" | "admit" | "sameNetwork" | "firewall"} */ key) =>
    el("li", {}, t(`add.${key}`));
  const steps = el("ol", { class: "steps" }, item("scan"), item("tap"), item("admit"));
  const tips = el("ul", { class: "tips" }, item("sameNetwork"), item("firewall"), screenLock);
  openDialog(
    room,
    { name: "add-device", title: t("add.title"), draw },
    unreachable,
    box("invitation", box("qr-frame", qr), box("stack", steps, link.element)),
    box("arrivals", arrivals.element, nobody),
    networks,
    server.units && pairing.element,
    disclosure(t("add.trouble"), tips, hint(t("add.controller")), box("", button("revoke", revoke, t("add.revoke")))),
  );
  attempt(load("GET"));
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
  const { element, input } = textField(t("add.link"), { readonly: true, name: "link" });
  const outcome = el("p", { class: "hint", role: "status" });
  async function copy() {
    input.select();
    // The clipboard interface needs HTTPS. The older command does not.
    const copied = await navigator.clipboard?.writeText(input.value).then(
      () => true,
      () => false,
    );
    setText(outcome, t(copied || document.execCommand("copy") ? "add.copied" : "add.copyByHand"));
  }
  element.append(box("joined", input, button("copy", copy, t("add.copy"))), outcome);
  return { element, input };
}

/**
 * @param {Link} link
 * @param {(method: "GET") => Promise<void>} load
 */
function networkChoice({ address, addresses }, load) {
  const field = choiceField(
    t("add.network"),
    addresses.map((each) => [each.address, dotted([each.network, each.address])]),
    (chosen) => {
      chosenAddress = chosen;
      attempt(load("GET"));
    },
    t("add.networkHelp"),
  );
  field.show(address);
  return field.element;
}
