// The screen in place of the console when the list of clients cannot be read.
import { serverText } from "./language.js";
import { button, el, hint } from "./parts/dom.js";
import { t } from "./words.js";

/** @param {import("#api").Problem} detail */
export function openUnreadable(detail) {
  const again = button("primary", () => location.reload(), t("retry"));
  const words = [
    el("p", {}, t("unreadable.text")),
    el("p", { class: "notice" }, serverText(detail)),
    hint(t("unreadable.help")),
  ];
  document.body.replaceChildren(
    el("main", { class: "entrance card" }, el("h1", {}, t("unreadable.title")), ...words, again),
  );
}
