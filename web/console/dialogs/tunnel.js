// Invite over the internet: what the host can see, the choice of one, and why the tunnel is not open.
/** @import {Desk} from "../main.js" */
/** @import {Host, Tunnel} from "../model/invitation.js" */

import { verbatim } from "../../shared/text.js";
import { serverText } from "../language.js";
import { Refusal } from "../model/api.js";
import { copyField } from "../parts/clipboard.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, disclosure, el, hint, reveal, setText } from "../parts/dom.js";
import { attempt, explain } from "../parts/feedback.js";
import { choiceField, textField, tickField } from "../parts/fields.js";
import { icon } from "../parts/icons.js";
import { t, tOr } from "../words.js";

const PUBLIC_HOSTS = /** @type {const} */ (["srv.us"]);
const FACTS = /** @type {const} */ (["sees", "can", "never", "stays"]);
const PRIVATE_FACTS = /** @type {const} */ (["privateSees", "privateCertificate", "stays"]);
/** @typedef {"" | "own" | (typeof PUBLIC_HOSTS)[number]} Picked */

/**
 * A tunnel with no host is another program's, which only that program can close.
 * @param {Desk} app
 */
export const mayClose = ({ server, invitation: { tunnel } }) =>
  server.owner && tunnel.state !== "off" && tunnel.chosen.host !== "";

/** @param {Tunnel} tunnel */
const hostName = ({ chosen }) => verbatim(chosen.host.replace(/^.*@/, "") || chosen.url);

/** @param {Tunnel} tunnel */
export const troubleText = (tunnel) =>
  tOr(`tunnel.${tunnel.cause}`, serverText(tunnel.problem ?? tunnel), { host: hostName(tunnel) });

/**
 * The part of "Add a device" that says from where the link works.
 * @param {Desk} app
 */
export function tunnelField(app) {
  const { room, server, invitation } = app;
  const status = el("p", { role: "status" });
  const invite = button("tinted invite", () => openHostChoice(app), icon("globe"), t("tunnel.invite"));
  const change = button("change-host", () => openHostChoice(app), t("tunnel.change"));
  const close = button("close-tunnel", () => attempt(invitation.close()), t("tunnel.close"));
  const trust = button("danger trust", trustKey, t("tunnel.trust"));
  const trouble = el("p", { class: "notice" });
  const key = copyField(t("tunnel.key"), "public_key");
  // After a refusal the server waits a minute, as hosts ban those who try often.
  const retry = button("retry", () => attempt(invitation.open(invitation.tunnel.chosen)), t("retry"));
  key.element.append(box("", retry));
  const detail = hint();
  const random = el("p", { class: "notice random" }, t("tunnel.random"));
  const caa = copyField(t("tunnel.caa"), "caa");
  const forAdmin = disclosure(t("tunnel.forAdmin"), caa.element);
  const failure = box("stack", trouble, key.element, box("", trust), disclosure(t("tunnel.details"), detail));

  async function trustKey() {
    const { tunnel } = invitation;
    const fingerprint = tunnel.offered_fingerprint;
    const text = t("tunnel.trustText", { host: hostName(tunnel), fingerprint: verbatim(fingerprint) });
    if (await confirmed(room, { title: t("tunnel.trustTitle"), text, yes: t("tunnel.trust") }))
      await attempt(invitation.open(tunnel.chosen, fingerprint));
  }

  function draw() {
    const { tunnel, link } = invitation;
    const { state, cause } = tunnel;
    // A link that carries a name, and not this computer's address, is for wherever that name leads.
    const nearby = link?.addresses.length && link.reachable ? t("tunnel.nearby") : "";
    const far = state === "open" || state === "connecting";
    const ownerOnly = nearby && !server.owner ? ` ${t("tunnel.ownerOnly")}` : "";
    const alone = state === "off" ? t("add.unreachable") : t("tunnel.alone");
    const near = link?.reachable === false ? alone : nearby + ownerOnly;
    setText(status, far ? t(`tunnel.${state}`, { host: hostName(tunnel) }) : near);
    status.classList.toggle("notice", link?.reachable === false && state === "off");
    reveal(invite, server.owner && room.besides.tunnel?.state === "off");
    reveal(change, mayClose(app));
    reveal(close, mayClose(app));
    reveal(failure, state === "failed");
    setText(trouble, `${t("tunnel.failed")} ${troubleText(tunnel)}`);
    setText(detail, serverText(tunnel.problem ?? tunnel));
    reveal(key.element, cause === "key_refused");
    reveal(retry, server.owner);
    reveal(random, state === "open" && tunnel.random);
    reveal(forAdmin, state === "open" && server.owner && tunnel.caa !== "");
    if (caa.input.value !== tunnel.caa) caa.input.value = tunnel.caa;
    if (key.input.value !== tunnel.public_key) key.input.value = tunnel.public_key;
    reveal(/** @type {Element} */ (trust.parentElement), server.owner && tunnel.offered_fingerprint !== "");
  }
  const row = box("field-head reach", status, box("actions", invite, change, close));
  return { element: box("stack tunnel", failure, row, random, forAdmin), draw };
}

