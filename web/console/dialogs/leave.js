// Before the console turns from one client to another, or to a group.
/** @import {App} from "../main.js" */
import { asked } from "../parts/dialog.js";
import { attempt } from "../parts/feedback.js";
import { t } from "../words.js";
import { endSession, fileNotes } from "./session.js";

/**
 * Offers to end the session that is open.
 * @param {App} app
 */
export async function mayLeave(app) {
  const { room, transport } = app;
  if (!(await attempt(fileNotes(app)))) return false;
  if (room.state.session || transport.stops) {
    const question = transport.stops
      ? { title: t("leave.title"), text: t("switch.duringSet") }
      : { title: t("switch.title"), text: t("switch.text") };
    const answer = await asked(room, question, [
      ["keep", "keep-open", t("switch.keep")],
      ["end", "primary end-session", t("switch.end")],
    ]);
    if (!answer) return false;
    if (transport.stops) transport.stop();
    if (answer === "end") return endSession(app);
  }
  return true;
}
