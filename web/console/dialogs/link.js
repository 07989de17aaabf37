// A join link, as a QR code and as text, with all that bears on whether it can be opened.
/** @import {Desk} from "../main.js" */
/** @import {Life} from "../model/life.js" */
/** @import {Child} from "../parts/dom.js" */
import { dateText } from "../case-words.js";
import { copyField } from "../parts/clipboard.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, disclosure, el, enable, reveal, setAttribute, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { t } from "../words.js";
import { networkField } from "./networks.js";
import { tunnelField } from "./tunnel.js";

/**
 * @param {Desk} app
 * @param {Life} life of the dialog
 * @param {{title: string, steps: string[], arrivals: HTMLElement, more?: Child, tip?: Child, draw: () => void}} own
 */
export function openLink(app, life, own) {
  const { room, invitation } = app;
  const qr = el("img", { class: "qr", alt: t("add.qr"), hidden: true });
  const link = linkField();
  const moved = el("p", { class: "notice moved", hidden: true }, t("moved.title"), " ", t("moved.text"));
  const screenLock = el("li", {}, t("add.screenLock"));
  const network = networkField((address) => attempt(invitation.chooseNetwork(address)));
  const tunnel = tunnelField(app);

  async function revoke() {
    const question = { title: t("add.revokeTitle"), text: t("add.revokeText"), yes: t("add.revoke") };
    if (await confirmed(room, question)) await attempt(invitation.replace());
  }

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
    own.draw();
  }

  const item = (/** @type {string} */ words) => el("li", {}, words);
  const steps = el("ol", { class: "steps" }, ...own.steps.map(item));
  const local = [t("add.sameNetwork"), t("add.firewall")].map(item);
  const tips = el("ul", { class: "tips" }, ...local, screenLock);
  invitation.show(life);
  openDialog(
    room,
    { name: "add-device", title: own.title, draw, life },
    tunnel.element,
    moved,
    box("invitation", box("qr-frame", qr), box("stack", steps, link.element)),
    own.arrivals,
    network.element,
    own.more ?? null,
    disclosure(t("add.trouble"), tips, own.tip ?? null, box("", button("revoke", revoke, t("add.revoke")))),
  );
  attempt(invitation.refresh());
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
