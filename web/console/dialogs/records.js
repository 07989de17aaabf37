// Past sessions, by client and date: the summary, the report, the spreadsheet, and deleting.
/** @import {App} from "../main.js" */

import { verbatim } from "../../shared/text.js";
import { dateText, progressText, targetName } from "../case-words.js";
import { serverText, text } from "../language.js";
import { call } from "../model/api.js";
import { hasWords, recordRoute } from "../model/casebook.js";
import { findClients, listClients } from "../model/clients.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, download, el, enable, hint, keyedList, namedButton, reveal, setText } from "../parts/dom.js";
import { announce, attempt } from "../parts/feedback.js";
import { selectField, textField } from "../parts/fields.js";
import { dotted, outputsText, t } from "../words.js";
import { openBackup, openRestore } from "./backup.js";
import { openRatings } from "./ratings.js";
import { copySummary } from "./summary.js";

/** @typedef {import("#api").RecordRow} Entry */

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
 * @param {string} [whose] a client's id; by default the one who is open, who may be looking on
 */
export function openRecords(app, whose = app.room.state.name && app.room.state.id) {
  /** @type {Entry[]} */
  let entries = [];
  let next = "";
  let asked = 0;
  const list = el("ul", { class: "rows" });
  const empty = el("p", { class: "empty", role: "status" });
  const more = button("older", () => attempt(load(next)), t("records.older"));
  const drawList = keyedList(list, JSON.stringify, (/** @type {Entry} */ entry) => recordRow(app, entry));

  const client = selectField(t("records.client"), "client");
  const [from, to] = /** @type {const} */ (["from", "to"]).map((name) =>
    textField(t(`records.${name}`), { type: "date", name, max: "9999-12-31" }),
  );
  const filters = box("filters", client.element, from.element, to.element);
  filters.addEventListener("change", () => {
    whose = client.select.value;
    entries = [];
    attempt(load());
  });

  async function offerClients() {
    const named = findClients(await listClients(), "", text.language).filter(({ name }) => name);
    if (!named.some(({ id }) => id === whose)) whose = "";
    client.offer([["", t("records.everyone")], ...named.map(({ id, name }) => [id, verbatim(name)])], whose);
  }

  /** @param {string} [before] left out, what is shown is read again */
  async function load(before = "") {
    let cursor = before;
    const turn = ++asked;
    const narrowed = { room: whose, from: from.input.value, to: to.input.value };
    const wanted = before ? entries.length + 1 : entries.length;
    const found = before ? [...entries] : [];
    do {
      const page = await call("GET", `/records?${new URLSearchParams({ ...narrowed, before: cursor })}`);
      if (turn !== asked) return;
      found.push(...page.records);
      cursor = page.next;
    } while (cursor && found.length < wanted);
    [entries, next] = [found, cursor];
    drawList(entries);
    const none = narrowed.from || narrowed.to ? "records.noneThen" : whose ? "records.noneOfTheirs" : "records.none";
    setText(empty, entries.length === 0 ? t(none) : "");
    reveal(more, next !== "");
  }

  let edits = -1;
  function draw() {
    if (edits === app.casebook.edits) return;
    edits = app.casebook.edits;
    attempt(offerClients().then(() => load()));
  }

  const keeping = box(
    "actions",
    button("open-backup", () => openBackup(app), t("backup.title")),
    button("open-restore", () => openRestore(app), t("restore.title")),
  );
  reveal(more, false);
  const about = { name: "records", title: t("records.title"), draw };
  openDialog(app.room, about, box("keeping", hint(t("records.help")), keeping), filters, list, empty, more);
}

/**
 * @param {App} app
 * @param {Entry} entry
 */
function recordRow(app, entry) {
  const { id, readable, cause } = entry;
  const route = recordRoute(id);
  const date = entry.began ? dateText(entry.began, "moment") : verbatim(id);

  async function spreadsheet() {
    // Where people write 1,5 their spreadsheets expect semicolons between the columns.
    const commas = (1.5).toLocaleString(navigator.languages).includes(",");
    download((await call("POST", `${route}/ticket`)).csv + (commas ? "?dialect=semicolon" : ""));
  }
  async function remove() {
    const question = { title: t("records.deleteTitle"), text: t("records.deleteText", { date }), yes: t("delete") };
    if (!(await confirmed(app.room, question)) || !(await attempt(call("DELETE", route)))) return;
    announce(t("records.deleted"));
    app.casebook.refresh();
  }

  const facts = dotted([
    verbatim(entry.room),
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
    ...(readable ? [hint(facts), ...targets, entry.sets > 0 && hint(playedText(entry))] : []),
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
  const uses = [
    namedButton("summary", () => attempt(copySummary(app, id)), t("summary.copy"), date),
    namedButton("quiet report", () => attempt(openReport(id)), t("records.report"), date),
    namedButton("quiet their-ratings", () => openRatings(app, id), t("ratings.title"), date),
    namedButton("quiet csv", () => attempt(spreadsheet()), t("records.csv"), date),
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
