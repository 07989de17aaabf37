// Ending the program. Started by its icon, it has no other way out.
/** @import {App} from "../main.js" */
import { call } from "../model/api.js";
import { onThisComputer, reload } from "../model/sign-in.js";
import { confirmed } from "../parts/dialog.js";
import { box, button, el, hint } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { logo } from "../parts/icons.js";
import { t } from "../words.js";
import { fileNotes } from "./session.js";

/**
 * The row with the button, for whoever started the server.
 * @param {App} app
 */
export function quitRow(app) {
  if (!("owner" in app.server && app.server.owner)) return null;
  let underWay = false;
  async function press() {
    if (underWay) return;
    underWay = true;
    await attempt(quit(app));
    underWay = false;
  }
  return box("group field-head", hint(t("quit.help")), button("quit", press, t("quit")));
}

/** @param {App} app */
async function quit(app) {
  const { room, transport } = app;
  /** @type {{sessions: number}} */
  const { sessions } = await call("GET", "/quit");
  const here = room.state.session !== null || transport.stops;
  const others = sessions - Number(here);
  const text = [
    here && t("quit.ask.session"),
    others > 0 && t("quit.ask.others", { count: others }),
    !onThisComputer && t("quit.ask.afar"),
  ]
    .filter(Boolean)
    .join(" ");
  if (text && !(await confirmed(room, { title: t("quit.ask.title"), text, yes: t("quit.ask.yes") }))) return;

  if (transport.stops) transport.stop();
  await fileNotes(app);
  const { silent } = await call("POST", "/quit");
  const heading = el("h1", { id: "has-quit", tabindex: -1 }, t("quit.done.title"));
  const doubt = !silent && el("p", { class: "notice" }, t("quit.done.unconfirmed"));
  retire(app);
  document.body.replaceChildren(
    el("main", { class: "entrance card" }, logo(48), heading, doubt, el("p", {}, t("quit.done.text"))),
  );
  heading.focus();
}

/**
 * Lets go of all that the console holds. If Antiphase is started again, the page becomes a console again.
 * @param {App} app
 */
function retire({ room }) {
  room.retire(reload);
  document.title = t("quit.done.title");
}