/** @param {Desk} app */
function openHostChoice({ room, invitation }) {
  const last = invitation.tunnel.chosen;
  const plain = { spellcheck: "false", autocapitalize: "off", dir: "ltr" };
  const fields = {
    host: textField(t("tunnel.host"), { ...plain, name: "host", placeholder: "tunnel@emdr.example.org" }),
    url: textField(t("tunnel.url"), { ...plain, name: "url", placeholder: "https://emdr.example.org" }),
    port: textField(t("tunnel.port"), { ...plain, name: "port", inputmode: "numeric" }),
  };
  const secret = tickField(t("tunnel.private"), { name: "private" });
  secret.input.addEventListener("change", drawFacts);
  const own = box("stack", fields.host.element, fields.url.element, fields.port.element, secret.element);
  const facts = el("ul", { class: "tips" });
  const about = hint();
  const mistake = el("p", { class: "mistake", role: "alert" });
  /** @type {Picked} */
  let picked = "";
  /** @type {[Picked, string][]} */
  const choices = PUBLIC_HOSTS.map((host) => [host, verbatim(host)]);
  const choice = choiceField(t("tunnel.choose"), [...choices, ["own", t("tunnel.own")]], pick);
  choice.element.append(about);

  /** @param {Picked} value */
  function pick(value) {
    picked = value;
    choice.show(value);
    reveal(own, value === "own");
    setText(about, t(`tunnel.about.${value || "none"}`));
    setText(mistake, "");
    drawFacts();
  }

  function drawFacts() {
    const keys = picked === "own" && secret.input.checked ? PRIVATE_FACTS : FACTS;
    facts.replaceChildren(...keys.map((fact) => el("li", {}, t(`tunnel.${fact}`))));
  }

  /** @returns {Host} */
  function typed() {
    const [host, url, port] = [fields.host, fields.url, fields.port].map(({ input }) => input.value.trim());
    const number = /^\d{0,5}$/.test(port) ? Number(port) : -1;
    return {
      host,
      url: url && !url.includes("://") ? `https://${url}` : url,
      port: number,
      private: secret.input.checked,
    };
  }

  async function open() {
    own.after(mistake);
    if (!picked) return setText(mistake, t("tunnel.pickOne"));
    try {
      await invitation.open(picked === "own" ? typed() : { host: picked, url: "", port: 0 });
      close();
    } catch (error) {
      const wrong = Object.entries(fields).find(([name]) => error instanceof Refusal && error.problem.field === name);
      const which = wrong?.[0] === "url" && secret.input.checked ? "private" : wrong?.[0];
      setText(mistake, which ? tOr(`tunnel.wrong.${which}`, "") : explain(error));
      (wrong?.[1].element ?? own).after(mistake);
      wrong?.[1].input.focus();
      mistake.scrollIntoView({ block: "nearest" });
    }
  }
  own.addEventListener("keydown", ({ key }) => key === "Enter" && open());

  const known = PUBLIC_HOSTS.find((host) => host === last.host && !last.url && !last.port);
  if (!known) {
    fields.host.input.value = last.host;
    fields.url.input.value = last.url;
    fields.port.input.value = String(last.port || "");
    secret.input.checked = last.private === true;
  }
  pick(known ?? (last.host ? "own" : ""));

  const answers = [button("", () => close(), t("cancel")), button("primary open-tunnel", open, t("tunnel.turnOn"))];
  const close = openDialog(
    room,
    { name: "tunnel", title: t("tunnel.invite"), answers },
    el("p", {}, t("tunnel.what")),
    facts,
    choice.element,
    own,
    mistake,
  );
}
