// The engineering view of each device's clock.
/** @import {App} from "../main.js" */
import { pause } from "../model/room.js";
import { openDialog } from "../parts/dialog.js";
import { el, hint, keyedList, setText } from "../parts/dom.js";
import { explain } from "../parts/feedback.js";
import { nameOf, t, tOr } from "../words.js";

const REFRESH_MS = 1000;

/** Each figure that the API gives, with its unit. */
const FIGURES = /** @type {const} */ ([
  ["score", "score"],
  ["bound_ms", "ms"],
  ["offset_ms", "ms"],
  ["deviation_ms", "ms"],
  ["drift_ppm", "ppm"],
  ["largest_surprise_ms", "ms"],
  ["round_trip_ms", "ms"],
  ["onset_error_ms", "ms"],
  ["samples", "count"],
  ["failures", "count"],
  ["outliers", "count"],
  ["skipped", "count"],
]);

/**
 * @typedef {import("#api").Sample} Sample
 * @typedef {import("#api").Sync} Sync
 */

/** @param {App} app */
export async function openSync({ room }) {
  const list = el("div", { class: "stack" });
  const draw = keyedList(list, ({ id }) => id, syncSection);
  const mistake = el("p", { class: "mistake" });
  const life = room.life.child();
  openDialog(room, { name: "sync", title: t("sync.title"), life }, hint(t("sync.help")), mistake, list);
  for (; !life.over; await pause(REFRESH_MS)) {
    try {
      draw((await room.call("GET", "/sync")).devices);
      setText(mistake, "");
    } catch (error) {
      setText(mistake, explain(error));
    }
  }
}

/** @param {Sync} _first */
function syncSection(_first) {
  const heading = el("h3");
  const values = FIGURES.map(() => el("dd"));
  const terms = FIGURES.map(([name], i) => el("div", {}, el("dt", {}, t(`sync.${name}`)), values[i]));
  const series = /** @type {const} */ (["residual_ms", "round_trip_ms"]).map((name) => {
    const samples = el("dd");
    terms.push(el("div", { class: "series" }, el("dt", {}, t(`sync.recent.${name}`)), samples));
    return { name, samples };
  });

  /** @param {Sync} sync */
  function draw(sync) {
    setText(heading, t("sync.device", { name: nameOf(sync), state: tOr(`sync.state.${sync.state}`, sync.state) }));
    FIGURES.forEach(([name, unit], i) => {
      const value = sync[name];
      setText(values[i], value === null ? t("sync.unknown") : t(`sync.unit.${unit}`, { value }));
    });
    for (const { name, samples } of series) {
      const figures = sync.recent.map((sample) => t("number", { value: sample[name] }));
      setText(samples, figures.join("\u2003") || t("sync.unknown"));
    }
  }
  return { element: el("div", { class: "group" }, heading, el("dl", { class: "figures" }, ...terms)), draw };
}
