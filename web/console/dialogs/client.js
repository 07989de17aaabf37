// One client's page: their targets across sessions, their link, their label, and deleting them.
/** @import {App} from "../main.js" */
/** @import {History} from "../model/casebook.js" */
/** @import {Client} from "../model/clients.js" */
import { dateText, labelComplaint, labelOf } from "../case-words.js";
import { call } from "../model/api.js";
import { Followed } from "../model/casebook.js";
import { listClients, tidy, unlabelled } from "../model/clients.js";
import { copyField } from "../parts/clipboard.js";
import { asked, confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, hint, reveal, setText } from "../parts/dom.js";
import { announce, attempt, explain, once } from "../parts/feedback.js";
import { textField } from "../parts/fields.js";
import { t } from "../words.js";
import { courses } from "./courses.js";
import { openMerge } from "./merge.js";
import { NOBODY, openRecords } from "./records.js";

const DAY_MINUTES = 24 * 60;
const EXPIRIES = /** @type {const} */ ([
  ["day", DAY_MINUTES],
  ["week", 7 * DAY_MINUTES],
  ["month", 30 * DAY_MINUTES],
  ["never", 0],
]);

/**
 * @param {App} app
 * @param {Client} client
 */
export function openClient(app, client) {
  const { room, casebook } = app;
  /** @type {Followed<History>} */
  const history = new Followed(show);
  const count = el("p", { role: "status" });
  const damage = el("p", { class: "notice", hidden: true });
  const unknown = el("p");
  const seeUnknown = button("see-unreadable", () => openRecords(app, NOBODY), t("records.showUnreadable"));
  const unread = el("div", { class: "notice actions spread", hidden: true }, unknown, seeUnknown);
  const charts = box("stack");

  function show() {
    const { answer, error } = history;
    if (error || !answer) {
      setText(count, "");
      setText(damage, explain(error));
      reveal(damage, true);
      return;
    }
    const { sessions, damaged, unreadable, targets } = answer;
    const lost = unreadable.filter((id) => !damaged.includes(id)).length;
    setText(count, sessions > 0 || lost > 0 ? t("client.sessions", { count: sessions }) : t("client.noSessions"));
    setText(damage, t("client.damaged", { count: damaged.length }));
    reveal(damage, damaged.length > 0);
    setText(unknown, t("records.unknown", { count: lost }));
    reveal(unread, lost > 0);
    charts.replaceChildren(...courses(app, targets));
  }

  /** @param {string} name */
  function renamed(name) {
    close();
    openClient(app, { ...client, name });
  }

  const actions = box(
    "actions",
    Boolean(client.name) && button("their-records", () => openRecords(app, client.id), t("records.title")),
    button(
      "their-link",
      once(() => attempt(openLink(app, client))),
      t("client.link"),
    ),
    button("rename", () => openRename(app, client, renamed), t(client.name ? "client.rename" : "client.label")),
    Boolean(client.name) &&
      button(
        "merge",
        once(() => attempt(openMerge(app, client.id, close))),
        t("merge.open"),
      ),
    button(
      "quiet danger delete",
      once(() => attempt(remove(app, client, close))),
      t("delete"),
    ),
  );
  const draw = () => history.follow(client.name && `/rooms/${client.id}/history`, casebook.edits);
  const content = client.name
    ? [box("actions spread", count, actions), damage, unread, charts]
    : [el("p", {}, t("client.noLabel")), actions];
  const close = openDialog(
    room,
    { name: client.name ? "client" : "unlabelled", title: labelOf(client), draw },
    ...content,
  );
}

/**
 * @param {App} app
 * @param {Client} client
 * @param {(name: string) => void} renamed
 */
