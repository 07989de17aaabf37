// Admitting a page as somebody new, or as one of the therapist's clients.
/** @import {Desk} from "../main.js" */
import { clientChoices, labelComplaint } from "../case-words.js";
import { text } from "../language.js";
import { evenUnstored } from "../model/api.js";
import { labelledClients, tidy } from "../model/clients.js";
import { openDialog } from "../parts/dialog.js";
import { box, el, hint, reveal } from "../parts/dom.js";
import { selectField, textField } from "../parts/fields.js";
import { Complaint, taskForm } from "../parts/task.js";
import { t } from "../words.js";

/**
 * @param {Desk} app
 * @param {object} page
 * @param {string} page.help
 * @param {string} [page.name] that was given on it
 * @param {string} [page.besides] the client whose it is not
 * @param {[id: string, label: string][]} [page.members] who are offered even if they have no label
 * @param {() => boolean} page.waits
 * @param {(person: {room?: string, name?: string}) => Promise<unknown>} admit
 */
export async function openWhose({ room, server }, { help, name = "", besides, members = [], waits }, admit) {
  const { locked, keeping } = room.state.vault;
  const clients = locked || keeping === "nothing" ? [] : await labelledClients(text.language);
  if (room.life.over || room.state.vault.locked !== locked) return;
  const others = clientChoices(clients).filter(([id]) => id !== besides && !members.some(([member]) => member === id));
  const who = selectField(t("whose.who"), "client");
  who.offer([["", t("whose.new")], ...members, ...others], "");
  reveal(who.element, members.length + others.length > 0);
  const label = textField(t("whose.name"), { name: "person", spellcheck: "false" });
  label.input.value = name;
  who.select.onchange = () => reveal(label.element, !who.select.value);

  const caution = locked ? el("p", { class: "notice" }, t("whose.locked")) : hint(help);
  const task = taskForm(t("device.admit"), [caution, who.element, label.element], async () => {
    const typed = tidy(label.input.value);
    const complaint = who.select.value ? "" : labelComplaint(typed, clients, server.limits.name_length);
    if (complaint) throw new Complaint(complaint, label.input);
    await evenUnstored(() => admit(who.select.value ? { room: who.select.value } : { name: typed }));
    life.end();
  });
  label.input.addEventListener("keydown", (e) => e.key === "Enter" && !e.repeat && task.go.click());
  const life = room.life.child();
  const about = { name: "whose", title: t("whose.title"), life, draw: () => waits() || life.end() };
  openDialog(room, about, ...task.elements, box("actions end", task.go));
}
