// What is set for a whole group: its sessions, its members, and what they see and hear.
/** @import {GroupApp} from "./main.js" */
import { clientChoices } from "../case-words.js";
import { sceneChoices } from "../dialogs/scene-choices.js";
import { MORE_MINUTES } from "../dialogs/session.js";
import { text } from "../language.js";
import { labelledClients } from "../model/clients.js";
import { Preview } from "../panels/preview.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, el, enable, hint, reveal, setText } from "../parts/dom.js";
import { announce, attempt, once } from "../parts/feedback.js";
import { selectField } from "../parts/fields.js";
import { clock, t } from "../words.js";

/** @param {GroupApp} app */
export const extendSessions = ({ room }) => attempt(room.call("POST", "/session/extend", { minutes: MORE_MINUTES }));

/** @param {GroupApp} app */
export function openGroupSession(app) {
  const { room, transport } = app;
  const time = el("p", { class: "headline" });
  const extend = button("extend-session", () => extendSessions(app), t("session.extend", { count: MORE_MINUTES }));
  function end() {
    if (transport.stops) transport.stop();
    return room.call("POST", "/session/end", { release: true });
  }
  async function endAll() {
    if (!(await attempt(end()))) return;
    announce(t("group.sessionsEnded"));
    close();
  }
  const ending = button("primary end-session", endAll, t("group.end"));
  const current = box("stack", box("actions", extend, ending), hint(t("group.endHelp")));
  async function remove() {
    const question = { title: t("group.deleteTitle"), text: t("group.deleteText"), yes: t("group.delete") };
    if (await confirmed(room, question)) await attempt(end().then(() => room.call("DELETE", "")));
  }

  function draw() {
    const { session } = room.state;
    const left = t("session.left", { time: clock((session?.length_ms ?? 0) - room.sessionTime) });
    setText(time, session?.over ? t("session.over") : session?.running ? left : t("session.notBegun"));
    reveal(extend, session !== null);
    reveal(current, session !== null || room.group.members.some(({ devices }) => devices.some((d) => d.admitted)));
  }
  const close = openDialog(
    room,
    { name: "session", title: t("session.title"), draw },
    time,
    current,
    addClient(app),
    box("group", button("danger delete-group", remove, t("group.delete"))),
  );
}

/**
 * For a client who joins by their own link, or has the office's devices.
 * @param {GroupApp} app
 */
function addClient({ room }) {
  const field = selectField(t("group.add"), "member");
  /** @type {[string, string][]} */
  let choices = [];
  function offer() {
    const others = choices.filter(([id]) => !room.member(id));
    field.offer([["", "–"], ...others], "");
    reveal(field.element, others.length > 0);
    enable(add, false);
  }
  const add = button(
    "add-member",
    once(async () => (await attempt(room.call("PUT", `/members/${field.select.value}`))) && offer()),
    t("clients.add"),
  );
  field.select.onchange = () => enable(add, field.select.value !== "");
  field.element.classList.add("group");
  field.element.append(box("joined", field.select, add), hint(t("group.addHelp")));
  offer();
  if (room.state.vault.keeping !== "nothing") {
    labelledClients(text.language).then(
      (clients) => {
        choices = clientChoices(clients);
        offer();
      },
      () => {}, // an outage has its own alert
    );
  }
  return field.element;
}

/** @param {GroupApp} app */
export function openGroupScene(app) {
  const { room, scenery } = app;
  const life = room.life.child();
  const preview = new Preview(room, life);
  const choices = sceneChoices(app, (change) => {
    if (["visual", "path", "width"].some((name) => name in change)) preview.sample();
    attempt(scenery.change(change));
  });
  const clear = button("link clear-scene", () => attempt(scenery.clear()), t("scene.clear"));
  function draw() {
    preview.example(scenery.scene);
    choices.draw();
    reveal(clear, room.state.scene !== null);
  }
  openDialog(
    room,
    { name: "scene", title: t("scene.title"), draw, life },
    box(
      "scene-view",
      box("scene-frame", preview.element),
      el("p", { class: "hint scene-caption" }, t("group.example")),
    ),
    box("scene-choices stack", choices.element),
    box("scene-devices stack", hint(t("group.sceneHelp")), box("", clear)),
  );
}
