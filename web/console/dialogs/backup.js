// Making a backup.
/** @import {App} from "../main.js" */
import { verbatim } from "../../shared/text.js";
import { request } from "../model/api.js";
import { openDialog } from "../parts/dialog.js";
import { button, el, hint, saveAnswer } from "../parts/dom.js";
import { Complaint, secretField, TASK_MS, taskForm } from "../parts/task.js";
import { t } from "../words.js";

// These are the server's.
const PASSPHRASE = { min: 8, max: 200 };

/** @param {App} app */
export function openBackup({ room }) {
  const first = secretField(t("backup.passphrase"), "passphrase", "new-password");
  const again = secretField(t("backup.again"), "again", "new-password");
  first.element.append(hint(t("backup.passphraseHelp", PASSPHRASE)));
  const content = [
    el("p", {}, t("backup.help")),
    el("p", { class: "notice" }, t("backup.caution")),
    first.element,
    again.element,
  ];

  const task = taskForm(t("backup.title"), content, async () => {
    const passphrase = first.input.value;
    const { length } = [...passphrase];
    if (length < PASSPHRASE.min || length > PASSPHRASE.max)
      throw new Complaint(t("backup.length", PASSPHRASE), first.input);
    if (again.input.value !== passphrase) throw new Complaint(t("backup.differ"), again.input);
    const file = await task.busy(t("backup.working"), fetchBackup(passphrase));
    task.finish([t("backup.made", { file: verbatim(file) }), t("backup.keep")]);
  });
  const answers = [button("dismiss", () => close(), t("close")), task.go];
  const close = openDialog(room, { name: "backup", title: t("backup.title"), answers }, ...task.elements);
}

/**
 * The browser is given the file only once all of it has come.
 * @param {string} passphrase
 * @returns {Promise<string>} its name
 */
async function fetchBackup(passphrase) {
  const answer = await request("POST", "/backup", { passphrase }, { patience: TASK_MS });
  return saveAnswer(answer).catch(() => {
    throw new Complaint(t("backup.cutOff"));
  });
}
