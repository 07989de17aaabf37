// What the firmware must know of a new board. Nothing is chosen beforehand, since another board's pins can harm it.
/** @import {App} from "../main.js" */
/** @import {Ports} from "../model/ports.js" */
import { verbatim } from "../../shared/text.js";
import { openDialog } from "../parts/dialog.js";
import { button, enable, hint } from "../parts/dom.js";
import { attempt, once } from "../parts/feedback.js";
import { choiceField } from "../parts/fields.js";
import { t, tOr } from "../words.js";

/**
 * @param {App} app
 * @param {Ports} ports
 * @param {string} port
 */
export function openInstall({ room }, ports, port) {
  const choices = { zone: "", board: "" };
  const choose = (/** @type {keyof typeof choices} */ what) => (/** @type {string} */ value) => {
    choices[what] = value;
    room.redraw();
  };
  const sides = /** @type {const} */ (["left", "right"]);
  const side = choiceField(
    t("install.side"),
    sides.map((each) => [each, t(`purpose.${each}`)]),
    choose("zone"),
  );
  const board = choiceField(
    t("install.board"),
    ports.list.boards.map((each) => [each, tOr(`install.board.${each}`, each)]),
    choose("board"),
    t("install.boardHelp"),
  );
  const begin = once(async () => (await attempt(ports.install(port, choices))) && close());
  const go = button("primary begin", begin, t("install.begin"));
  const draw = () => enable(go, choices.zone !== "" && choices.board !== "");
  const about = {
    name: "install",
    title: t("install.title"),
    draw,
    answers: [button("", () => close(), t("cancel")), go],
  };
  const close = openDialog(
    room,
    about,
    hint(t("install.about", { port: verbatim(port) })),
    side.element,
    board.element,
  );
}
