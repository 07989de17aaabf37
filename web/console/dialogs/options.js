// What is set once and then left alone.
/** @import {App} from "../main.js" */

import { useToken } from "../model/api.js";
import { onThisComputer } from "../model/sign-in.js";
import { helpButton } from "../panels/help.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, reveal } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { choiceField, numberField } from "../parts/fields.js";
import { languageField } from "../parts/languages.js";
import { applyTheme, THEMES, theme } from "../parts/theme.js";
import { t } from "../words.js";
import { openKeeping } from "./keeping.js";
import { quitRow } from "./quit.js";
import { openSecondScreen } from "./second-screen.js";
import { fileNotes } from "./session.js";
import { openSync } from "./sync.js";

/** @param {App} app */
export function openOptions(app) {
  const { room, server, transport } = app;
  const zones = choiceField(
    t("options.zones"),
    [
      [2, t("options.twoZones")],
      [4, t("options.fourZones")],
    ],
    (zones) => attempt(room.change({ zones })),
    t("options.zonesHelp"),
  );
  const holdover = numberField("holdover_seconds", (holdover_seconds) =>
    attempt(room.call("PATCH", "", { holdover_seconds })),
  );
  const betweenSets = el("fieldset", { class: "stack" }, zones.element, holdover.element);
  const locked = el("p", { class: "notice" }, t("options.afterSet"));
  const look = choiceField(
    t("options.theme"),
    THEMES.map((each) => [each, t(`theme.${each}`)]),
    applyTheme,
  );
  // A set may be started elsewhere while the notes are being saved.
  const language = languageField(async () => (await attempt(fileNotes(app))) && !transport.stops);
  const keys = /** @type {const} */ (["space", "escape", "arrows"]).map((key) =>
    el("div", {}, el("dt", {}, el("kbd", {}, t(`key.${key}`))), el("dd", {}, t(`key.${key}.does`))),
  );
  const help = helpButton(app, "", t("help"));

  function draw() {
    help.draw();
    zones.show(room.settings.zones);
    holdover.show(room.state.holdover_seconds);
    look.show(theme());
    betweenSets.disabled = room.running;
    language.disabled = transport.stops || !room.connected;
    reveal(locked, room.running);
  }
  function showTiming() {
    close();
    openSync(app);
  }
  const close = openDialog(
    room,
    { name: "options", title: t("options.title"), draw },
    locked,
    box(
      "halves",
      box("group stack", language, look.element),
      box("group", el("h3", {}, t("options.keys")), el("dl", { class: "key-list" }, ...keys)),
    ),
    !("documentPictureInPicture" in window) && hint(t("lacks.float")),
    box(
      "group field-head open-keeping",
      hint(t("keeping.hint")),
      button("", () => openKeeping(app), t("keeping.title")),
    ),
    quitRow(app),
    box("group field-head", hint(t("help.about")), help.element),
    box(
      "group field-head",
      hint(t("second.help")),
      button("open-second", () => openSecondScreen(app), t("second.title")),
    ),
    box(
      "group stack",
      el("h3", {}, t("options.advanced")),
      betweenSets,
      box("field-head", hint(t("options.timing")), button("open-sync", showTiming, t("sync.title"))),
    ),
    box(
      "group field-head",
      hint(t("options.about", { version: server.version })),
      !isOwnComputer(server) && button("sign-out", () => signOut(app), t("options.signOut")),
    ),
  );
}

/**
 * Signing out there protects nothing, since starting Antiphase signs in again.
 * @param {App["server"]} server
 */
const isOwnComputer = ({ owner }) => owner && onThisComputer;

/** @param {App} app */
async function signOut({ room, transport, draft }) {
  const question = { title: t("options.signOutTitle"), text: t("options.signOutText"), yes: t("options.signOut") };
  if (!(await confirmed(room, question))) return;
  transport.stop();
  await draft.save();
  useToken("");
  location.reload();
}
