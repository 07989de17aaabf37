// The screens that come before the console: signing in, and waiting for the server.
import { diagnose } from "../shared/reach.js";
import { useToken } from "./model/api.js";
import { onThisComputer } from "./model/sign-in.js";
import { el, hint, setText } from "./parts/dom.js";
import { textField } from "./parts/fields.js";
import { logo } from "./parts/icons.js";
import { languageField } from "./parts/languages.js";
import { t } from "./words.js";

/** Whether the token and the notes cross a network unencrypted. */
export const inClear = location.protocol === "http:" && !onThisComputer;

/** @param {import("../shared/reach.js").Cause | ""} cause why the server cannot be reached, if that is known */
export function outageText(cause) {
  const stopped = onThisComputer && (cause === "no_answer" || cause === "offline");
  return t(`outage.${stopped ? "stopped" : cause || "unknown"}`);
}

/** @param {...HTMLElement} content */
function show(...content) {
  document.body.replaceChildren(el("main", { class: "entrance card" }, logo(48), ...content));
}

/**
 * @param {() => void} entered
 * @param {string} complaint about the last try, or ""
 */
export function openSignIn(entered, complaint) {
  const field = textField(t("signIn.token"), { type: "password", name: "token", autocomplete: "current-password" });
  const mistake = el("p", { class: "mistake", role: "alert", id: "refused" }, complaint);
  const submit = el("button", { class: "primary" }, t("signIn.submit"));
  const form = el("form", { class: "stack" }, field.element, mistake, submit);
  field.input.required = true;
  field.input.setAttribute("aria-describedby", mistake.id);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    // People paste the whole address, or the line around it. A header can carry only printable ASCII.
    useToken(field.input.value.replace(/^.*token=/i, "").replace(/[^!-~]|["']/g, "") || "?");
    submit.disabled = true;
    entered();
  });
  const warning = inClear ? [el("p", { class: "notice" }, `${t("plain.text")} ${t("plain.cure")}`)] : [];
  show(el("h1", {}, t("signIn.title")), ...warning, form, hint(t("signIn.help")), languageField());
  field.input.focus();
}

let blockedBefore = false;

/** Is called again after each failed request. */
export async function openWaiting() {
  if (!document.querySelector("#waiting"))
    show(el("h1", { id: "waiting" }, t("offline.title")), el("p", { role: "status" }, outageText("")));
  const cause = await diagnose();
  const status = document.querySelector("#waiting + p");
  // The server answers a request with no token, and not those with one. Once, it may only just have come back.
  if (status && cause === "blocked" && blockedBefore) setText(status, t("outage.intercepted"));
  else if (status && cause !== "blocked") setText(status, outageText(cause));
  blockedBefore = cause === "blocked";
}
