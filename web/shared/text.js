// Screen text. Each page keeps its words in text/PAGE.LANGUAGE.js, and nowhere else.
// To translate a page, copy its English file and add the language to the page's call of screenText.

/**
 * A message has {placeholders}. One with plural forms picks by the value of `count`.
 * @typedef {string | ({other: string} & Partial<Record<Intl.LDMLPluralRule, string>>)} Message
 * @typedef {Record<string, string | number>} Values
 */

/** Each language that some page has, by its own name. */
export const LANGUAGES = {
  en: "English",
  de: "Deutsch",
  es: "Español",
  fr: "Français",
  it: "Italiano",
  nl: "Nederlands",
  pt: "Português",
  uk: "Українська",
  ar: "العربية",
};

/** @typedef {keyof typeof LANGUAGES} Language */

/** @param {string} language */
const rulesOf = (language) => ({
  language,
  plurals: new Intl.PluralRules(language),
  numbers: new Intl.NumberFormat(language, { maximumFractionDigits: 2, useGrouping: false }),
});

/**
 * The text is in English until `load` has fetched another language.
 * @template {Record<string, Message>} English
 * @param {{en: English, page?: string, languages?: readonly string[]}} text `page` begins the names of its files
 */
export function screenText({ en, page, languages = ["en"] }) {
  /** @type {Record<string, Message | undefined>} */
  let messages = en;
  let rules = rulesOf("en");
  let loads = 0;
  let failures = 0;

  /**
   * Returns the first of the reader's languages that the page has, or else English.
   * @param {readonly unknown[]} [wanted] language tags, best first
   */
  const best = (wanted = navigator.languages) =>
    wanted.map((tag) => String(tag).toLowerCase().split(/[-_]/)[0]).find((tag) => languages.includes(tag)) ?? "en";

  /**
   * Fetches one language and changes to it, unless another has been asked for meanwhile.
   * @param {string} [language] one of the page's
   * @returns {Promise<boolean>} false if it could not be fetched, which leaves the text as it was
   */
  async function load(language = best()) {
    const turn = ++loads;
    try {
      // A browser remembers an import that failed, and tries again only under another address.
      const file = `../shared/text/${page}.${language}.js${failures ? `?${failures}` : ""}`;
      const loaded = language === "en" ? en : (await import(new URL(file, import.meta.url).href)).default;
      if (turn === loads) [messages, rules] = [{ ...loaded }, rulesOf(language)];
      return true;
    } catch {
      failures++;
      return false;
    }
  }

  /**
   * Returns plain text, never markup.
   * @param {keyof English & string} key
   * @param {Values} [values]
   * @returns {string}
   */
  function t(key, values = {}) {
    const message = messages[key] ?? en[key];
    if (message === undefined) throw new Error(`no screen text for "${key}"`);
    const form =
      typeof message === "string" ? message : (message[rules.plurals.select(Number(values.count))] ?? message.other);
    return form.replace(/\{(\w+)\}/g, (whole, name) => {
      const value = values[name] ?? whole;
      return typeof value === "number" ? rules.numbers.format(value) : value;
    });
  }

  /**
   * Gives the page its language and direction, and puts the words into markup: data-text="key" sets an element's
   * text, data-label="key" its aria-label.
   */
  function fill() {
    Object.assign(document.documentElement, { lang: rules.language, dir: rules.language === "ar" ? "rtl" : "ltr" });
    for (const element of document.querySelectorAll("[data-text]")) {
      write(element, t(element.getAttribute("data-text") ?? ""));
    }
    for (const element of document.querySelectorAll("[data-label]")) {
      element.setAttribute("aria-label", t(element.getAttribute("data-label") ?? ""));
    }
  }

  return {
    t,
    fill,
    best,
    load,
    /** @param {string} key */
    has: (key) => messages[key] !== undefined,
    get language() {
      return rules.language;
    },
  };
}

/** Unicode's marks around text that has a direction of its own. */
const ISOLATES = /[\u2068\u2069]/g;

/**
 * Marks a name that goes into a message, so that `write` keeps it from being translated or turned round.
 * @param {string} name
 */
export const verbatim = (name) => name && `\u2068${unmarked(name)}\u2069`;

/**
 * For where there can be no elements, as in an attribute.
 * @param {string} text
 */
export const unmarked = (text) => text.replace(ISOLATES, "");

/**
 * Gives each name in a text an element of its own.
 * @param {string} text
 */
export const nodesOf = (text) =>
  text
    .split(ISOLATES)
    .map((part, i) => {
      if (i % 2 === 0) return part;
      const name = document.createElement("bdi");
      name.setAttribute("translate", "no");
      name.textContent = part;
      return name;
    })
    .filter(Boolean);

/** @type {WeakMap<Element, string>} */
const written = new WeakMap();

/**
 * Sets an element's text if it differs from what was last written, whatever a browser's translator has made of that.
 * A needless rewrite would be translated afresh, and said again by a screen reader.
 * @param {Element} element
 * @param {string} text
 */
export function write(element, text) {
  if (written.get(element) === text) return;
  written.set(element, text);
  element.replaceChildren(...nodesOf(text));
}
