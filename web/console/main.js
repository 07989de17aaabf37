// Finds the token and the client, and puts the console together.
/** @import {Life} from "./model/life.js" */
/** @import {RoomState, Server} from "./model/types.js" */
import { confirmOnlyTheWord } from "../shared/composing.js";
import { labelOf } from "./case-words.js";
import { openAddDevice } from "./dialogs/add-device.js";
import { openBuzzers } from "./dialogs/buzzers.js";
import { openSignIn, openWaiting } from "./entrance.js";
import { floating } from "./floating.js";
import { openGroup } from "./group/main.js";
import { guardRecords } from "./guard.js";
import { listenToKeys } from "./keys.js";
import { loadLanguage } from "./language.js";
import { guardLeaving } from "./leaving.js";
import { call, codeOf, Refusal, token } from "./model/api.js";
import { stopBuzzersWith } from "./model/buzzers.js";
import { Casebook } from "./model/casebook.js";
import { clientToOpen, listClients } from "./model/clients.js";
import { Computer } from "./model/computer.js";
import { Draft } from "./model/draft.js";
import { findGroup, groupId } from "./model/group.js";
import { Invitation } from "./model/invitation.js";
import { Presets } from "./model/presets.js";
import { pause, Room } from "./model/room.js";
import { Scenery } from "./model/scenery.js";
import { isSecondScreen, reload, signInByAddress } from "./model/sign-in.js";
import { Transport } from "./model/transport.js";
import { Units } from "./model/units.js";
import { watchAlerts } from "./panels/alerts.js";
import { askOnThisComputer } from "./panels/ask.js";
import { devicesPanel } from "./panels/devices.js";
import { dock } from "./panels/dock.js";
import { essentials, whileNarrow } from "./panels/essentials.js";
import { header } from "./panels/header.js";
import { lockedPanel } from "./panels/locked.js";
import { notesPanel } from "./panels/notes.js";
import { picture } from "./panels/picture.js";
import { progress } from "./panels/progress.js";
import { setPanel } from "./panels/set.js";
import { el } from "./parts/dom.js";
import { announce, attempt, failure } from "./parts/feedback.js";
import { applyTheme } from "./parts/theme.js";
import { openUnreadable } from "./unreadable.js";
import { t } from "./words.js";

/**
 * What every panel and dialog is given.
 * @typedef {object} App
 * @property {Room} room
 * @property {Casebook} casebook
 * @property {Computer} computer
 * @property {Draft} draft
 * @property {Invitation} invitation
 * @property {Scenery} scenery
 * @property {Transport} transport
 * @property {Units} units
 * @property {Presets} presets
 * @property {Server} server
 * @property {() => void} showLink
 * @property {() => void} showBuzzers
 * @property {string} group from whose console this client's was opened, or ""
 */

/**
 * What a group's console has too.
 * @typedef {"casebook" | "computer" | "draft" | "units" | "showBuzzers" | "group"} OneClients
 * @typedef {Omit<App, OneClients> & Partial<Pick<App, OneClients>>} Desk
 */

const RETRY_MS = 2000;

/** The life of the client's console that is open. @type {Life | undefined} */
let shown;
/** Counts the times that a client was asked for, so that the last one wins. */
let entries = 0;

/**
 * @param {RoomState} state
 * @param {Server} server
 * @param {boolean} claim whether the office's devices are to come here
 * @param {string} group
 */
