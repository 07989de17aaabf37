// One session in the list: what it held, its summary, report and spreadsheet, whose it is, and deleting it.
/** @import {App} from "../main.js" */
import { verbatim } from "../../shared/text.js";
import { clientChoices, heldText, progressText, targetName } from "../case-words.js";
import { serverText, text } from "../language.js";
import { call } from "../model/api.js";
import { hasWords, recordRoute } from "../model/casebook.js";
import { labelledClients } from "../model/clients.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, download, el, enable, hint, namedButton, setText } from "../parts/dom.js";
import { announce, attempt, explain, once } from "../parts/feedback.js";
import { selectField } from "../parts/fields.js";
import { dotted, outputsText, t } from "../words.js";
import { openRatings } from "./ratings.js";
import { copySummary } from "./summary.js";

/** @typedef {import("#api").RecordRow & {owner?: string}} Entry `owner` is its client in words */

/**
 * Call it within a click, or a pop-up blocker refuses the tab.
 * @param {string} id
 */
export async function openReport(id) {
  const tab = window.open();
  try {
    const { report } = await call("POST", `${recordRoute(id)}/ticket`);
    const address = new URL(`${report}?language=${text.language}`, location.href).href;
    if (!tab) return download(address);
    tab.opener = null;
    tab.location.replace(address);
  } catch (error) {
    tab?.close();
    throw error;
  }
}

/**
 * @param {App} app
 * @param {Entry} entry
 */
export function recordRow(app, entry) {
  const { id, readable, cause } = entry;
  const route = recordRoute(id);
  const date = entry.began ? heldText(entry.began, "moment") : verbatim(id);

  async function spreadsheet() {
    // Where people write 1,5 their spreadsheets expect semicolons between the columns.
    const commas = (1.5).toLocaleString(navigator.languages).includes(",");
    download(`${(await call("POST", `${route}/ticket`)).csv}?literal${commas ? "&dialect=semicolon" : ""}`);
  }
  async function remove() {
    const question = { title: t("records.deleteTitle"), text: t("records.deleteText", { date }), yes: t("delete") };
    if (!(await confirmed(app.room, question)) || !(await attempt(call("DELETE", route)))) return;
    announce(t("records.deleted"));
    app.casebook.refresh();
  }

  const whose = dotted([entry.owner ?? verbatim(entry.room), !entry.client && t("records.nobody")]);
  const facts = dotted([
    entry.open && t("records.open"),
    t("sets", { count: entry.sets }),
    entry.seconds < 60
      ? t("seconds", { count: Math.floor(entry.seconds) })
      : t("minutes", { count: Math.round(entry.seconds / 60) }),
  ]);
  const targets = entry.targets
    .map((target, place) => ({ target, place }))
    .filter(
      ({ target }) => entry.targets.length > 1 || hasWords(target) || (target.last_sud ?? target.last_voc) !== null,
    )
    .map(({ target, place }) =>
      hint(t("records.target", { title: targetName(target, place), progress: progressText(target) })),
    );
  const words = box(
    "row-words",
    el("strong", {}, date),
    ...(readable ? [hint(whose), hint(facts), ...targets, entry.sets > 0 && hint(playedText(entry))] : []),
    cause
      ? el(
          "p",
          { class: "mistake" },
          t(readable ? "records.damaged" : "records.unreadable", { detail: serverText(cause) }),
        )
      : null,
  );
  const erase = namedButton("quiet danger delete", remove, t("delete"), date);
  enable(erase, !entry.open);
  const give = once(() => attempt(openGive(app, entry, date)));
  const uses = [
    namedButton("summary", () => attempt(copySummary(app, id)), t("summary.copy"), date),
    namedButton("quiet report", () => attempt(openReport(id)), t("records.report"), date),
    namedButton(
      "quiet their-ratings",
      () => openRatings(app, { record: id, client: entry.client }),
      t("ratings.title"),
      date,
    ),
    namedButton("quiet csv", () => attempt(spreadsheet()), t("records.csv"), date),
    !entry.open && namedButton("quiet give", give, t(entry.client ? "give.change" : "give.open"), date),
  ];
  return { element: el("li", { class: "row" }, words, box("actions", ...(readable ? uses : []), erase)) };
}

/** @param {Entry} entry */
function playedText({ pulses, unreported_sets, outputs }) {
  if (!pulses) return t("records.unreported");
  return dotted([
    t("records.played", pulses),
    pulses.shortened > 0 && t("played.shortened", { count: pulses.shortened }),
    outputsText(outputs),
    unreported_sets > 0 && t("records.partly", { count: unreported_sets }),
  ]);
}

/**
 * @param {App} app
 * @param {Entry} entry
 * @param {string} date
 */
async function openGive({ room, casebook }, entry, date) {
  const clients = clientChoices(await labelledClients(text.language));
  const whose = selectField(t("give.whose"), "client");
  const was = clients.some(([id]) => id === entry.client) ? entry.client : "";
  whose.offer([["", t("records.nobody")], ...clients], was);
  const mistake = el("p", { class: "mistake", role: "alert" });
  async function give() {
    if (whose.select.value !== was) {
      await casebook.give(entry.id, whose.select.value);
      announce(t("give.done"));
    }
    close();
  }
  const save = once(() => give().catch((error) => setText(mistake, explain(error))));
  const answers = [button("", () => close(), t("cancel")), button("primary save", save, t("save"))];
  const session = el("p", {}, dotted([date, verbatim(entry.room)]));
  const about = { name: "give", title: t("give.title"), answers };
  const close = openDialog(room, about, session, whose.element, hint(t("give.help")), mistake);
}
