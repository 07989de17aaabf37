// Finding, adding and switching clients.
/** @import {App} from "../main.js" */
/** @import {Client} from "../model/clients.js" */

import { attendanceText, labelComplaint, labelOf, longLabel } from "../case-words.js";
import { text } from "../language.js";
import { codeOf } from "../model/api.js";
import { Followed } from "../model/casebook.js";
import { addClient, findClients, tidy, twinsAmong, unlabelled, withLabel } from "../model/clients.js";
import { openDialog } from "../parts/dialog.js";
import { box, el, enable, hint, keyedList, namedButton, reveal, setText } from "../parts/dom.js";
import { announce, attempt, explain, once } from "../parts/feedback.js";
import { textField } from "../parts/fields.js";
import { dotted, t } from "../words.js";
import { openClient } from "./client.js";
import { groupsRow } from "./groups.js";
import { mayLeave } from "./leave.js";
import { openMerge } from "./merge.js";

/** @typedef {Client & {twin?: boolean}} Row */

const MOST_SHOWN = 50;

/**
 * Opens another client's console.
 * @param {App} app
 * @param {string} [id] left out, to work with no label
 */
export async function switchTo(app, id) {
  const go = async () => {
    location.hash = `room=${id ?? (await unlabelled())}&switched`;
  };
  if (await mayLeave(app)) await attempt(go());
}

/** @param {App} app */
export function openClients(app) {
  const { room, server, casebook } = app;
  /** @type {Followed<{clients: Client[]}>} */
  const all = new Followed(show);
  /** The same with their sessions, which are read only to tell twins apart. @type {Followed<{clients: Client[]}>} */
  const seen = new Followed(show);
  const clients = () => all.answer?.clients ?? [];
  let twins = twinsAmong([]);
  const list = el("ul", { class: "rows" });
  const drawList = keyedList(list, JSON.stringify, (/** @type {Row} */ client) => clientRow(app, client));
  const count = el("p", { class: "hint", role: "status" });
  const mistake = el("p", { class: "mistake", role: "alert" });
  const find = textField(t("clients.find"), { name: "label", placeholder: t("clients.example"), spellcheck: "false" });
  const add = el("button", { type: "button", class: "tinted add-client" }, t("clients.add"));
  const typed = () => tidy(find.input.value);
  let adding = false;

  function show() {
    if (all.error) setText(count, explain(all.error));
    enable(add, Boolean(all.answer) && !adding);
    if (!all.answer) return;
    const matches = findClients(clients(), typed(), text.language).filter(({ name }) => name);
    twins = twinsAmong(clients());
    followTwins();
    drawList([...(typed() ? [] : withNoLabel(clients(), room.state.id)), ...matches.slice(0, MOST_SHOWN).map(rowOf)]);
    const more = matches.length - MOST_SHOWN;
    const none = typed() && matches.length === 0 ? t("clients.noMatch") : "";
    if (!all.error) setText(count, more > 0 ? t("clients.more", { count: more }) : none);
  }

  /** @param {Client} client */
  function rowOf(client) {
    const twin = twins.has(client.id);
    return twin ? { ...seen.answer?.clients.find(({ id }) => id === client.id), ...client, twin } : client;
  }

  const followTwins = () => seen.follow(twins.size > 0 ? "/clients?details" : "", casebook.edits, casebook.record);
  const focusFirst = () => list.querySelector("button")?.focus();

  async function create() {
    if (adding || !all.answer) return;
    const label = typed();
    setText(mistake, labelComplaint(label, clients(), server.limits.name_length));
    if (mistake.textContent) return find.input.focus();
    adding = true;
    try {
      await addClient(label);
      await all.reload();
      announce(t("clients.added", { name: labelOf({ name: label }) }));
      focusFirst();
    } catch (error) {
      setText(mistake, codeOf(error) === "limit" ? t("clients.limit") : explain(error));
      all.reload(); // it may be only the answer that was lost
    }
    adding = false;
    show();
  }

  add.addEventListener("click", create);
  find.input.addEventListener("input", () => {
    setText(mistake, "");
    show();
  });
  // Enter never picks a client who only resembles what was typed, and never makes a twin of one.
  find.input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.repeat || !typed()) return;
    event.preventDefault();
    const exact = withLabel(clients(), typed());
    if (exact && twins.has(exact.id)) focusFirst();
    else if (exact?.id === room.state.id) close();
    else if (exact) switchTo(app, exact.id);
    else if (list.firstChild) focusFirst();
    else create();
  });
  find.element.append(box("joined", find.input, add), hint(t("clients.help")), mistake);

  function draw() {
    all.follow("/clients", room.besides.arrived, room.state.name, casebook.edits, casebook.record);
    followTwins();
  }
  const about = { name: "clients", title: t("clients.title"), draw };
  const close = openDialog(room, about, find.element, groupsRow(app), list, count);
  // On a tablet the keyboard would cover the list.
  if (matchMedia("(hover: hover)").matches) find.input.focus();
}

/**
 * There is always such a row, though its place may have to be made. Programs and backups can add more places.
 * @param {Client[]} clients
 * @param {string} here
 */
function withNoLabel(clients, here) {
  const places = clients.filter(({ name }) => !name);
  const inUse = places.filter(({ id, waiting, in_session }) => id === here || waiting > 0 || in_session);
  return inUse.length > 0 ? inUse : [places[0] ?? { id: "", name: "", waiting: 0 }];
}

/**
 * @param {App} app
 * @param {Row} client
 */
function clientRow(app, client) {
  const name = longLabel(client);
  const here = client.id === app.room.state.id;
  const facts = dotted([
    attendanceText(client),
    here && t("clients.here"),
    Boolean(client.in_session) && t("clients.inSession"),
    !client.name && t("clients.unlabelledHelp"),
  ]);
  const waiting = client.waiting > 0 && el("p", { class: "hint status", "data-tone": "good" }, t("clients.waiting"));
  const details = namedButton("quiet details", () => openClient(app, client), t("clients.details"), name);
  reveal(details, client.id !== "");
  const enter = namedButton("enter", () => switchTo(app, client.id || undefined), t("clients.enter"), name);
  const merge = once(() => attempt(openMerge(app, client.id)));
  const twin =
    Boolean(client.twin) &&
    box("actions twin", hint(t("merge.twin")), namedButton("link merge", merge, t("merge.open"), name));
  const words = box("row-words", el("strong", {}, labelOf(client)), waiting, facts ? hint(facts) : null);
  return {
    element: el(
      "li",
      { class: "row", "aria-current": here && "true" },
      words,
      box("actions", !here && enter, details),
      twin,
    ),
  };
}
