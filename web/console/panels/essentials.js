// What must stay in view beside a video call: the client's state, the speed and the distress rating.
// A narrow window has it on top, and the floating window has nothing else but the dock.
/** @import {App} from "../main.js" */
/** @import {Life} from "../model/life.js" */
import { box, el, hint, keyedList, reveal, setAttribute, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { numberField } from "../parts/fields.js";
import { gapsOf } from "../purpose-words.js";
import { nameOf, namingText, playsText, t, wishesText } from "../words.js";
import { conditionOf } from "./device-list.js";
import { distress } from "./notes.js";

/** As in the style sheets. */
const NARROW = "(max-width: 44rem)";
const DEVICES_SHOWN = 2;
const WORST_FIRST = ["bad", "warn", "calm", "good"];

/**
 * @param {App} app
 * @param {Life} life
 */
export function essentials(app, life) {
  const { room } = app;
  const speed = numberField("hz", (hz) => attempt(room.change({ hz })));
  room.watch(life, () => speed.show(room.settings.hz));
  const about = { class: "card essentials", "aria-label": t("essentials.title") };
  return el("section", about, clientState(app, life), speed.element, distress(app, life));
}

/**
 * Keeps an element after another while the window is narrow, and out of the page otherwise.
 * @param {Life} life
 * @param {HTMLElement} before
 * @param {HTMLElement} element
 */
export function whileNarrow(life, before, element) {
  const narrow = matchMedia(NARROW);
  const place = () => (narrow.matches ? before.after(element) : element.remove());
  life.listen(narrow, "change", place);
  place();
}

/**
 * The devices that have a side, those in trouble first.
 * @param {App} app
 * @param {Life} life
 */
function clientState(app, life) {
  const { room } = app;
  const [list, rest] = [el("ul", { class: "rows" }), hint()];
  const naming = el("p", { class: "naming" });
  const gaps = el("p", { class: "wishes" });
  /** @typedef {{id: string, name: string, text: string, tone: string, more: string, wishes: string}} Line */
  const draw = keyedList(
    list,
    (/** @type {Line} */ { id }) => id,
    () => {
      const [name, status, more] = [el("strong"), el("span", { class: "status" }), el("span", { class: "hint" })];
      const wishes = el("p", { class: "wishes" });
      const element = el("li", {}, name, " ", status, more, wishes);
      /** @param {Line} line */
      function draw(line) {
        setText(name, line.name);
        setText(status, line.text);
        setText(more, line.more && ` · ${line.more}`);
        setText(wishes, line.wishes);
        setAttribute(element, "data-tone", line.tone);
      }
      return { element, draw };
    },
  );

  room.watch(life, () => {
    const lines = room.state.devices
      .filter(({ admitted, zones }) => admitted && zones.length > 0)
      .map((device) => {
        const known = room.connected && device.connected;
        const [more, wishes] = known ? [playsText(device), wishesText(device, room.state.scene)] : ["", ""];
        return { id: device.id, name: nameOf(device), ...conditionOf(app, device), more, wishes };
      })
      .sort((a, b) => WORST_FIRST.indexOf(a.tone) - WORST_FIRST.indexOf(b.tone));
    draw(lines.slice(0, DEVICES_SHOWN));
    const count = lines.length - DEVICES_SHOWN;
    setText(rest, count > 0 ? t("essentials.more", { count }) : t("picture.nobody"));
    setText(naming, room.connected ? namingText(room.state) : "");
    // A device's own line says why it gives nothing, but a hand that is missing has none.
    setText(
      gaps,
      (room.connected && gapsOf(room.state, app.invitation.tunnel).find(({ output }) => output === "touch")?.text) ||
        "",
    );
    reveal(rest, count > 0 || lines.length === 0);
  });
  return box("client-state", list, rest, gaps, naming);
}
