// One device: what it is for, its name, whose it is, and admitting or removing it.
/** @import {App} from "../main.js" */
/** @import {Device} from "../model/types.js" */
import { codeOf } from "../model/api.js";
import { ZONES } from "../model/types.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, disclosure, el, enable, hint, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { choiceField, showText, switchField, textField } from "../parts/fields.js";
import { nameOf, stockName, t, tOr } from "../words.js";
import { anotherPerson } from "./groups.js";
import { openScene } from "./scene.js";

/**
 * @param {App} app
 * @param {string} id
 */
const find = ({ room }, id) => room.state.devices.find((device) => device.id === id);

/** What each choice asks of the room. */
const USES = /** @type {const} */ ({
  everything: { purpose: "everything" },
  screen: { purpose: "screen" },
  left: { purpose: "hand", zones: ["left"] },
  right: { purpose: "hand", zones: ["right"] },
});

/** @typedef {keyof typeof USES} Use */

/** @param {{purpose: string, zones: string[]}} device */
const useOf = ({ purpose, zones }) => (purpose === "hand" ? zones[0] : purpose);

/**
 * @param {App} app
 * @param {string} id
 */
export const admitAsProposed = ({ room }, id) => attempt(room.call("POST", `/devices/${id}/admit`, { proposed: true }));

/**
 * For a device that waits, the choices are gathered until Admit. For any other each takes effect at once.
 * @param {App} app
 * @param {string} id
 */
export function openDevice(app, id) {
  const { room } = app;
  const device = find(app, id);
  if (!device) return;
  const local = device.kind === "local";
  const pulser = device.kind === "pulser";
  const zoneCount = room.state.settings.zones;
  const waits = () => find(app, id)?.admitted === false;
  /** @type {{use?: Use, office?: boolean, name?: string}} */
  const gathered = {};
  /** @type {(body: object, choice?: typeof gathered) => unknown} */
  const patch = (body, choice = body) =>
    waits() ? Object.assign(gathered, choice) && room.redraw() : attempt(room.call("PATCH", `/devices/${id}`, body));

  const name = textField(t("device.name"), { name: "name" });
  name.input.addEventListener("change", () => {
    name.input.value = name.input.value.trim() || name.input.defaultValue;
    patch({ name: name.input.value });
  });
  const screenless = device.form === "buzzer";
  const uses = /** @type {Use[]} */ (Object.keys(USES)).filter((use) => !screenless || USES[use].purpose === "hand");
  const purpose = choiceField(
    t("purpose.title"),
    uses.map((use) => [use, t(`purpose.${use}`)]),
    (use) => patch(USES[use], { use }),
  );
  purpose.element.classList.add("purposes");
  const meaning = purpose.element.appendChild(hint());
  const unable = el("p", { class: "notice" }, t("purpose.cannotBuzz"));
  const office = switchField(t("office.keep"), t("office.keepHelp"), (office) => patch({ office }));
  const used = switchField(t("purpose.used"), t("purpose.usedHelp"), (on) => patch({ unused: !on }));
  const switches = el("fieldset", { class: "stack" }, !local && !pulser && office.element, used.element);
  office.element.classList.add("keep");
  used.element.classList.add("used");

  const choices = /** @type {const} */ (["auto", ...ZONES.slice(0, zoneCount), "both", "none"]);
  const zone = choiceField(
    t("device.zone"),
    choices.map((choice) => [choice, t(`zone.${choice}`)]),
    (choice) => patch({ zones: choice === "auto" || choice === "both" ? choice : choice === "none" ? [] : [choice] }),
    t(local ? "device.autoLocal" : "device.auto"),
  );
  zone.element.classList.add("zones");
  const sides = disclosure(t("purpose.sides"), zone.element);
  sides.open = (device.admitted && !device.purpose) || zoneCount > 2;
  const locked = el("p", { class: "notice" }, t("afterSet"));
  const extra = local
    ? button("", () => openScene(app), t("scene.title"))
    : button("danger remove", () => removeDevice(app, id));

  const another = anotherPerson(app, device);

  async function finish() {
    if (!waits()) return close();
    const { use, ...rest } = gathered;
    const proposal = find(app, id)?.proposal;
    const chosen = use && !(proposal && useOf(proposal) === use) ? USES[use] : { proposed: true };
    if (await attempt(room.call("POST", `/devices/${id}/admit`, { ...chosen, ...rest }))) close();
  }
  const done = button("primary done", finish);

  function draw() {
    const now = find(app, id);
    if (!now) return close();
    const pending = now.admitted ? {} : gathered;
    const use = pending.use ?? useOf(now.proposal ?? now);
    const hand = use === "left" || use === "right";
    showText(name.input, stockName("device", now.name) || now.name);
    purpose.show(use);
    setText(meaning, now.unused ? "" : tOr(`meaning.${pulser ? "pulser" : hand ? "hand" : use}`, ""));
    reveal(unable, hand && now.can.length > 0 && !now.can.includes("touch") && !now.outputs.includes("rumble"));
    office.show(pending.office ?? now.office);
    used.show(!now.unused);
    zone.show(choiceOf(now, zoneCount));
    reveal(used.element, now.admitted && (!local || now.unused));
    reveal(sides, now.admitted);
    reveal(another, !now.admitted && now.kind === "page" && !room.running);
    if (!local) setText(extra, t(now.office ? "office.forget" : now.admitted ? "device.remove" : "device.decline"));
    setText(done, t(now.admitted ? "done" : "device.admit"));
    enable(done, now.admitted || !room.running);
    for (const each of [purpose.element, switches, zone.element]) each.disabled = room.running;
    reveal(locked, room.running);
  }
  const about = { name: "device", title: nameOf(device), draw };
  const fields = [locked, purpose.element, unable, another, switches, name.element, sides];
  const close = openDialog(room, about, ...fields, box("actions spread", extra, done));
}

/**
 * @param {Device} device
 * @param {number} zoneCount
 */
function choiceOf({ auto, zones }, zoneCount) {
  if (auto) return "auto";
  if (zones.length >= zoneCount) return "both";
  return zones.length > 1 ? null : (zones[0] ?? "none");
}

/**
 * A device that may still be playing is removed only on the therapist's word that it is off.
 * @param {App} app
 * @param {string} id
 */
export function removeDevice(app, id) {
  const { room } = app;
  const device = find(app, id);
  async function remove() {
    try {
      await room.call("DELETE", `/devices/${id}`);
    } catch (error) {
      if (codeOf(error) !== "not_silent" || !device) throw error;
      const question = {
        title: t("remove.title", { name: nameOf(device) }),
        text: t("remove.text"),
        yes: t("remove.yes"),
      };
      if (await confirmed(room, question)) await room.call("DELETE", `/devices/${id}`, { off: true });
    }
  }
  return attempt(remove());
}
