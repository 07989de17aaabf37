// Past sessions, by client, label and date.
/** @import {App} from "../main.js" */
/** @import {Entry} from "./record-row.js" */
import { verbatim } from "../../shared/text.js";
import { clientChoices } from "../case-words.js";
import { serverText, text } from "../language.js";
import { call, Refusal } from "../model/api.js";
import { labelledClients, tidy } from "../model/clients.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, keyedList, reveal, setText } from "../parts/dom.js";
import { attempt, explain } from "../parts/feedback.js";
import { selectField, textField } from "../parts/fields.js";
import { t } from "../words.js";
import { openBackup } from "./backup.js";
import { recordRow } from "./record-row.js";
import { openRestore } from "./restore.js";

/** In place of a client's id, which it cannot be, it asks for the sessions that are nobody's. */
export const NOBODY = "-";
const TYPING_MS = 250;

/**
 * @param {App} app
 * @param {string} [whose] a client's id; by default the one who is open, who may be looking on
 */
export function openRecords(app, whose = app.room.state.name && app.room.state.id) {
  /** @type {Entry[]} */
  let entries = [];
  /** Each client in words, by id. @type {Map<string, string>} */
  let owners = new Map();
  let next = "";
  let asked = 0;
  const list = el("ul", { class: "rows" });
  const empty = el("p", { class: "empty", role: "status" });
  const more = button("older", () => load(next), t("records.older"));
  const drawList = keyedList(list, JSON.stringify, (/** @type {Entry} */ entry) => recordRow(app, entry));
  const trouble = troubleField(app);
  const unknown = el("p");
  const seeUnknown = button("see-unreadable", showNobodys, t("records.showUnreadable"));
  const unread = el("div", { class: "notice actions spread", hidden: true }, unknown, seeUnknown);

  const client = selectField(t("records.client"), "client");
  const label = textField(t("records.label"), { name: "label", spellcheck: "false" });
  const [from, to] = /** @type {const} */ (["from", "to"]).map((name) =>
    textField(t(`records.${name}`), { type: "date", name, max: "9999-12-31" }),
  );
  const filters = box("filters", client.element, label.element, from.element, to.element);
  filters.addEventListener("change", ({ target }) => target !== label.input && narrow());
  let typing = 0;
  label.input.addEventListener("input", () => {
    clearTimeout(typing);
    typing = window.setTimeout(narrow, TYPING_MS);
  });

  function narrow() {
    whose = client.select.value;
    entries = [];
    load();
  }

  function showNobodys() {
    label.input.value = from.input.value = to.input.value = "";
    client.select.value = NOBODY;
    client.select.focus();
    narrow();
  }

  async function offerClients() {
    owners = new Map(clientChoices(await labelledClients(text.language)));
    if (whose !== NOBODY && !owners.has(whose)) whose = "";
    client.offer([["", t("records.everyone")], [NOBODY, t("records.nobody")], ...owners], whose);
  }

  /** @param {string} [before] left out, what is shown is read again */
  async function load(before = "") {
    const turn = ++asked;
    const narrowed = { from: from.input.value, to: to.input.value, label: tidy(label.input.value) };
    const query = new URLSearchParams({ ...narrowed, ...(whose === NOBODY ? { unowned: "true" } : { room: whose }) });
    const wanted = before ? entries.length + 1 : entries.length;
    const found = before ? [...entries] : [];
    /** @type {import("#api").RecordList} */
    let page = { records: [], next: before, total: 0, unreadable: [] };
    try {
      do {
        query.set("before", page.next);
        page = await call("GET", `/records?${query}`);
        if (turn !== asked) return;
        found.push(...page.records.map(withOwner));
      } while (page.next && found.length < wanted);
    } catch (error) {
      if (turn === asked) failed(error);
      return;
    }
    show(found, page);
    setText(empty, found.length === 0 ? t(whyNone(whose, narrowed)) : "");
    trouble.show(null);
  }

  /**
   * @param {Entry} entry
   * @returns {Entry}
   */
  function withOwner(entry) {
    const owner = owners.get(entry.client);
    if (!owner || owner.startsWith(verbatim(entry.room))) return { ...entry, owner };
    return { ...entry, owner: t("records.formerly", { name: owner, label: verbatim(entry.room) }) };
  }

  /**
   * @param {Entry[]} found
   * @param {{next: string, unreadable: string[]}} page
   */
  function show(found, page) {
    [entries, next] = [found, page.next];
    drawList(entries);
    reveal(more, next !== "");
    const count = page.unreadable.filter((id) => !found.some((entry) => entry.id === id)).length;
    setText(unknown, t("records.unknown", { count }));
    reveal(unread, count > 0);
  }

  /** @param {unknown} error */
  function failed(error) {
    show([], { next: "", unreadable: [] });
    setText(empty, "");
    trouble.show(error);
  }

  let edits = -1;
  function draw() {
    if (edits === app.casebook.edits) return;
    edits = app.casebook.edits;
    offerClients().then(() => load(), failed);
  }

  const keeping = box(
    "keeping",
    hint(t("records.help")),
    box(
      "actions",
      button("open-backup", () => openBackup(app), t("backup.title")),
      button("open-restore", () => openRestore(app), t("restore.title")),
    ),
  );
  reveal(more, false);
  const about = { name: "records", title: t("records.title"), draw };
  openDialog(app.room, about, keeping, filters, trouble.element, unread, list, empty, more);
}

/**
 * @param {string} whose
 * @param {{from: string, to: string, label: string}} narrowed
 */
function whyNone(whose, { from, to, label }) {
  if (from && to && from > to) return "records.backwards";
  if (label) return "records.noneLabelled";
  if (from || to) return "records.noneThen";
  if (whose === NOBODY) return "records.noneLoose";
  return whose ? "records.noneOfTheirs" : "records.none";
}

/**
 * Stands in place of a list that cannot be read, which must not pass for an empty one.
 * @param {App} app
 */
function troubleField({ room, casebook }) {
  async function beginAfresh() {
    const question = { title: t("afresh.title"), text: t("afresh.text"), yes: t("afresh.open") };
    if ((await confirmed(room, question)) && (await attempt(call("POST", "/records/afresh")))) casebook.refresh();
  }
  const reason = el("p", { role: "alert" });
  const afresh = button("quiet danger afresh", beginAfresh, t("afresh.open"));
  const retry = button("retry", () => casebook.refresh(), t("retry"));
  const element = el(
    "div",
    { class: "stack trouble", hidden: true },
    box("notice", reason),
    box("actions", retry, afresh),
  );

  /** @param {unknown} error null if there is none */
  function show(error) {
    const away = error instanceof Refusal && error.problem.key === "records.away";
    reveal(element, error !== null);
    reveal(afresh, away);
    if (error === null) return setText(reason, "");
    setText(reason, away ? t("records.away", { detail: serverText(error.problem) }) : explain(error));
  }
  return { element, show };
}
