// The screens that come before the console: signing in, and waiting for the server.
import { useToken } from "./model/api.js";
import { el, hint } from "./parts/dom.js";
import { textField } from "./parts/fields.js";
import { t } from "./words.js";

/** @param {...HTMLElement} content */
function show(...content) {
  const logo = el("img", { src: "shared/icon.svg", alt: "", width: 48, height: 48 });
  document.body.replaceChildren(el("main", { class: "entrance card" }, logo, ...content));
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
  show(el("h1", {}, t("signIn.title")), form, hint(t("signIn.help")));
  field.input.focus();
}

export function openWaiting() {
  if (document.querySelector("#waiting")) return;
  show(el("h1", { id: "waiting" }, t("offline.title")), el("p", { role: "status" }, t("offline.idle")));
}
