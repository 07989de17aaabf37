// All that needs the passphrase: protecting, unlocking, changing it, and taking protection away.
/** @import {Desk} from "../main.js" */
import { verbatim } from "../../shared/text.js";
import { call, codeOf, Refusal } from "../model/api.js";
import { openDialog } from "../parts/dialog.js";
import { button, el, enable, hint } from "../parts/dom.js";
import { Complaint, newSecretFields, secretField, TASK_MS, taskForm } from "../parts/task.js";
import { t } from "../words.js";

/**
 * Returns once the room's state shows the change.
 * @param {Desk} app
 * @param {string} method
 * @param {string} route under /vault
 * @param {object} [body]
 * @returns {Promise<import("#api").Vault>}
 */
export async function changeVault({ room, casebook }, method, route, body) {
  const vault = await call(method, `/vault${route}`, body, { patience: TASK_MS });
  room.besides = { ...room.besides, vault: { ...vault, recovery_key: undefined } }; // a group's state lacks it
  await room.call("GET", "").catch(() => {}); // the stream will bring it
  casebook?.refresh();
  return vault;
}

/** The passphrase that is in force, or the recovery key. */
export function presentSecret() {
  const { element, input } = secretField(t("vault.secret"), "secret", "current-password");
  /**
   * @template Answer
   * @param {(passphrase: string) => Promise<Answer>} use
   */
  async function tryWith(use) {
    if (!input.value) throw new Complaint(t("vault.typeSecret"), input);
    try {
      return await use(input.value);
    } catch (error) {
      if (codeOf(error) === "forbidden") throw new Complaint(t("vault.wrong"), input);
      const wait = error instanceof Refusal && error.problem.code === "too_fast" && error.problem.retry_ms;
      throw wait ? new Complaint(t("vault.wait", { count: Math.ceil(wait / 1000) }), input) : error;
    } finally {
      input.value = "";
    }
  }
  return { element, input, tryWith };
}

/**
 * @param {Desk} app
 * @param {"protect" | "newPassphrase" | "newKey" | "unprotect"} name
 * @param {HTMLElement[]} content
 * @param {(busy: (work: Promise<import("#api").Vault>) => Promise<import("#api").Vault>) => Promise<import("#api").Vault>} work
 * @returns {Promise<void>} once it is closed
 */
function openTask({ room }, name, content, work) {
  const life = room.life.child();
  const print = button("print", () => window.print(), t("recovery.print"));
  const dismiss = button("dismiss", () => life.end(), t("close"));
  const task = taskForm(t(`${name}.title`), [el("p", {}, t(`${name}.help`)), ...content], async () => {
    const { recovery_key, unsealed } = await work((request) => task.busy(t("vault.working"), request));
    task.finish([unsealed ? t("protect.partly") : t(`${name}.done`)]);
    if (!recovery_key) return;
    const key = el("p", { class: "recovery-key", translate: "no" }, verbatim(recovery_key));
    const sheet = el(
      "div",
      { class: "stack printable" },
      el("h3", {}, t("recovery.title")),
      key,
      el("p", {}, t("recovery.help")),
    );
    task.elements[task.elements.length - 1].append(sheet, hint(t("recovery.once")));
    dismiss.before(print);
    dismiss.textContent = t("recovery.kept");
    dismiss.classList.add("primary");
  });
  // The browser's print dialog freezes the page, Stop included.
  const draw = () => enable(print, !room.running);
  openDialog(room, { name, title: t(`${name}.title`), answers: [dismiss, task.go], life, draw }, ...task.elements);
  return new Promise((resolve) => life.atEnd(() => resolve()));
}

/** @param {Desk} app */
export function openProtect(app) {
  const chosen = newSecretFields(t("backup.passphrase"));
  const caution = el("p", { class: "notice" }, t("protect.caution"));
  return openTask(app, "protect", [caution, ...chosen.elements], (busy) =>
    busy(changeVault(app, "POST", "", { passphrase: chosen.read() })),
  );
}

/** @param {Desk} app */
export function openNewPassphrase(app) {
  const [present, chosen] = [presentSecret(), newSecretFields(t("newPassphrase.field"))];
  return openTask(app, "newPassphrase", [present.element, ...chosen.elements], (busy) => {
    const new_passphrase = chosen.read();
    return present.tryWith((passphrase) =>
      busy(changeVault(app, "PUT", "/passphrase", { passphrase, new_passphrase })),
    );
  });
}

/**
 * @param {Desk} app
 * @param {"newKey" | "unprotect"} name
 * @param {string} method
 * @param {string} route
 */
function openWithSecret(app, name, method, route) {
  const present = presentSecret();
  return openTask(app, name, [present.element], (busy) =>
    present.tryWith((passphrase) => busy(changeVault(app, method, route, { passphrase }))),
  );
}

/** @param {Desk} app */
export const openNewRecoveryKey = (app) => openWithSecret(app, "newKey", "POST", "/recovery-key");

/** @param {Desk} app */
export const openUnprotect = (app) => openWithSecret(app, "unprotect", "DELETE", "");
