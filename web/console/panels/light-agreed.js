// For a client in the room who cannot read the warning about light. The room has the rules.
/** @import {App} from "../main.js" */
/** @import {Device} from "../model/types.js" */
import { asked } from "../parts/dialog.js";
import { button, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { t } from "../words.js";

/**
 * @param {App} app
 * @param {string} id of a device
 */
export function lightAgreed({ room }, id) {
  let agreed = false;
  async function press() {
    const route = `/devices/${id}/light`;
    if (agreed) return attempt(room.call("DELETE", route));
    const question = { title: t("agreed.title"), text: t("agreed.text") };
    const answer = await asked(room, question, [["yes", "primary", t("agreed.yes")]]);
    return answer !== "" && attempt(room.call("POST", route));
  }
  const element = button("link light-agreed", press);

  /** @param {Device} device */
  function draw({ kind, admitted, connected, remote, look, light_agreed }) {
    agreed = light_agreed;
    reveal(element, kind === "page" && admitted && connected && !remote && (agreed || look?.asking === true));
    setText(element, t(agreed ? "agreed.undo" : "agreed.note"));
  }
  return { element, draw };
}
