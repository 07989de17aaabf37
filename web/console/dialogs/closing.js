// A session's note for next time.
/** @import {App} from "../main.js" */
import { call } from "../model/api.js";
import { recordRoute } from "../model/casebook.js";
import { openDialog } from "../parts/dialog.js";
import { button, el, hint, setText } from "../parts/dom.js";
import { announce, explain, once } from "../parts/feedback.js";
import { t } from "../words.js";

/**
 * Whatever goes wrong, the dialog stays open with what was typed.
 * @param {App} app
 * @param {string} record
 */
export async function openClosing({ room, casebook }, record) {
  /** @type {import("#api").Sheet} */
  const { closing } = await call("GET", `${recordRoute(record)}/ratings`);
  if (document.querySelector("#closing")) return; // it was a double click
  const title = t("closing.open");
  const note = el(
    "textarea",
    { rows: 4, spellcheck: "false", dir: "auto", translate: "no", "aria-label": title },
    closing,
  );
  const mistake = el("p", { class: "mistake", role: "alert" });
  async function keep() {
    await casebook.close(record, note.value);
    announce(t("closing.saved"));
    close();
  }
  const save = once(() => keep().catch((error) => setText(mistake, explain(error))));
  note.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && save());
  const answers = [button("", () => close(), t("cancel")), button("primary save", save, t("save"))];
  const close = openDialog(room, { name: "closing", title, answers }, hint(t("closing.help")), note, mistake);
  note.focus();
}