function openConsole(state, server, claim, group) {
  // A new start finds out what is left: another client, or the sign-in screen.
  const room = new Room(state, () => {
    transport.stop();
    reload();
  });
  const computer = new Computer(room, "This computer"); // a stock name, translated where it is shown
  const presets = new Presets(() => room.redraw());
  const casebook = new Casebook(room);
  const draft = new Draft(room);
  const transport = new Transport(room, computer, () => draft.saveUnasked());
  /** @type {App} */
  const app = {
    room,
    computer,
    invitation: new Invitation(room),
    scenery: new Scenery(room, computer),
    transport,
    units: new Units(room, claim),
    presets,
    server,
    casebook,
    draft,
    showLink: () => openAddDevice(app),
    showBuzzers: () => openBuzzers(app),
    group,
  };

  const alerts = watchAlerts(app);
  /** @param {Life} life */
  const controls = (life) => ({
    dock: dock(app, life, alerts(life)),
    essentials: essentials(app, life),
  });
  const own = controls(room.life);
  const panels = [picture(app), devicesPanel(app), setPanel(app), notesPanel(app, progress(app)), lockedPanel(app)];
  document.body.replaceChildren(
    own.dock,
    header(app, floating(app, controls)),
    el("main", { class: "desk" }, ...panels),
  );
  whileNarrow(room.life, panels[0], own.essentials);
  askOnThisComputer(app);
  stopBuzzersWith(room);
  attend(app);
}

/**
 * What holds for a client's console and a group's alike.
 * @param {Desk} app
 */
function attend(app) {
  const { room, presets } = app;
  shown = room.life;
  room.life.atEnd(() => (failure.text = ""));
  listenToKeys(app, room.life, window);
  guardRecords(app);
  guardLeaving(app, enter);

  const { text } = failure; // that the language did not come, which a success would clear
  attempt(presets.load()).then(() => (failure.text ||= text));
  // Another tab may have changed them. If this fails, the list that is shown is still of use.
  room.life.listen(window, "focus", () => presets.load().catch(() => {}));
}

/**
 * @param {string} [excuse] why the address signed nobody in; it matters only if the stored token does not either
 * @returns {Promise<void>}
 */
async function enter(excuse = "") {
  if (!token()) return openSignIn(enter, excuse);
  const fragment = new URLSearchParams(location.hash.slice(1));
  const find = async () => {
    const [clients, server] = await Promise.all([listClients(), call("GET", "/server")]);
    const group = fragment.has("room") ? undefined : await findGroup(fragment.get("group"));
    if (group) return { clients, server, group };
    const { id } = clientToOpen(clients, fragment.get("room"));
    return { clients, server, state: await call("GET", `/rooms/${id}`) };
  };
  const turn = ++entries;
  const found = await find().catch((/** @type {Error} */ error) => error);
  if (turn !== entries) return;
  const switching = shown?.over === false;
  shown?.end();
  if (found instanceof Error) {
    if (codeOf(found) === "unauthorized") return openSignIn(enter, excuse || t("signIn.refused"));
    if (found instanceof Refusal && codeOf(found) === "bad_file") return openUnreadable(found.problem);
    openWaiting();
    return pause(RETRY_MS).then(() => enter(excuse));
  }
  const { clients, server, state, group } = found;
  if (group) {
    attend(openGroup(group, server));
    if (switching) announce(t("group.title"));
    return scrollTo(0, 0);
  }
  const from = (state.id === fragment.get("room") && groupId(fragment.get("group"))) || "";
  history.replaceState(null, "", `#room=${state.id}${from && `&group=${from}`}`);
  // A window that is merely opened takes no devices from a session in another, and a second screen none unasked.
  const alone = !clients.some(({ id, in_session }) => in_session && id !== state.id);
  openConsole(state, server, !isSecondScreen() && !from && (alone || fragment.has("switched")), from);
  if (!switching) return;
  scrollTo(0, 0);
  announce(t("person.opened", { name: labelOf(state) }));
}

applyTheme();
window.addEventListener("keydown", confirmOnlyTheWord, { capture: true });
window.onhashchange = () => location.reload(); // until guardLeaving takes over
const worded = loadLanguage();
// The token leaves the address bar at once, however long the language takes.
Promise.all([signInByAddress(() => worded.then(openWaiting)), worded]).then(([spent, loaded]) => {
  if (!loaded) failure.text = t("language.failed");
  return enter(spent ? t("signIn.spent") : "");
});
