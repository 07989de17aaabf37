// One press copies this client's link, with a sentence to send.
/** @import {App} from "../main.js" */
import { openAddDevice } from "../dialogs/add-device.js";
import { copyField, copyText } from "../parts/clipboard.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, hint, reveal, setText } from "../parts/dom.js";
import { announce, attempt, once } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { t } from "../words.js";

const SHOWN_MS = 30_000;

/**
 * Who can open a link, and who else can read what passes over it.
 * @param {import("#api").Link} link
 */
function cautionOf({ reachable, tunnel, addresses, readers }) {
  if (!reachable) return t("add.unreachable");
  return `${!tunnel && addresses.length > 0 ? t("invite.nearby") : ""} ${t(`readers.${readers}`)}`.trim();
}

/** @param {App} app */
export function invite(app) {
  const { room, invitation } = app;
  let copied = { url: "", at: 0 };
  const caution = el("span");
  const farther = button("link farther", () => openAddDevice(app), t("tunnel.invite"));
  const outcome = box("invited", hint(el("strong", {}, t("invite.copied")), " ", caution), farther);

  async function copy() {
    // Safari allows copying only within the press, so a link that is under watch is not asked for again.
    if (!invitation.link || invitation.link.expires) await invitation.refresh();
    const { link } = invitation;
    if (room.life.over) return;
    if (!link) return openAddDevice(app); // which says what the tunnel is doing
    const message = t("invite.message", { url: link.url });
    if (!(await copyText(message))) return openByHand(app, message, cautionOf(link));
    copied = { url: link.url, at: performance.now() };
    announce(`${t("invite.copied")} ${cautionOf(link)}`);
    room.redraw();
  }

  room.watch(room.life, () => {
    const { link } = invitation;
    const fresh = link?.url === copied.url && performance.now() - copied.at < SHOWN_MS;
    reveal(outcome, fresh);
    if (!link || !fresh) return;
    setText(caution, cautionOf(link));
    reveal(farther, !link.tunnel && (!link.reachable || link.addresses.length > 0));
  });
  const press = once(() => attempt(copy()));
  return { button: button("tinted invite-client", press, icon("send"), t("invite.title")), outcome };
}

/**
 * @param {App} app
 * @param {string} message
 * @param {string} caution
 */
function openByHand({ room }, message, caution) {
  if (room.life.over) return;
  const field = copyField(t("invite.byHand"), "invitation");
  field.input.value = message;
  openDialog(room, { name: "invite", title: t("invite.title") }, field.element, hint(caution));
  field.input.focus();
  field.input.select();
}
