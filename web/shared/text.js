// Screen text. Each page keeps its words in text/PAGE.LANGUAGE.js, and nowhere else.
// To translate a page, copy its English file and add the copy to the page's call of screenText.

/**
 * A message has {placeholders}. One with plural forms picks by the value of `count`.
 * @typedef {string | ({other: string} & Partial<Record<Intl.LDMLPluralRule, string>>)} Message
 * @typedef {Record<string, string | number>} Values
 */

/**
 * Picks the reader's language. English fills the gaps of a translation.
 * @template {Record<string, Message>} English
 * @param {{en: English} & Record<string, Partial<Record<keyof English, Message>>>} languages
 * @param {readonly string[]} [wanted] language tags, best first
 */
export function screenText(languages, wanted = navigator.languages) {
  const language = wanted.flatMap((tag) => [tag, tag.split("-")[0]]).find((tag) => tag && tag in languages) ?? "en";
  const plurals = new Intl.PluralRules(language);
  const numbers = new Intl.NumberFormat(language, { maximumFractionDigits: 2, useGrouping: false });

  /**
   * Returns plain text, never markup.
   * @param {keyof English & string} key
   * @param {Values} [values]
   * @returns {string}
   */
  function t(key, values = {}) {
    const message = languages[language]?.[key] ?? languages.en[key];
    if (message === undefined) throw new Error(`no screen text for "${key}"`);
    const form =
      typeof message === "string" ? message : (message[plurals.select(Number(values.count))] ?? message.other);
    return form.replace(/\{(\w+)\}/g, (whole, name) => {
      const value = values[name] ?? whole;
      return typeof value === "number" ? numbers.format(value) : value;
    });
  }

  /**
   * Puts the words into markup: data-text="key" sets an element's text, data-label="key" its aria-label.
   * @param {ParentNode} [root]
   */
  function fill(root = document) {
    document.documentElement.lang = language;
    for (const element of root.querySelectorAll("[data-text]")) {
      element.textContent = t(element.getAttribute("data-text") ?? "");
    }
    for (const element of root.querySelectorAll("[data-label]")) {
      element.setAttribute("aria-label", t(element.getAttribute("data-label") ?? ""));
    }
  }

  return { t, fill, language };
}
