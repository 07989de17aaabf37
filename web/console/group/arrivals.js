// A group's link, and those who wait to be admitted: at that link, or at a member's own.
/** @import {Knock} from "#api" */
/** @import {Client} from "../model/clients.js" */
/** @import {Life} from "../model/life.js" */
/** @import {GroupApp} from "./main.js" */
import { verbatim } from "../../shared/text.js";
import { labelOf } from "../case-words.js";
import { goToGroup } from "../dialogs/groups.js";
import { openLink } from "../dialogs/link.js";
import { openWhose } from "../dialogs/whose.js";
import { call, evenUnstored } from "../model/api.js";
import { Followed } from "../model/casebook.js";
import { proposePerson } from "../model/whose.js";
import { box, button, card, el, enable, hint, keyedList, reveal, setAttribute, setText } from "../parts/dom.js";
import { attempt, once } from "../parts/feedback.js";
import { settleOnChange } from "../parts/settle.js";
import { dotted, nameOf, t } from "../words.js";
import { personName } from "./words.js";

/**
 * @typedef {object} Arrival
 * @property {string} route of the page
 * @property {string} title
 * @property {string} given the name that was given on it
 * @property {string} words what Admit would do
 * @property {string} owner the member at whose own link it waits, or ""
 * @property {object} [body] for Admit, if one press will do
 */

/**
 * @param {GroupApp} app
 * @param {Client[] | undefined} clients
 * @returns {Arrival[]}
 */
function arrivalsOf({ room }, clients) {
  const { id, members, waiting } = room.group;
  const { locked } = room.state.vault;
  /** @param {Knock} page */
  function atGroupLink(page) {
    const given = locked ? "" : (page.person ?? "");
    const { doubt, ...person } = proposePerson({ ...page, person: given }, clients ?? [], members);
    const match = person.room ?? "";
    const name = room.member(match)
      ? personName(room, match)
      : labelOf(clients?.find((client) => client.id === match) ?? { name: "" });
    const proposal =
      locked && !match ? t("whose.locked") : t(`arrival.${doubt ?? (match ? "known" : "new")}`, { name });
    return {
      route: `/groups/${id}/devices/${page.id}`,
      title: verbatim(given) || nameOf(page),
      given,
      words: dotted([given !== "" && nameOf(page), clients ? proposal : ""]),
      owner: "",
      body: doubt || !clients ? undefined : { person },
    };
  }
  const atTheirOwn = members.flatMap(({ room: owner, devices }) =>
    devices
      .filter(({ admitted }) => !admitted)
      .map((device) => ({
        route: `/rooms/${owner}/devices/${device.id}`,
        title: nameOf(device),
        given: "",
        words: t("arrival.own", { name: personName(room, owner) }),
        owner,
        body: { proposed: true },
      })),
  );
  return [...waiting.map(atGroupLink), ...atTheirOwn];
}

/**
 * @param {GroupApp} app
 * @param {Life} life
 */
function arrivalList(app, life) {
  const { room } = app;
  /** @type {Followed<{clients: Client[]}>} */
  const known = new Followed(() => room.redraw());
  const element = el("ul", { class: "rows knocks" });
  const draw = keyedList(
    element,
    ({ route }) => route,
    (/** @type {Arrival} */ arrival) => arrivalRow(app, arrival),
  );
  const settle = settleOnChange(element);
  room.watch(life, () => {
    const { waiting, members } = room.group;
    const { locked, keeping } = room.state.vault;
    const nameless = locked || keeping === "nothing";
    known.follow(nameless || waiting.length === 0 ? "" : "/clients", waiting.length, members.length);
    const arrivals = room.connected ? arrivalsOf(app, nameless ? [] : known.answer?.clients) : [];
    draw(arrivals);
    settle(arrivals.map(({ route, body }) => route + JSON.stringify(body)));
  });
  return element;
}

/**
 * @param {GroupApp} app
 * @param {Arrival} now
 */
function arrivalRow(app, now) {
  const { room } = app;
  const [title, words] = [el("strong"), hint()];
  /** @param {object} body */
  async function send(body) {
    const { group } = await call("POST", `${now.route}/admit`, body);
    if (group && group !== room.state.id) goToGroup(group);
  }
  function choose() {
    const others = room.group.members.filter((member) => member.room !== now.owner);
    /** @type {[string, string][]} */
    const members = others.map((member) => [member.room, personName(room, member.room)]);
    const help = now.owner ? t("whose.anotherHelp") : now.body ? t("whose.help") : now.words;
    const page = { help, name: now.given, besides: now.owner, members, waits: () => element.isConnected };
    return openWhose(app, page, (person) => send({ person }));
  }
  const press = once(() => {
    const { body } = now;
    return attempt(body ? evenUnstored(() => send(body)) : choose());
  });
  const admit = button("primary admit", press);
  const change = button(
    "quiet whose",
    once(() => attempt(choose())),
    t("whose.another"),
  );
  const decline = button("quiet decline", () => attempt(call("DELETE", now.route)), t("device.decline"));
  const element = el("li", { class: "row" }, box("row-words", title, words), box("actions", decline, change, admit));

  /** @param {Arrival} arrival */
  function draw(arrival) {
    now = arrival;
    const action = t(now.body ? "device.admit" : "arrival.choose");
    setText(title, now.title);
    setText(words, now.words);
    setText(admit, action);
    reveal(change, Boolean(now.body));
    enable(admit, now.words !== "");
    setAttribute(admit, "aria-label", t("named", { action, name: now.title }));
    setAttribute(decline, "aria-label", t("named", { action: t("device.decline"), name: now.title }));
  }
  return { element, draw };
}

/** @param {GroupApp} app */
export function arrivalsPanel(app) {
  const list = arrivalList(app, app.room.life);
  const element = card("arrivals", t("clients.waiting"), null, list);
  app.room.watch(app.room.life, () => reveal(element, list.childElementCount > 0));
  return element;
}

/** @param {GroupApp} app */
export function openInvitation(app) {
  const life = app.room.life.child();
  const list = arrivalList(app, life);
  const size = el("p", { class: "hint awaiting", role: "status" });
  function draw() {
    const count = app.room.group.members.length;
    setText(size, t("group.sizeOf", { count, total: app.server.limits.group_members }));
  }
  openLink(app, life, {
    title: t("group.invite"),
    steps: [t("group.invite.open"), t("group.invite.name"), t("group.invite.admit")],
    arrivals: box("arrivals", list, size),
    draw,
  });
}
