// Modal dialogs. The dock moves into the topmost one, so that Stop stays where it always is, and stays usable.
/** @import {Life} from "../model/life.js" */
/** @import {Room} from "../model/room.js" */
/** @import {Child} from "./dom.js" */
import { t } from "../words.js";
import { box, button, el, newId } from "./dom.js";
import { icon } from "./icons.js";
import { showModal } from "./modal.js";
import { settle } from "./settle.js";

/** @type {Set<Life>} */
const lives = new Set();

export function closeDialogs() {
  for (const life of [...lives].reverse()) life.end();
}

function arrange() {
  const open = [...document.querySelectorAll("dialog[open]")];
  const top = open[open.length - 1];
  for (const each of open) each.classList.toggle("covered", each !== top);
  document.documentElement.classList.toggle("with-dialog", open.length > 0);
  if (top?.firstElementChild) settle(top.firstElementChild);
  const dock = document.querySelectorAll(".dock");
  // On the page it comes first, so that Stop is one Tab away.
  if (top) top.append(...dock);
  else document.body.prepend(...dock);
}

/**
 * @param {Room} room
 * @param {object} about
 * @param {string} about.name
 * @param {string} about.title
 * @param {() => void} [about.draw] is called while it is open
 * @param {Life} [about.life] a child of the room's, if the content needs one. It ends as the dialog closes.
 * @param {HTMLElement[]} [about.answers] buttons that stay in view; a stray click outside then closes nothing
 * @param {...Child} content
 * @returns {() => void} closes it
 */
export function openDialog(room, { name, title, draw, life = room.life.child(), answers }, ...content) {
  const close = () => life.end();
  const heading = el("h2", { id: newId(), tabindex: -1, autofocus: true }, title);
  const dismiss = button("round quiet", close, icon("close"));
  dismiss.setAttribute("aria-label", t("close"));
  const body = el("div", { class: "sheet-body stack", tabindex: 0, role: "group", "aria-label": title }, ...content);
  const foot = answers ? box("sheet-foot actions end", ...answers) : null;
  const around = box("around", box("sheet", box("sheet-head", heading, dismiss), body, foot));
  // newer-browsers: showModal stands in for it
  const dialog = el("dialog", { id: name, "aria-labelledby": heading.id }, around);

  around.addEventListener("pointerdown", ({ target }) => {
    if (target === around && !answers && !around.matches(".settling")) close();
  });

  window.focus(); // it may have been asked for in the floating window
  document.body.append(dialog);
  lives.add(life);
  life.atEnd(() => {
    lives.delete(life);
    arrange();
    dialog.remove();
  });
  showModal(life, dialog, heading);
  // A value that is still being typed is committed by losing the focus.
  life.atEnd(() => heading.focus());
  arrange();
  if (draw) room.watch(life, draw);
  return close;
}

/**
 * Asks a question. The browser's own confirm() would freeze the page, Stop included.
 * @param {Room} room
 * @param {{title: string, text: string}} question
 * @param {[value: string, className: string, label: string][]} choices beside Cancel
 * @returns {Promise<string>} the chosen value, or ""
 */
export function asked(room, { title, text }, choices) {
  return new Promise((resolve) => {
    // The second half of a slow double click was aimed at whatever had this place before.
    const answer = (/** @type {string} */ value) => (/** @type {MouseEvent} */ event) => {
      if (event.detail > 1) return;
      resolve(value);
      close();
    };
    const answers = [["", "", t("cancel")], ...choices].map(([value, className, label]) =>
      button(className, answer(value), label),
    );
    const life = room.life.child();
    life.atEnd(() => resolve(""));
    const close = openDialog(room, { name: "confirm", title, answers, life }, el("p", {}, text));
  });
}

/**
 * Asks before something that cannot be undone.
 * @param {Room} room
 * @param {{title: string, text: string, yes: string}} question
 */
export const confirmed = async (room, question) =>
  (await asked(room, question, [["yes", "stop", question.yes]])) !== "";
