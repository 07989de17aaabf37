// The ways from a client's console to a group's.
/** @import {App, Desk} from "../main.js" */
/** @import {Client} from "../model/clients.js" */
/** @import {Alert} from "../panels/alerts.js" */
/** @import {GroupListing} from "#api" */
import { labelOf } from "../case-words.js";
import { call } from "../model/api.js";
import { Followed } from "../model/casebook.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, hint, keyedList, namedButton, setText } from "../parts/dom.js";
import { attempt, explain, once } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { dotted, listed, t } from "../words.js";
import { mayLeave } from "./leave.js";
import { fileNotes } from "./session.js";
import { openWhose } from "./whose.js";

const MOST_NAMED = 4;

/** @param {string} id */
export function goToGroup(id) {
  location.hash = `group=${id}`;
}

/**
 * A member's session goes on in their group. Anybody else's may be ended first.
 * @param {App} app
 * @param {string} id
 */
export function switchToGroup(app, id) {
  async function go() {
    await fileNotes(app);
    /** @type {{groups: GroupListing[]}} */
    const { groups } = await call("GET", "/groups");
    const member = groups.find((group) => group.id === id)?.rooms.includes(app.room.state.id);
    if (member || app.group === id || (await mayLeave(app))) goToGroup(id);
  }
  return go().catch((error) => attempt(Promise.reject(error))); // a success would clear what mayLeave has to say
}

/**
 * In the header, it leads back to the group that this console was opened from. Otherwise it shows only while Clients does not.
 * @param {App} app
 */
export function groupsButton(app) {
  const label = el("span", { class: "wide-only" }, t(app.group ? "group.back" : "groups.title"));
  return app.group
    ? button("tinted back-to-group", () => switchToGroup(app, app.group), icon("people"), label)
    : button("quiet groups-alone open-groups", () => openGroups(app), icon("people"), label);
}

/** @param {App} app */
export const groupsRow = (app) =>
  box(
    "field-head",
    hint(t("groups.help")),
    button("open-groups", () => openGroups(app), icon("people"), t("groups.title")),
  );

/** @param {App} app */
function openGroups(app) {
  const { room } = app;
  /** @type {Followed<{groups: GroupListing[]}>} */
  const groups = new Followed(show);
  /** @type {Followed<{clients: Client[]}>} */
  const clients = new Followed(show);
  const [list, trouble] = [el("ul", { class: "rows" }), el("p", { class: "mistake", role: "alert" })];
  /** @typedef {GroupListing & {title: string, names: string}} Row */
  const drawList = keyedList(list, JSON.stringify, (/** @type {Row} */ { id, rooms, waiting, title, names }) => {
    const size = t("group.people", { count: rooms.length });
    const facts = dotted([names || size, waiting > 0 && t("clients.waitingCount", { count: waiting })]);
    const open = namedButton("enter", () => switchToGroup(app, id), t("clients.open"), title);
    const words = box("row-words", el("strong", {}, title), hint(facts));
    return { element: el("li", { class: "row" }, words, box("actions", open)) };
  });

  function show() {
    const labels = new Map(clients.answer?.clients.map(({ id, name }) => [id, name]));
    const rows = (groups.answer?.groups ?? []).map((group, place) => {
      const named = group.rooms.flatMap((id) => labels.get(id) || []).map((name) => labelOf({ name }));
      const names = named.slice(0, MOST_NAMED);
      const count = group.rooms.length - names.length;
      if (names.length > 0 && count > 0) names.push(t("restore.others", { count }));
      return { ...group, title: t("groups.number", { number: place + 1 }), names: listed(names) };
    });
    drawList(rows.reverse());
    setText(trouble, groups.error ? explain(groups.error) : "");
  }

  const create = once(async () => {
    if (await mayLeave(app)) await attempt(call("POST", "/groups", { rooms: [] }).then(({ id }) => goToGroup(id)));
  });
  function draw() {
    groups.follow("/groups", room.besides.arrived_groups);
    clients.follow(room.state.vault.keeping === "nothing" ? "" : "/clients", room.state.vault.locked);
  }
  const add = button("tinted new-group", create, icon("plus"), t("groups.new"));
  const top = box("field-head", hint(t("groups.help")), add);
  openDialog(room, { name: "groups", title: t("groups.title"), draw }, top, trouble, list);
}

/**
 * For a page that waits at this client's link.
 * @param {App} app
 * @param {{id: string}} page
 */
export function anotherPerson(app, { id }) {
  const { room } = app;
  const waits = () => room.state.devices.some((device) => device.id === id && !device.admitted);
  /** @param {object} person */
  async function admit(person) {
    await app.draft.saveUnasked();
    goToGroup((await room.call("POST", `/devices/${id}/admit`, { person })).group);
  }
  const open = once(() =>
    attempt(openWhose(app, { help: t("whose.anotherHelp"), besides: room.state.id, waits }, admit)),
  );
  return box(
    "field-head",
    hint(t("whose.anotherHint")),
    button("another-person", open, icon("people"), t("whose.another")),
  );
}

/**
 * It names nobody, since the client who is being seen may be looking on.
 * @param {(id: string) => unknown} open
 * @returns {(app: Desk) => Alert[]}
 */
export function groupArrivals(open) {
  /** @type {string[]} */
  let dismissed = [];
  return ({ room }) => {
    const arrived = (room.besides.arrived_groups ?? []).map(({ id }) => id);
    dismissed = dismissed.filter((id) => arrived.includes(id));
    const id = arrived.find((each) => !dismissed.includes(each));
    if (!id || room.running) return [];
    /** @type {Alert["actions"]} */
    const actions = [
      [t("clients.open"), () => open(id)],
      [t("dismiss"), () => dismissed.push(id)],
    ];
    return [{ key: `arrived ${id}`, tone: "offer", title: t("groups.arrived"), actions }];
  };
}
