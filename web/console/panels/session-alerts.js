// Alerts about the session's time, and about how it ended.
/** @import {App} from "../main.js" */
/** @import {Alert} from "./alerts.js" */
import { openClosing } from "../dialogs/closing.js";
import { openReport } from "../dialogs/record-row.js";
import { endSession, extendSession, MORE_MINUTES } from "../dialogs/session.js";
import { copySummary } from "../dialogs/summary.js";
import { wasInterrupted } from "../model/casebook.js";
import { attempt } from "../parts/feedback.js";
import { clock, t, tOr } from "../words.js";

const SESSION_WARNING_MS = 120_000;

/** @type {(app: App) => Alert[]} */
export function sessionEnding(app) {
  const { session } = app.room.state;
  if (!session) return [];
  const left = session.length_ms - app.room.sessionTime;
  /** @type {[string, () => unknown]} */
  const extend = [t("session.extend", { count: MORE_MINUTES }), () => extendSession(app)];
  if (session.over) {
    const end = () => endSession(app);
    return [{ key: "over", tone: "plain", title: t("session.over"), actions: [extend, [t("session.end"), end]] }];
  }
  if (!session.running || left > Math.min(SESSION_WARNING_MS, session.length_ms / 4)) return [];
  return [{ key: "ending", tone: "plain", title: t("session.ending", { time: clock(left) }), actions: [extend] }];
}

/**
 * Says how the last session ended, and offers its summary and report. A console that is opened afterwards says so
 * only of one that was interrupted.
 * @returns {(app: App) => Alert[]}
 */
export function sessionEnded() {
  let [witnessed, dismissed] = [false, ""];
  return (app) => {
    const { session, last_session: last, notices } = app.room.state;
    if (session) [witnessed, dismissed] = [true, ""];
    if (app.draft.choice) return []; // lateEntry takes its place
    if (!last || !(witnessed || wasInterrupted(last))) return [];
    const { record, ended } = last;
    const key = `ended ${record} ${ended}`;
    // That notice says it first.
    if (key === dismissed || notices.some(({ why }) => why === "crash")) return [];
    /** @type {[string, () => unknown][]} */
    const actions = [[t("dismiss"), () => (dismissed = key)]];
    if (record) {
      actions.unshift(
        [t("summary.copy"), () => attempt(copySummary(app, record))],
        [t("session.report"), () => attempt(openReport(record))],
      );
      if (app.room.state.name) actions.unshift([t("closing.open"), () => attempt(openClosing(app, record))]);
    }
    if (ended === "by-hand") return [{ key, tone: "done", title: t("session.ended"), actions }];
    const text = tOr(`session.ended.${ended}`, "");
    if (!wasInterrupted(last)) return [{ key, tone: "plain", title: t("session.ended"), text, actions }];
    return [{ key, tone: "warn", title: t(last.mid_set ? "session.cutInSet" : "session.cut"), text, actions }];
  };
}

/**
 * An entry that is begun just after End session joins that session, unless the therapist says otherwise.
 * @type {(app: App) => Alert[]}
 */
export function lateEntry({ draft }) {
  const { choice } = draft;
  if (!choice) return [];
  const change = () => draft.bringHere(choice === "ended" ? "next" : "ended");
  return [
    {
      key: `late ${choice}`,
      tone: "plain",
      title: t(`late.${choice}`),
      actions: [[t(`late.insteadOf.${choice}`), change]],
    },
  ];
}
