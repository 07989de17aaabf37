// How records are kept: the question that is asked once, and the place to change the answer.
/** @import {App, Desk} from "../main.js" */
import { dateText } from "../case-words.js";
import { serverText } from "../language.js";
import { Refusal } from "../model/api.js";
import { Followed } from "../model/casebook.js";
import { confirmed, openDialog } from "../parts/dialog.js";
import { box, button, disclosure, el, hint, keyedList, reveal, setText } from "../parts/dom.js";
import { attempt, explain } from "../parts/feedback.js";
import { numberField } from "../parts/fields.js";
import { dotted, t } from "../words.js";
import { changeVault, openNewPassphrase, openNewRecoveryKey, openProtect, openUnprotect } from "./passphrase.js";

/**
 * @param {Desk} app
 * @param {"plain" | "protected" | "nothing"} keeping
 */
async function keep(app, keeping) {
  if (keeping === "nothing") {
    app.draft?.clear();
    await app.draft?.flush(); // or the room would file it
  }
  await changeVault(app, "PATCH", "", { keeping });
}

/**
 * @param {Desk} app
 * @returns {Promise<void>} is rejected unless records are to be kept
 */
export function askKeeping(app) {
  const { room } = app;
  const life = room.life.child();
  let protecting = false;
  async function protect() {
    protecting = true;
    await openProtect(app);
    protecting = false;
  }
  /**
   * @param {"protected" | "plain" | "nothing"} way
   * @param {() => unknown} choose
   */
  const choice = (way, choose) =>
    button(`way keep-${way}`, choose, el("strong", {}, t(`keeping.${way}`)), el("span", {}, t(`keeping.${way}.help`)));
  const ways = [
    choice("protected", protect),
    choice("plain", () => attempt(keep(app, "plain"))),
    choice("nothing", () => attempt(keep(app, "nothing"))),
  ];
  // Another screen may give the answer.
  const draw = () => room.state.vault.keeping !== "unasked" && !protecting && life.end();
  const answers = [button("", () => life.end(), t("cancel"))];
  openDialog(
    room,
    { name: "keeping", title: t("keeping.question"), draw, life, answers },
    ...ways,
    hint(t("keeping.later")),
  );
  return new Promise((resolve, reject) =>
    life.atEnd(() => {
      const { keeping } = room.state.vault;
      if (keeping === "plain" || keeping === "protected") resolve();
      else reject(new Refusal({ code: keeping === "nothing" ? "keeping_nothing" : "undecided", message: "" }));
    }),
  );
}

/** @param {App} app */
export function openKeeping(app) {
  const { room } = app;
  const now = el("p", { class: "keeping-now", role: "status" });
  const unsealed = el("p", { class: "notice" });
  const minutes = numberField("lock_minutes", (lock_minutes) =>
    attempt(changeVault(app, "PATCH", "", { lock_minutes })),
  );
  const protect = button("primary protect", () => openProtect(app), t("protect.title"));
  const resume = button(
    "keep-records",
    () => attempt(keep(app, room.state.vault.protected ? "protected" : "plain")),
    t("keeping.resume"),
  );
  async function keepNothing() {
    const question = { title: t("keeping.nothing"), text: t("keeping.nothing.sure"), yes: t("keeping.nothing") };
    if ((await confirmed(room, question)) && (await app.draft.saveUnasked())) await attempt(keep(app, "nothing"));
  }
  const nothing = button("keep-nothing", keepNothing, t("keeping.nothing"));
  const log = accessLog(app);
  const whileProtected = box(
    "group stack",
    minutes.element,
    box(
      "actions",
      button("new-passphrase", () => openNewPassphrase(app), t("newPassphrase.title")),
      button("new-recovery-key", () => openNewRecoveryKey(app), t("newKey.title")),
      button("danger unprotect", () => openUnprotect(app), t("unprotect.title")),
    ),
    log.element,
  );

  function draw() {
    const { vault } = room.state;
    setText(now, t(`keeping.now.${vault.keeping === "unasked" ? "plain" : vault.keeping}`));
    setText(unsealed, vault.unsealed ? t("vault.unsealed", { detail: serverText(vault.unsealed) }) : "");
    reveal(unsealed, Boolean(vault.unsealed));
    reveal(protect, !vault.protected);
    reveal(resume, vault.keeping === "nothing");
    reveal(nothing, vault.keeping !== "nothing");
    reveal(whileProtected, vault.protected);
    minutes.show(vault.lock_minutes);
    log.draw();
  }
  const about = { name: "privacy", title: t("keeping.title"), draw };
  openDialog(room, about, now, unsealed, box("actions", protect, resume, nothing), whileProtected);
}

/** @param {App} app */
function accessLog({ room, casebook }) {
  const [list, trouble] = [el("ul", { class: "rows access-log" }), el("p", { class: "mistake" })];
  const drawRows = keyedList(list, JSON.stringify, (/** @type {import("#api").Access} */ { at, event, times }) => {
    const what = dotted([t(`log.${event}`), times > 1 && t("log.times", { count: times })]);
    return { element: el("li", { class: "field-head" }, el("span", {}, what), hint(dateText(at, "moment"))) };
  });
  /** @type {Followed<{log: import("#api").Access[]}>} */
  const log = new Followed(() => {
    drawRows(log.answer?.log ?? []);
    setText(trouble, log.error ? explain(log.error) : "");
  });
  const element = disclosure(t("log.title"), trouble, list);
  return {
    element,
    draw: () => log.follow(element.open && room.state.vault.protected ? "/vault/log" : "", casebook.edits),
  };
}
