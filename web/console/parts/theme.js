import { recall, remember } from "../../play/storage.js";

const STORED_AS = "antiphase.console.theme.v1";

export const THEMES = /** @type {const} */ (["system", "light", "dark"]);

export const theme = () => THEMES.find((each) => each === document.documentElement.dataset.theme) ?? "system";

/** @param {string} [chosen] left out, the one chosen last time */
export function applyTheme(chosen = recall("localStorage", STORED_AS).theme ?? "system") {
  document.documentElement.dataset.theme = chosen;
  remember("localStorage", STORED_AS, { theme: chosen });
}
