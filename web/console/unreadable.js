// The screen in place of the console when the list of clients cannot be read.
import { restoreForm } from "./dialogs/restore.js";
import { serverText } from "./language.js";
import { box, button, el, hint, setText } from "./parts/dom.js";
import { t } from "./words.js";

/** @param {import("#api").Problem} detail */
export function openUnreadable(detail) {
  const again = button("again", () => location.reload(), t("retry"));
  const restore = button("primary open-restore", offerRestore, t("unreadable.restore"));
  const actions = box("actions", restore, again);
  const trouble = box(
    "stack",
    el("p", {}, t("unreadable.text")),
    el("p", { class: "notice" }, serverText(detail)),
    hint(t("unreadable.help")),
  );
  const heading = el("h1", {}, t("unreadable.title"));

  function offerRestore() {
    const { elements, go } = restoreForm(() => setText(again, t("unreadable.open")));
    setText(heading, t("unreadable.restore"));
    trouble.replaceWith(el("div", { id: "restore", class: "stack" }, ...elements));
    restore.replaceWith(go);
    elements[0].querySelector("input")?.focus();
  }
  document.body.replaceChildren(el("main", { class: "entrance card" }, heading, trouble, actions));
}
