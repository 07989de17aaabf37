// The choice of the console's language. It has buttons, since in a menu or among radios each arrow key would reload.
import { canStore } from "../../play/storage.js";
import { LANGUAGES } from "../../shared/text.js";
import { changeLanguage, OFFERED, text } from "../language.js";
import { t } from "../words.js";
import { box, button, el } from "./dom.js";

/** @param {() => Promise<boolean>} [ready] says whether the page may be reloaded */
export function languageField(ready = async () => true) {
  const buttons = OFFERED.map((lang) => {
    const present = lang === text.language;
    const choose = async () => !present && (await ready()) && changeLanguage(lang);
    const element = button(present ? "primary" : "", choose, LANGUAGES[lang]);
    element.setAttribute("aria-pressed", String(present));
    element.setAttribute("translate", "no");
    return Object.assign(element, { lang });
  });
  const legend = el("legend", {}, t("language"));
  const choice = canStore("localStorage")
    ? box("actions", ...buttons)
    : el("p", { class: "notice" }, t("lacks.storage"));
  return el("fieldset", { class: "field languages" }, legend, choice);
}
