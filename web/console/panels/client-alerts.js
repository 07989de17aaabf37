// Offers between sessions. They hold labels and titles, so their tone keeps them out of the tab's title.
/** @import {App} from "../main.js" */
/** @import {About, Progress} from "../model/casebook.js" */
/** @import {Alert} from "./alerts.js" */
import { verbatim } from "../../shared/text.js";
import { heldText, labelOf, lastRatingsText, targetName } from "../case-words.js";
import { switchTo } from "../dialogs/clients.js";
import { openRecords } from "../dialogs/records.js";
import { openTargets, takeUp } from "../dialogs/targets.js";
import { ABOUT, hasWords, wasInterrupted } from "../model/casebook.js";
import { isSeeingSomeone } from "../model/clients.js";
import { attempt } from "../parts/feedback.js";
import { dotted, t } from "../words.js";

/**
 * The targets to offer, the likeliest first. After an interruption that is the one in hand, even if it is untitled.
 * @param {App} app
 * @returns {(About & {id?: string, sessions: Progress[]})[]}
 */
function offers({ room, casebook }) {
  const { unfinished, interrupted } = casebook;
  // With no label there is no history to continue, so it is begun anew with the same words.
  if (!room.state.name)
    return interrupted && hasWords(interrupted) ? [{ ...interrupted, id: undefined, sessions: [interrupted] }] : [];
  const inHand = unfinished.filter(({ id }) => id === interrupted?.id);
  return [...new Set([...inHand, ...unfinished.filter(hasWords)])];
}

/**
 * Offers the target that was left unfinished, until the session has a named one or a set.
 * @returns {(app: App) => Alert[]}
 */
export function unfinishedTarget() {
  let offered = true;
  let inSession = false;
  return (app) => {
    const { room, casebook } = app;
    const { session, last_session: last, recording } = room.state;
    // Nobody takes up a target in the moment after ending its session.
    if (inSession && !session) offered = last !== null && wasInterrupted(last);
    inSession = session !== null;
    const open = offers(app);
    const { present, unnamed, sheet } = casebook;
    const chosen = present && (!unnamed || unnamed.sets > 0 || sheet.targets.length > 1);
    if (!offered || open.length === 0 || !casebook.ready || chosen || room.running || !recording) return [];
    const [{ id, sessions }] = open;
    const words = Object.fromEntries(ABOUT.map((part) => [part, open[0][part]]));
    const ratings = lastRatingsText(sessions);
    /** @type {Alert["actions"]} */
    const actions = [
      [t("targets.takeUp"), () => attempt(takeUp(app, id ? { id } : words, casebook.unnamed?.id))],
      [t("dismiss"), () => (offered = false)],
    ];
    if (open.length > 1) actions.splice(1, 0, [t("targets.others"), () => openTargets(app)]);
    return [
      {
        key: `unfinished ${id} ${open.length > 1}`,
        tone: "offer",
        title: hasWords(open[0]) ? t("targets.offer", { title: targetName(open[0]) }) : t("targets.offerUntitled"),
        text: dotted([ratings && t("targets.offerRatings", { ratings }), Boolean(unnamed) && t("targets.offerBrings")]),
        actions,
      },
    ];
  };
}

/**
 * Shows the last session's note for this one, until the first set.
 * @returns {(app: App) => Alert[]}
 */
export function reminder() {
  /** The records whose notes were dismissed, or written during this visit. */
  const known = new Set();
  return ({ room, casebook }) => {
    known.add(casebook.record);
    const { reminder } = casebook;
    if (!reminder || known.has(reminder.record) || room.running || room.state.session?.sets) return [];
    const title = t("closing.from", { date: heldText(reminder.began, "day") });
    /** @type {Alert["actions"]} */
    const actions = [[t("dismiss"), () => known.add(reminder.record)]];
    return [{ key: `reminder ${reminder.record}`, tone: "offer", title, text: verbatim(reminder.note), actions }];
  };
}

/**
 * Without this, a client whose records are out of reach would seem to have no unfinished target.
 * @type {(app: App) => Alert[]}
 */
export function historyOutOfReach(app) {
  if (!app.casebook.outOfReach || app.room.running) return [];
  const title = t("client.outOfReach");
  const look = () => document.querySelector("#records") || openRecords(app);
  return [{ key: "history", tone: "warn", title, actions: [[t("records.title"), look]] }];
}

/**
 * Names a client who has arrived, but only while nobody is being seen: the screen may be in their view.
 * @returns {(app: App) => Alert[]}
 */
export function arrival() {
  /** @type {string[]} */
  let dismissed = [];
  return (app) => {
    const { state, besides } = app.room;
    const arrived = besides.arrived ?? [];
    dismissed = dismissed.filter((id) => arrived.some((client) => client.id === id));
    const client = arrived.find(({ id }) => !dismissed.includes(id));
    if (!client || isSeeingSomeone(state)) return [];
    /** @type {Alert["actions"]} */
    const actions = [
      [t("clients.enter"), () => switchTo(app, client.id)],
      [t("dismiss"), () => dismissed.push(client.id)],
    ];
    const title = client.name ? t("clients.arrived", { name: labelOf(client) }) : t("clients.arrivedUnlabelled");
    return [{ key: `arrived ${client.id}`, tone: "offer", title, actions }];
  };
}
