/** @import {App} from "../main.js" */

import { verbatim } from "../../shared/text.js";
import { openClients } from "../dialogs/clients.js";
import { groupsButton } from "../dialogs/groups.js";
import { openOptions } from "../dialogs/options.js";
import { openRecords } from "../dialogs/records.js";
import { openSession } from "../dialogs/session.js";
import { box, button, el, reveal, setText } from "../parts/dom.js";
import { announce, attempt } from "../parts/feedback.js";
import { icon, logo } from "../parts/icons.js";
import { clock, t } from "../words.js";
import { tunnelBadge } from "./connection.js";
import { helpButton } from "./help.js";
import { lockButton } from "./locked.js";

/**
 * @param {App} app
 * @param {() => Promise<void>} [float] opens or closes the floating window
 */
export function header(app, float) {
  const { room } = app;
  const name = el("span", { class: "client-label" });
  // It names nobody, since the client who is being seen may be looking on.
  const [few, many] = [el("span", { class: "narrow-only", "aria-hidden": "true" }), el("span", { class: "wide-only" })];
  const waiting = el("span", { class: "arrived" }, few, many);
  let arrived = 0;
  const role = el("span", { class: "unseen" }, t("clients.present"));
  const time = el("span", { class: "figures" });
  const wide = (/** @type {string} */ text) => el("span", { class: "wide-only" }, text);
  const help = helpButton(app, "quiet roomy-only", icon("help"), wide(t("help")));
  room.watch(room.life, help.draw);

  room.watch(room.life, () => {
    const { state } = room;
    setText(name, verbatim(state.name) || t("clients.title"));
    name.classList.toggle("wide-only", !state.name);
    reveal(role, state.name !== "");
    const count = room.connected ? (room.besides.arrived?.length ?? 0) : 0;
    setText(few, t("number", { value: count }));
    setText(many, t("clients.waitingCount", { count }));
    reveal(waiting, count > 0);
    if (count > arrived) announce(t("clients.another"));
    arrived = count;
    const length = state.session?.length_ms ?? state.console_session_minutes * 60_000;
    setText(time, t("session.time", { elapsed: clock(room.sessionTime), length: clock(length) }));
  });

  return el(
    "header",
    {},
    box("brand", tunnelBadge(app), logo(28), el("h1", { translate: "no" }, t("app.name"))),
    box(
      "menu",
      button("quiet open-session", () => openSession(app), icon("clock"), wide(t("session.title")), time),
      float
        ? button("quiet float", ({ detail }) => detail < 2 && attempt(float()), icon("float"), wide(t("float")))
        : null,
      button("quiet open-clients", () => openClients(app), icon("person"), role, name, waiting),
      groupsButton(app),
      button("quiet open-records", () => openRecords(app), icon("records"), wide(t("records.title"))),
      lockButton(app),
      button("quiet open-options", () => openOptions(app), icon("options"), wide(t("options.title"))),
      help.element,
    ),
  );
}
