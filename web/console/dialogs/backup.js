// Making a backup.
/** @import {App} from "../main.js" */
import { verbatim } from "../../shared/text.js";
import { request } from "../model/api.js";
import { openDialog } from "../parts/dialog.js";
import { button, el, saveAnswer } from "../parts/dom.js";
import { Complaint, newSecretFields, TASK_MS, taskForm } from "../parts/task.js";
import { t } from "../words.js";

/** @param {App} app */
export function openBackup({ room }) {
  const chosen = newSecretFields(t("backup.passphrase"));
  const content = [
    el("p", {}, t("backup.help")),
    el("p", { class: "notice" }, t("backup.caution")),
    ...chosen.elements,
  ];

  const task = taskForm(t("backup.title"), content, async () => {
    const file = await task.busy(t("backup.working"), fetchBackup(chosen.read()));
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
