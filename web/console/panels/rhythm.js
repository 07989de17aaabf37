// The controls for a rhythm, which the room's settings and a preset's editor share.
/** @import {Rhythm} from "../model/types.js" */
import { box, disclosure, el, hint, reveal } from "../parts/dom.js";
import { choiceField, numberField, sliderField } from "../parts/fields.js";
import { t } from "../words.js";

/** @param {number} balance */
const balanceText = (balance) =>
  balance === 0 ? t("balance.even") : t(balance < 0 ? "balance.left" : "balance.right", { by: Math.abs(balance) });

/** @param {(change: Partial<Rhythm>, stepped?: boolean) => unknown} change */
export function rhythmControls(change) {
  const hz = numberField("hz", (hz) => change({ hz }), { slider: true });
  hz.element.classList.add("speed");
  const ending = endingControls(change);
  const intensity = numberField("intensity", (intensity) => change({ intensity }), { slider: true, buttons: false });
  const duty = numberField("duty", (duty) => change({ duty }), { slider: true, buttons: false });
  const limits = { min: -100, max: 100, step: 5 };
  const balance = sliderField(t("balance.label"), limits, balanceText, (balance) => change({ balance }));
  balance.element.classList.add("centred");
  const oneStrength = hint(t("intensity.fixed"));
  const more = disclosure(t("set.more"), duty.element, balance.element);
  more.open = matchMedia("(min-height: 54rem) and (min-width: 56rem)").matches; // where it costs no scrolling

  /**
   * @param {Rhythm} rhythm
   * @param {boolean} [fixedStrength] no device that plays can be made stronger or weaker
   * @param {number} [extendedTo] the running set's passes or seconds, if it has been extended
   */
  function show(rhythm, fixedStrength = false, extendedTo = 0) {
    hz.show(rhythm.hz);
    ending.show(rhythm, extendedTo);
    intensity.show(rhythm.intensity);
    duty.show(rhythm.duty);
    balance.show(rhythm.balance);
    // A control that has silenced a side stays, so that it can be turned up again.
    for (const [{ element }, silences] of /** @type {const} */ ([
      [intensity, rhythm.intensity === 0],
      [balance, Math.abs(rhythm.balance) === 100],
    ])) {
      reveal(element, !fixedStrength || silences || element.contains(document.activeElement));
    }
    reveal(oneStrength, fixedStrength);
  }
  return { element: box("stack", hz.element, ending.element, intensity.element, oneStrength, more), show };
}

/** @param {(change: Partial<Rhythm>, stepped?: boolean) => unknown} change */
function endingControls(change) {
  const last = { passes: 24, seconds: 30 };
  const passes = numberField("passes", (passes, stepped) => change({ passes, seconds: 0 }, stepped));
  const seconds = numberField("seconds", (seconds, stepped) => change({ passes: 0, seconds }, stepped));
  const byHand = el("p", { class: "hint by-hand" }, t("ending.handHelp"));
  const kinds = /** @type {const} */ (["passes", "seconds", "hand"]);
  const kind = choiceField(
    t("ending.label"),
    kinds.map((each) => [each, t(`ending.${each}`)]),
    (by) => change({ passes: by === "passes" ? last.passes : 0, seconds: by === "seconds" ? last.seconds : 0 }),
  );

  /**
   * @param {Rhythm} rhythm
   * @param {number} count as extendedTo
   */
  function show(rhythm, count) {
    const exception = count ? t("ending.extended", { count }) : "";
    const by = rhythm.passes ? "passes" : rhythm.seconds ? "seconds" : "hand";
    if (by !== "hand") last[by] = rhythm[by];
    kind.show(by);
    passes.show(last.passes, exception);
    seconds.show(last.seconds, exception);
    reveal(passes.element, by === "passes");
    reveal(seconds.element, by === "seconds");
    reveal(byHand, by === "hand");
  }
  return { element: box("ending", kind.element, passes.element, seconds.element, byHand), show };
}
