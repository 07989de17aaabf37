// The present target, and its ratings so far as a small curve. Each opens what lies behind it.
/** @import {App} from "../main.js" */
import { targetName } from "../case-words.js";
import { openRatings, valuesOf, valuesText } from "../dialogs/ratings.js";
import { openTargets } from "../dialogs/targets.js";
import { hasWords } from "../model/casebook.js";
import { curve } from "../parts/chart.js";
import { box, button, el, reveal, setAttribute, setText } from "../parts/dom.js";
import { icon } from "../parts/icons.js";
import { dotted, t } from "../words.js";
import { phaseMenu } from "./phase.js";

/** @param {App} app */
export function progress(app) {
  const { room, casebook } = app;
  const name = el("span");
  const finished = icon("check");
  const target = button("link open-targets", () => openTargets(app), finished, name, icon("chevron"));
  const ratings = button("link open-ratings", () =>
    openRatings(app, { record: casebook.record, client: room.state.id }),
  );
  let drawn = "-";

  room.watch(room.life, () => {
    const { present, sheet } = casebook;
    const named = present && (hasWords(present) || sheet.targets.length > 1);
    const title = named ? targetName(present, sheet.targets.indexOf(present)) : "";
    setText(name, title || t("targets.name"));
    setAttribute(
      target,
      "aria-label",
      title ? t(present?.done ? "targets.isDone" : "targets.is", { title }) : t("targets.name"),
    );
    reveal(finished, Boolean(present?.done));
    reveal(target, room.state.recording);
    reveal(ratings, sheet.ratings.length > 0);

    const values = valuesOf(
      sheet.ratings.filter((rating) => rating.target === present?.id),
      "sud",
    );
    if (drawn === String(values)) return;
    drawn = String(values);
    ratings.replaceChildren(...(values.length > 0 ? [curve("sud", values)] : []), t("ratings.open"));
    setAttribute(ratings, "aria-label", dotted([t("ratings.open"), values.length > 0 && valuesText(values, "sud")]));
  });
  return box("progress-head", target, phaseMenu(app), ratings);
}
