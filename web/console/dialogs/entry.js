// Adding a rating or note to a session, open or past, and correcting one.
/** @import {App} from "../main.js" */
/** @import {Rating, Sheet} from "../model/casebook.js" */
import { verbatim } from "../../shared/text.js";
import { excessText, ratingText, targetName, whenText } from "../case-words.js";
import { call, codeOf, newKey } from "../model/api.js";
import { recordRoute } from "../model/casebook.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, hint, reveal, setText } from "../parts/dom.js";
import { announce, explain, once } from "../parts/feedback.js";
import { selectField } from "../parts/fields.js";
import { SCALE_NAMES, scaleField } from "../parts/scale.js";
import { dotted, t } from "../words.js";

/**
 * Whatever goes wrong, the dialog stays open with what was typed.
 * @param {App} app
 * @param {string} record
 * @param {Rating} [rating] left out, one is added
 * @param {Sheet["targets"]} [targets] to which that one can be moved
 */
export function openEntry({ room, casebook, server }, record, rating, targets = []) {
  const values = { sud: rating?.sud ?? null, voc: rating?.voc ?? null };
  const scales = SCALE_NAMES.map((scale) => {
    /** @param {number | null} value */
    function choose(value) {
      values[scale] = value;
      field.show(value);
      if (value === null && document.activeElement === clear) field.element.querySelector("input")?.focus();
      reveal(clear, value !== null);
    }
    const field = scaleField(scale, choose);
    const clear = button("link leave-out", () => choose(null), t(`ratings.without.${scale}`));
    field.element.append(clear);
    choose(values[scale]);
    return field.element;
  });
  const note = el(
    "textarea",
    { id: "entry-note", rows: 2, spellcheck: "false", dir: "auto", translate: "no" },
    rating?.note ?? "",
  );
  const mistake = el("p", { class: "mistake", role: "alert" });
  const target = selectField(t("ratings.target"), "target");
  target.offer(
    targets.map((each, place) => [each.id, targetName(each, place)]),
    rating?.target ?? "",
  );
  const ratings = el("fieldset", { class: "stack" }, ...scales);
  const key = newKey();
  /** What Save replaces, as the therapist was last shown it. */
  let shown = rating;

  async function save() {
    const words = { sud: values.sud ?? undefined, voc: values.voc ?? undefined, note: note.value.trim() || undefined };
    const blank = Object.values(words).every((value) => value === undefined);
    const wrong = blank
      ? t(shown ? "ratings.blank" : "ratings.needsWords")
      : excessText(words.note ?? "", server.limits.note_length);
    setText(mistake, wrong);
    if (wrong) return note.focus();
    const moved = target.select.value !== rating?.target && target.select.value;
    await (shown
      ? casebook.correct(record, shown, { ...words, target: moved || undefined })
      : casebook.add(record, words, key));
    announce(t(shown ? "ratings.saved" : "ratings.added"));
    close();
  }

  /** @param {unknown} error */
  async function reason(error) {
    if (!shown && codeOf(error) === "unreachable") {
      // Under a key that it has, the server would pass over other words.
      ratings.disabled = note.readOnly = true;
      return t("ratings.unanswered");
    }
    if (!shown || codeOf(error) !== "stale") return t("notes.failed", { reason: explain(error) });
    /** @type {Sheet} */
    const sheet = await call("GET", `${recordRoute(record)}/ratings`);
    shown = sheet.ratings.find(({ at_ms }) => at_ms === rating?.at_ms);
    if (!shown) return t("ratings.staleGone");
    return t("ratings.stale", { now: dotted([ratingText(shown), verbatim(shown.note)]) });
  }

  const press = once(() =>
    save().catch(async (error) => {
      setText(mistake, await reason(error).catch(explain));
      mistake.scrollIntoView({ block: "nearest" });
    }),
  );
  const answers = [button("", () => close(), t("cancel")), button("primary save", press, t("save"))];
  const close = openDialog(
    room,
    { name: rating ? "correction" : "addition", title: t(rating ? "ratings.correctTitle" : "ratings.add"), answers },
    hint(rating ? whenText(rating) : t("ratings.addHelp")),
    ratings,
    box("field", el("label", { for: note.id }, t("notes.note")), note, mistake),
    targets.length > 1 && target.element,
  );
}
