// Restoring a backup: first what that would do, then what it did.
/** @import {App} from "../main.js" */
/** @typedef {import("#api").Restored} Restored */
import { verbatim } from "../../shared/text.js";
import { dateText, labelOf } from "../case-words.js";
import { serverText } from "../language.js";
import { call, Refusal } from "../model/api.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, newId, reveal, setText } from "../parts/dom.js";
import { tickField } from "../parts/fields.js";
import { settle } from "../parts/settle.js";
import { Complaint, secretField, TASK_MS, taskForm } from "../parts/task.js";
import { listed, t, tOr } from "../words.js";

// This is the server's.
const MOST_BYTES = 2 * 2 ** 30;
const MOST_NAMED = 20;

/** @param {App} app */
export function openRestore({ room, casebook, presets }) {
  const task = restoreForm(() => {
    casebook.refresh();
    presets.load().catch(() => {}); // they are read again when the window next has the focus
  });
  const answers = [button("dismiss", () => close(), t("close")), task.go];
  const close = openDialog(room, { name: "restore", title: t("restore.title"), answers }, ...task.elements);
}

/** @param {() => void} tried is called after a restore, also one that failed or was not answered */
export function restoreForm(tried) {
  const picker = el("input", { type: "file", id: newId() });
  const secret = secretField(t("backup.passphrase"), "passphrase", "off");
  const file = box("field", el("label", { for: picker.id }, t("restore.file")), picker);
  const asking = box("stack", el("p", {}, t("restore.help")), file, secret.element);
  const lines = box("stack forecast");
  const skip = tickField(t("restore.skip"), { name: "skip_deleted" });
  const back = button("link other-file", () => showPlan(null), t("restore.otherFile"));
  const plan = el("div", { class: "stack plan", tabindex: -1, hidden: true }, lines, skip.element, box("", back));
  /** Whether what was deleted is left out, in the plan that is shown. */
  let skipping = false;

  /** @param {boolean} preview */
  function send(preview) {
    const [backup] = picker.files ?? [];
    if (!backup) throw new Complaint(t("restore.needsFile"), picker);
    if (backup.size > MOST_BYTES) throw new Complaint(t("restore.refused.size"), picker);
    if (!secret.input.value) throw new Complaint(t("restore.needsPassphrase"), secret.input);
    const headers = { "Antiphase-Passphrase": encodeURIComponent(secret.input.value) };
    const route = `/restore?preview=${preview}&skip_deleted=${skip.input.checked}`;
    /** @type {Promise<Restored>} */
    const answer = call("POST", route, backup, { headers, patience: TASK_MS });
    return task.busy(t(preview ? "restore.reading" : "restore.working"), answer).catch((error) => {
      throw complaintOf(error, preview);
    });
  }

  /**
   * @param {unknown} error
   * @param {boolean} preview
   */
  function complaintOf(error, preview) {
    if (!(error instanceof Refusal)) return error;
    const { code, field } = error.problem;
    if (code === "unreachable") return preview ? error : new Complaint(t("restore.unanswered"));
    if (code === "too_large") return new Complaint(t("restore.refused.size"), picker);
    const general = t("restore.failed", { detail: serverText(error.problem) });
    if (code !== "bad_file") return new Complaint(general);
    return new Complaint(tOr(`restore.refused.${field}`, general), field === "passphrase" ? secret.input : picker);
  }

  /** @param {Restored | null} outcome null to ask for a file */
  function showPlan(outcome) {
    reveal(asking, !outcome);
    reveal(plan, Boolean(outcome));
    setText(task.go, t(outcome ? "restore.title" : "restore.next"));
    settle(task.go);
    skipping = skip.input.checked &&= Boolean(outcome);
    if (!outcome) return picker.focus();
    const made = outcome.made ? t("restore.made", { date: dateText(outcome.made, "moment") }) : "";
    lines.replaceChildren(
      el("strong", {}, `${made} ${t("restore.notYet")}`.trim()),
      ...countsOf(outcome, "will").map((line) => el("p", {}, line)),
      ...cautionsOf(outcome, "will", skipping).map((line) => el("p", { class: "notice" }, line)),
    );
    reveal(skip.element, outcome.records_deleted > 0 || outcome.arrivals.some(({ deleted }) => deleted));
  }

  skip.input
    .addEventListener("change", async () => {
      await task.run(async () => showPlan(await send(true)));
      skip.input.checked = skipping;
      skip.input.focus();
    });

  const task = taskForm(t("restore.next"), [asking, plan], async () => {
    if (plan.hidden) {
      showPlan(await send(true));
      return plan.focus();
    }
    const outcome = await send(false).finally(tried);
    task.finish([t("restore.done"), ...countsOf(outcome, "did"), ...cautionsOf(outcome, "did", skipping)]);
  });
  return task;
}

/**
 * @param {Restored} outcome
 * @param {"will" | "did"} tense
 */
function countsOf(outcome, tense) {
  const changes = /** @type {const} */ (["clients", "records", "records_extended"]).filter((key) => outcome[key] > 0);
  const rest = /** @type {const} */ (["records_present", "records_beside", "clients_kept", "presets_beside"]);
  return [
    ...changes.map((key) => t(`restore.${tense}.${key}`, { count: outcome[key] })),
    ...(outcome.groups > 0 ? [t("restore.groups", { count: outcome.groups })] : []),
    ...(changes.length === 0 && outcome.groups === 0 ? [t("restore.nothingNew")] : []),
    ...rest.filter((key) => outcome[key] > 0).map((key) => t(`restore.${key}`, { count: outcome[key] })),
  ];
}

/**
 * What the therapist may not expect, or must act on.
 * @param {Restored} outcome
 * @param {"will" | "did"} tense
 * @param {boolean} skipping
 */
function cautionsOf(outcome, tense, skipping) {
  const { arrivals, records_deleted, set_aside, unusable, folder_afresh, unprotected, tunnel } = outcome;
  /** @param {(arrival: Restored["arrivals"][number]) => unknown} holds */
  function who(holds) {
    const names = arrivals.filter(holds).map(labelOf);
    const count = names.length - MOST_NAMED;
    return listed(count > 0 ? [...names.slice(0, MOST_NAMED), t("restore.others", { count })] : names);
  }
  const [deleted, twins, links] = [who((a) => a.deleted), who((a) => a.twin), who((a) => a.new_link)];
  const fate = skipping ? "out" : tense;
  /** @param {string} name */
  const file = (name) => tOr(`restore.part.${name}`, verbatim(name));
  return [
    deleted && t(`restore.${fate}.deleted`, { names: deleted }),
    records_deleted > 0 && t(`restore.${fate}.records_deleted`, { count: records_deleted }),
    twins && t("restore.twins", { names: twins }),
    links && t("restore.links", { names: links }),
    ...arrivals
      .filter(({ renamed }) => renamed)
      .map(({ name, renamed }) => t("restore.renamed", { name: verbatim(name), label: verbatim(renamed) })),
    ...set_aside.map((name) => t(`restore.${tense}.set_aside`, { file: file(name) })),
    ...unusable.map((name) => t("restore.unusable", { file: file(name) })),
    folder_afresh && t(`restore.${tense}.afresh`),
    unprotected && t("restore.unprotected"),
    tunnel && t(`restore.tunnel.${tunnel}`),
  ].flatMap((line) => line || []);
}
