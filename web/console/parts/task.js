// A form whose work takes a while, such as a backup.
import { t } from "../words.js";
import { button, el, enable, hint, reveal, setText } from "./dom.js";
import { announce, explain, fail, once } from "./feedback.js";
import { textField } from "./fields.js";

/** How long such work may take, in milliseconds. It is the server's limit. */
export const TASK_MS = 60 * 60_000;

/** A reason not to go on, with the field that must be mended. */
export class Complaint extends Error {
  /**
   * @param {string} text
   * @param {HTMLElement} [field]
   */
  constructor(text, field) {
    super(text);
    this.field = field;
  }
}

/**
 * @param {string} label
 * @param {string} name
 * @param {string} autocomplete
 */
export const secretField = (label, name, autocomplete) => textField(label, { type: "password", name, autocomplete });

// These are the server's.
const PASSPHRASE = { min: 8, max: 200 };

/**
 * A new passphrase, typed twice.
 * @param {string} label
 */
export function newSecretFields(label) {
  const first = secretField(label, "passphrase", "new-password");
  const again = secretField(t("backup.again"), "again", "new-password");
  first.element.append(hint(t("backup.passphraseHelp", PASSPHRASE)));

  /** It may throw a Complaint. */
  function read() {
    const { length } = [...first.input.value.trim()];
    if (length < PASSPHRASE.min || length > PASSPHRASE.max)
      throw new Complaint(t("backup.length", PASSPHRASE), first.input);
    if (again.input.value !== first.input.value) throw new Complaint(t("backup.differ"), again.input);
    return first.input.value;
  }
  return { elements: [first.element, again.element], read };
}

/**
 * @param {string} label of its button
 * @param {HTMLElement[]} content
 * @param {() => Promise<void>} step what the button does; it may throw a Complaint
 */
export function taskForm(label, content, step) {
  const form = el("fieldset", { class: "stack" }, ...content);
  const mistake = el("p", { class: "mistake", role: "alert" });
  const progress = el("p", { class: "outcome", role: "status" });
  const result = el("div", { class: "stack result", tabindex: -1, hidden: true });
  const press = once(() => run(step));
  const go = button("primary go", press, label);
  form.addEventListener("keydown", ({ key, repeat, target }) => {
    if (key === "Enter" && !repeat && target instanceof HTMLInputElement && target.type === "password") press();
  });

  /** @param {() => Promise<void>} action */
  async function run(action) {
    setText(mistake, "");
    try {
      await action();
    } catch (error) {
      const text = error instanceof Complaint ? error.message : explain(error);
      setText(mistake, text);
      mistake.scrollIntoView({ block: "nearest" });
      if (error instanceof Complaint) error.field?.focus();
      // Closing the dialog does not stop the work, whose outcome must still be told.
      if (!mistake.isConnected) fail(text);
    }
  }

  /**
   * @template Answer
   * @param {string} words are shown meanwhile
   * @param {Promise<Answer>} work
   */
  function busy(words, work) {
    /** @param {boolean} on */
    function lock(on) {
      form.disabled = on;
      enable(go, !on);
      setText(progress, on ? words : "");
    }
    if (form.contains(document.activeElement)) go.focus();
    lock(true);
    return work.finally(() => lock(false));
  }

  /** The form gives way to its result. @param {string[]} lines */
  function finish(lines) {
    result.replaceChildren(...lines.map((line) => el("p", {}, line)));
    form.remove();
    go.remove();
    reveal(result, true);
    result.focus();
    announce(lines.join(" "));
  }
  return { elements: [form, mistake, progress, result], go, run, busy, finish };
}
