// What stands in place of the ratings and notes while the records are locked, and the header's button that locks them.
/** @import {Desk} from "../main.js" */
import { changeVault, presentSecret } from "../dialogs/passphrase.js";
import { serverText } from "../language.js";
import { box, button, card, el, focused, hint, reveal, setText } from "../parts/dom.js";
import { announce, attempt } from "../parts/feedback.js";
import { icon } from "../parts/icons.js";
import { taskForm } from "../parts/task.js";
import { t } from "../words.js";

/** @param {Desk} app */
export function lockedPanel(app) {
  const { room } = app;
  const secret = presentSecret();
  const task = taskForm(t("vault.unlock"), [secret.element], async () => {
    await secret.tryWith((passphrase) =>
      task.busy(t("vault.unlocking"), changeVault(app, "POST", "/unlock", { passphrase })),
    );
    announce(t("vault.unlocked"));
  });
  secret.element.append(box("joined", secret.input, task.go));
  const trouble = el("p", { class: "notice" });
  const element = card(
    "locked",
    t("vault.locked"),
    icon("lock"),
    box("stack", hint(t("vault.lockedHelp")), trouble, ...task.elements),
  );
  room.watch(room.life, () => {
    const { locked, key_trouble } = room.state.vault;
    if (!locked && focused(element)) document.getElementById("toggle")?.focus();
    reveal(element, locked);
    setText(trouble, key_trouble ? t("vault.keyLost", { detail: serverText(key_trouble) }) : "");
    reveal(trouble, Boolean(key_trouble));
  });
  return element;
}

/** @param {Desk} app */
export function lockButton(app) {
  const { room } = app;
  const label = el("span", { class: "wide-only" });
  function press() {
    if (room.state.vault.locked) /** @type {HTMLElement | null} */ (document.querySelector("#locked input"))?.focus();
    else attempt(changeVault(app, "POST", "/lock"));
  }
  const element = button("quiet lock", press, icon("lock"), label);
  room.watch(room.life, () => {
    reveal(element, room.state.vault.protected);
    setText(label, t(room.state.vault.locked ? "vault.unlock" : "vault.lock"));
  });
  return element;
}