function openRename({ room, server, casebook }, client, renamed) {
  const label = textField(t("client.labelField"), { name: "label", value: client.name, spellcheck: "false" });
  const mistake = el("p", { class: "mistake", role: "alert" });
  async function rename() {
    const name = tidy(label.input.value);
    const others = (await listClients()).filter(({ id }) => id !== client.id);
    setText(mistake, labelComplaint(name, others, server.limits.name_length));
    if (mistake.textContent) return label.input.focus();
    await call("PATCH", `/rooms/${client.id}`, { name }).finally(() => casebook.refresh());
    close();
    renamed(name);
    // Or the next start of the console would open this client.
    if (!client.name && (await attempt(unlabelled()))) casebook.refresh();
  }
  const save = once(() => rename().catch((error) => setText(mistake, explain(error))));
  label.element.append(mistake);
  label.input.addEventListener("keydown", ({ key }) => key === "Enter" && save());
  const answers = [button("", () => close(), t("cancel")), button("primary save", save, t("save"))];
  const about = { name: "rename", title: t(client.name ? "client.rename" : "client.label"), answers };
  const close = openDialog(room, about, label.element, hint(t(client.name ? "client.renameHelp" : "client.labelHelp")));
  label.input.focus();
  label.input.select();
}

/**
 * @param {App} app
 * @param {Client} client
 */
async function openLink({ room }, client) {
  const link = copyField(t("link.field"), "link");
  const life = el("p", { class: "life", role: "status" });
  const reach = el("p", { class: "notice", hidden: true }, t("add.unreachable"));
  const readBy = link.element.appendChild(el("p", { class: "hint readers" }));

  /**
   * @param {string} method
   * @param {object} [body]
   */
  async function load(method, body) {
    /** @type {import("#api").Link} */
    const { url, expires, reachable, readers } = await call(method, `/rooms/${client.id}/link`, body);
    link.input.value = url;
    setText(readBy, t(`readers.${readers}`));
    setText(life, expires ? t("link.until", { date: dateText(expires, "moment") }) : t("link.forever"));
    setText(link.outcome, method === "POST" ? t("link.replaced") : "");
    reveal(reach, !reachable);
  }
  async function replace() {
    const question = { title: t("add.revokeTitle"), text: t("add.revokeText"), yes: t("add.revoke") };
    if (await confirmed(room, question)) await attempt(load("POST"));
  }
  const expiries = EXPIRIES.map(([name, minutes]) =>
    button(`expire-${name}`, () => attempt(load("PATCH", { minutes })), t(`link.${name}`)),
  );

  await load("GET"); // first, so that no button moves under the pointer
  openDialog(
    room,
    { name: "link", title: t("link.title", { name: labelOf(client) }) },
    reach,
    link.element,
    life,
    el("fieldset", {}, el("legend", {}, t("link.expire")), box("actions", ...expiries)),
    box("group field-head", hint(t("link.replaceHelp")), button("revoke", replace, t("add.revoke"))),
  );
}

/**
 * @param {App} app
 * @param {Client} client
 * @param {() => void} deleted
 */
async function remove({ room, casebook, draft }, client, deleted) {
  const route = `/rooms/${client.id}`;
  const count = (await call("GET", `${route}/history`)).sessions;
  const title = t("client.deleteTitle", { name: labelOf(client) });
  const answer = await asked(
    room,
    { title, text: t(count > 0 ? "client.deleteOrKeep" : "client.deleteText", { count }) },
    count > 0
      ? [
          ["keep", "danger keep-records", t("client.deleteOnly")],
          ["all", "danger with-records", t("client.deleteAll", { count })],
        ]
      : [["keep", "stop", t("delete")]],
  );
  if (!answer) return;
  const records = answer === "all";
  const last = {
    title: t("client.recordsTitle", { count }),
    text: t("client.recordsText", { name: labelOf(client) }),
    yes: t("client.recordsYes"),
  };
  if (records && !(await confirmed(room, last))) return;
  // The console starts again when its client is gone, and should not land in another's history.
  if (client.id === room.state.id && client.name) await unlabelled();
  draft.clear(client.id);
  await call("DELETE", route, { records });
  announce(t("client.deleted"));
  casebook.refresh();
  deleted();
}
