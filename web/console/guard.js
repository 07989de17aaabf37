// Makes the console follow how records are kept: it asks before the first are stored, and shows nothing while they are locked.
/** @import {Desk} from "./main.js" */
import { askKeeping } from "./dialogs/keeping.js";
import { call, storing } from "./model/api.js";
import { forgetStoredDrafts, isGuarded } from "./model/draft.js";
import { closeDialogs } from "./parts/dialog.js";
import { announce, forgetSaid } from "./parts/feedback.js";
import { t } from "./words.js";

/** The server is told of a touch or a key this often at most. */
const TOUCH_MS = 20_000;

/** @param {Desk} app */
export function guardRecords(app) {
  const { room, draft } = app;
  /** @type {Promise<void> | undefined} */
  let question;
  const first = () => {
    if (room.state.vault.keeping === "unasked")
      question ??= askKeeping(app).finally(() => {
        question = undefined;
      });
    return question;
  };
  storing.first = first;
  room.life.atEnd(() => {
    if (storing.first === first) storing.first = undefined;
  });

  let touchedAt = Number.NEGATIVE_INFINITY;
  function touch() {
    const { vault } = room.state;
    if (!vault.protected || vault.locked || performance.now() - touchedAt < TOUCH_MS) return;
    touchedAt = performance.now();
    call("POST", "/vault/touch").catch(() => {}); // the outage has its own alert
  }
  for (const type of ["pointerdown", "keydown", "wheel"]) room.life.listen(window, type, touch, { capture: true });

  let [wasLocked, wasGuarded] = [room.state.vault.locked, false];
  room.watch(room.life, () => {
    const { vault } = room.state;
    const [locking, guarding] = [vault.locked && !wasLocked, isGuarded(vault) && !wasGuarded];
    [wasLocked, wasGuarded] = [vault.locked, isGuarded(vault)];
    document.documentElement.toggleAttribute("data-locked", vault.locked);
    document.documentElement.dataset.keeping = vault.keeping;
    if (guarding) forgetStoredDrafts();
    if (vault.locked && draft && !draft.entered) [draft.outcome, draft.saved] = ["", {}];
    if (!locking) return;
    closeDialogs();
    forgetSaid();
    draft?.save();
    announce(t("vault.locked"));
  });
}
