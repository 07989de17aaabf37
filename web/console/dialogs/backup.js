// Making a backup, and merging one into what is here.
/** @import {App} from "../main.js" */

import { verbatim } from "../../shared/text.js";
import { serverText } from "../language.js";
import { call, Refusal, request } from "../model/api.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, enable, hint, newId, reveal, saveAnswer, setText } from "../parts/dom.js";
import { announce, explain, fail, once } from "../parts/feedback.js";
import { textField } from "../parts/fields.js";
import { t, tOr } from "../words.js";

// These are the server's.
const PASSPHRASE = { min: 8, max: 200 };
const MOST_BYTES = 2 * 2 ** 30;
const PATIENCE_MS = 60 * 60_000;

const COUNTS = /** @type {const} */ ([
  "clients",
  "records",
  "records_extended",
  "records_present",
  "records_beside",
  "clients_kept",
  "presets_beside",
]);

/** A reason not to go on, with the field that must be mended. */
class Complaint extends Error {
  /**
   * @param {string} text
   * @param {HTMLElement} [field]
   */
  constructor(text, field) {
    super(text);
    this.field = field;
  }
}

/**
 * A form whose work takes a while, and which then gives way to its result.
 * @param {App} app
 * @param {"backup" | "restore"} name
 * @param {HTMLElement[]} content
 * @param {() => () => Promise<string[]>} prepare checks the form and returns the work, which answers with its result
 */
function openTask({ room }, name, content, prepare) {
  const form = el("fieldset", { class: "stack" }, ...content);
  const mistake = el("p", { class: "mistake", role: "alert" });
  const progress = el("p", { class: "outcome", role: "status" });
  const result = el("div", { class: "stack result", tabindex: -1, hidden: true });
  const run = once(async () => {
    setText(mistake, "");
    try {
      const work = prepare();
      busy(true);
      const lines = await work();
      result.replaceChildren(...lines.map((line) => el("p", {}, line)));
      busy(false);
      form.remove();
      go.remove();
      reveal(result, true);
      result.focus();
      announce(lines.join(" "));
    } catch (error) {
      busy(false);
      const text = error instanceof Complaint ? error.message : explain(error);
      setText(mistake, text);
      if (error instanceof Complaint) error.field?.focus();
      // Closing the dialog does not stop the work, whose outcome must still be told.
      if (!mistake.isConnected) fail(text);
    }
  });

  /** @param {boolean} on */
  function busy(on) {
    if (on) go.focus();
    form.disabled = on;
    enable(go, !on);
    setText(progress, on ? t(`${name}.working`) : "");
  }
  form.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target instanceof HTMLInputElement && target.type === "password") run();
  });
  const go = button("primary go", run, t(`${name}.title`));
  const answers = [button("dismiss", () => close(), t("close")), go];
  const close = openDialog(room, { name, title: t(`${name}.title`), answers }, form, mistake, progress, result);
}

/**
 * @param {string} label
 * @param {string} name
 * @param {string} autocomplete
 */
const secretField = (label, name, autocomplete) => textField(label, { type: "password", name, autocomplete });

/** @param {App} app */
export function openBackup(app) {
  const first = secretField(t("backup.passphrase"), "passphrase", "new-password");
  const again = secretField(t("backup.again"), "again", "new-password");
  first.element.append(hint(t("backup.passphraseHelp", PASSPHRASE)));
  const content = [
    el("p", {}, t("backup.help")),
    el("p", { class: "notice" }, t("backup.caution")),
    first.element,
    again.element,
  ];

  openTask(app, "backup", content, () => {
    const passphrase = first.input.value;
    const { length } = [...passphrase];
    if (length < PASSPHRASE.min || length > PASSPHRASE.max)
      throw new Complaint(t("backup.length", PASSPHRASE), first.input);
    if (again.input.value !== passphrase) throw new Complaint(t("backup.differ"), again.input);
    return async () => {
      const file = await saveAnswer(await request("POST", "/backup", { passphrase }, { patience: PATIENCE_MS }));
      return [t("backup.made", { file: verbatim(file) }), t("backup.keep")];
    };
  });
}

/** @param {App} app */
export function openRestore(app) {
  const picker = el("input", { type: "file", id: newId() });
  const secret = secretField(t("backup.passphrase"), "passphrase", "off");
  const choice = box("field", el("label", { for: picker.id }, t("restore.file")), picker);

  /**
   * @param {unknown} error
   * @returns {never}
   */
  function refuse(error) {
    if (!(error instanceof Refusal)) throw error;
    const { code, field } = error.problem;
    if (code === "unreachable") throw new Complaint(t("restore.unanswered"));
    if (code === "too_large") throw new Complaint(t("restore.refused.size"), picker);
    if (code !== "bad_file") throw new Complaint(t("restore.failed", { detail: serverText(error.problem) }));
    const text = tOr(`restore.refused.${field}`, t("restore.failed", { detail: serverText(error.problem) }));
    throw new Complaint(text, field === "passphrase" ? secret.input : picker);
  }

  openTask(app, "restore", [el("p", {}, t("restore.help")), choice, secret.element], () => {
    const [file] = picker.files ?? [];
    if (!file) throw new Complaint(t("restore.needsFile"), picker);
    if (file.size > MOST_BYTES) throw new Complaint(t("restore.refused.size"), picker);
    if (!secret.input.value) throw new Complaint(t("restore.needsPassphrase"), secret.input);
    return async () => {
      const headers = { "Antiphase-Passphrase": encodeURIComponent(secret.input.value) };
      const counts = await call("POST", "/restore", file, { headers, patience: PATIENCE_MS })
        .catch(refuse)
        .finally(() => app.casebook.refresh());
      app.presets.load().catch(() => {}); // they are read again when the window next has the focus
      const lines = COUNTS.filter((key) => counts[key] > 0).map((key) => t(`restore.${key}`, { count: counts[key] }));
      return [t("restore.done"), ...lines];
    };
  });
}
