// The session: how long it lasts, whether it is recorded, and ending it.
/** @import {App} from "../main.js" */
import { Refusal } from "../model/api.js";
import { QUANTITIES } from "../model/quantities.js";
import { openDialog } from "../parts/dialog.js";
import { box, button, el, hint, reveal, setText } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { numberField, switchField } from "../parts/fields.js";
import { clock, t } from "../words.js";
import { openClosing } from "./closing.js";

export const MORE_MINUTES = 15;

/** @param {App} app */
export function extendSession({ room }) {
  const spare = QUANTITIES.session_minutes.max - Math.ceil((room.state.session?.length_ms ?? 0) / 60_000);
  // With nothing to spare, the server's refusal explains the limit.
  const minutes = Math.max(1, Math.min(MORE_MINUTES, spare));
  return attempt(room.call("POST", "/session/extend", { minutes }));
}

/**
 * What is still unsaved goes with this target and this client, and never with the next.
 * @param {App} app
 */
export async function fileNotes({ draft }) {
  if (!(await draft.save()) && draft.entered) throw new Refusal({ code: "unsaved_note", message: "" });
}

/** @param {App} app */
export function endSession(app) {
  if (app.room.running) app.transport.stop();
  return attempt(fileNotes(app).then(() => app.room.call("POST", "/session/end", { release: true })));
}

/** @param {App} app */
export function openSession(app) {
  const { room } = app;
  const patch = (/** @type {object} */ body) => attempt(room.call("PATCH", "", body));
  const time = el("p", { class: "headline" });
  const length = numberField("session_minutes", (session_minutes, keep_extension) =>
    patch({ session_minutes, keep_extension }),
  );
  const recording = switchField(t("session.record"), t("session.recordHelp"), (recording) => patch({ recording }));
  recording.element.classList.add("recording");
  const extend = button("extend-session", () => extendSession(app), t("session.extend", { count: MORE_MINUTES }));
  const closing = button("open-closing", () => attempt(openClosing(app, app.casebook.record)), t("closing.open"));
  const written = el("p", { class: "note", dir: "auto", translate: "no" });
  const current = box(
    "stack",
    written,
    box(
      "actions",
      extend,
      closing,
      button("primary end-session", async () => (await endSession(app)) && close(), t("session.end")),
    ),
    hint(t("session.endHelp")),
  );

  function draw() {
    const { session } = room.state;
    const left = (session?.length_ms ?? 0) - room.sessionTime;
    const begun = session?.running ? t("session.left", { time: clock(left) }) : t("session.notBegun");
    setText(time, session?.over ? t("session.over") : begun);
    reveal(extend, session !== null);
    reveal(closing, Boolean(app.casebook.record && room.state.name));
    setText(written, app.casebook.sheet.closing);
    reveal(written, app.casebook.sheet.closing !== "");
    // A client who had no set, or whose session ran out, must be let go too.
    const guests = room.state.devices.some(({ kind, admitted, office }) => kind === "page" && admitted && !office);
    reveal(current, session !== null || guests);
    const usual = room.state.console_session_minutes;
    const count = session ? Math.round(session.length_ms / 60_000) : usual;
    length.show(usual, count === usual ? "" : t("session_minutes.now", { count }));
    recording.show(room.state.recording);
  }
  const about = { name: "session", title: t("session.title"), draw };
  const close = openDialog(room, about, time, current, box("group stack", length.element, recording.element));
}
