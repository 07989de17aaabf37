// The console's language: the browser's, unless another was chosen here. It is fixed for as long as the page is open.
import { recall, remember } from "../play/storage.js";
import en from "../shared/text/console.en.js";
import { screenText } from "../shared/text.js";
import { inWords } from "./model/errors.js";

export const OFFERED = /** @type {const} */ (["en", "de", "es"]);
const STORED_AS = "antiphase.console.language.v1";
/** For how many ms the console waits for its language before it opens in English. */
const PATIENCE_MS = 15_000;

export const text = screenText({ en, page: "console", languages: OFFERED });

const chosen = OFFERED.find((each) => each === recall("localStorage", STORED_AS).language);

/**
 * One of the server's errors or notices in the console's language.
 * @param {import("./model/errors.js").Said} said
 */
export const serverText = (said) => inWords(said, text);

/**
 * Is awaited before anything is shown.
 * @returns {Promise<boolean>} false if the language did not come, so that the console is in English
 */
export async function loadLanguage() {
  const language = chosen ?? text.best();
  if (language === "en") return true;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, false));
  const loaded = await Promise.race([text.load(language), late]);
  if (!loaded) await text.load("en"); // which also turns away a file that comes later
  document.documentElement.lang = text.language;
  return Boolean(loaded);
}

/**
 * Reloads the page, so it is not for use during a set.
 * @param {string} language
 */
export function changeLanguage(language) {
  remember("localStorage", STORED_AS, language === text.best() ? {} : { language });
  location.reload();
}

/** The locales for dates: the reader's own variety of the language. One whose language is not offered keeps theirs. */
export function dateLocales() {
  if (text.language === "en" && !chosen) return navigator.languages;
  return [...navigator.languages.filter((tag) => tag.split("-")[0] === text.language), text.language];
}
