// A session as a progress note, for the practice's own files.
/** @import {App} from "../main.js" */
import { recall, remember } from "../../play/storage.js";
import { text } from "../language.js";
import { request } from "../model/api.js";
import { recordRoute } from "../model/casebook.js";
import { copyFrom } from "../parts/clipboard.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, setAttribute, setText } from "../parts/dom.js";
import { explain } from "../parts/feedback.js";
import { tickField } from "../parts/fields.js";
import { t } from "../words.js";

/** @type {Readonly<import("#api").SummaryParts>} */
const PARTS = ["client", "phases", "stimulation", "stops", "targets", "ratings", "notes", "closing"];
const STORED_AS = "antiphase.console.summary.v1";

/**
 * @param {string} record
 * @param {string[]} without
 */
async function summaryOf(record, without) {
  return (await request("GET", `${recordRoute(record)}/summary?language=${text.language}&without=${without}`)).text();
}

/**
 * Copies it, and shows what was copied. Some browsers copy only straight from a click, so there is a button too.
 * @param {App} app
 * @param {string} record
 */
export async function copySummary({ room }, record) {
  const stored = recall("localStorage", STORED_AS).without;
  const without = PARTS.filter((part) => Array.isArray(stored) && stored.includes(part));
  const summary = await summaryOf(record, without);
  if (document.querySelector("#summary")) return; // it was a double click
  const about = { readonly: true, rows: 11, spellcheck: "false", translate: "no", "aria-label": t("summary.title") };
  const field = el("textarea", about, summary);
  const outcome = el("p", { class: "outcome", role: "status" });
  const again = button("copy", () => copy(again), t("add.copy"));

  /** @param {HTMLElement} focus */
  async function copy(focus) {
    const copied = await copyFrom(field);
    setText(outcome, t(copied ? "summary.copied" : "summary.byHand"));
    setAttribute(outcome, "data-kind", copied ? "saved" : "");
    if (!copied) return;
    field.setSelectionRange(0, 0);
    field.scrollTop = 0;
    focus.focus();
  }

  const ticks = PARTS.map((part) => tickField(t(`summary.${part}`), { name: part, checked: !without.includes(part) }));
  const parts = el(
    "fieldset",
    {},
    el("legend", {}, t("summary.parts")),
    box("parts", ...ticks.map((tick) => tick.element)),
  );
  let asked = 0;
  parts.addEventListener("change", async ({ target }) => {
    const [turn, without] = [++asked, PARTS.filter((_, i) => !ticks[i].input.checked)];
    remember("localStorage", STORED_AS, { without });
    // Until the new text is there, the old must not pass for it.
    field.value = "";
    setText(outcome, "");
    try {
      const fresh = await summaryOf(record, without);
      if (turn !== asked) return;
      field.value = fresh;
      await copy(/** @type {HTMLElement} */ (target));
    } catch (error) {
      setText(outcome, explain(error));
      setAttribute(outcome, "data-kind", "failed");
    }
  });
  openDialog(room, { name: "summary", title: t("summary.title") }, box("field-head", outcome, again), parts, field);
  await copy(again);
}
