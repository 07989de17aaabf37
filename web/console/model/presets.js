// The therapist's presets, as the server last listed them.
/** @import {Preset, Rhythm, Scene} from "./types.js" */
import { call } from "./api.js";
import { rhythmOf } from "./types.js";

export class Presets {
  /** @type {Preset[]} */
  all = [];
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  load() {
    return this.#call("GET", "/presets");
  }

  /**
   * @param {Preset} preset
   * @param {string} [formerName]
   */
  save(preset, formerName = preset.name) {
    return this.#call("PUT", `/presets/${encodeURIComponent(formerName)}`, preset);
  }

  /** @param {string} name */
  remove(name) {
    return this.#call("DELETE", `/presets/${encodeURIComponent(name)}`);
  }

  /** @param {Blob} file */
  import(file) {
    return this.#call("POST", "/preset-file", file);
  }

  /**
   * @param {string} method
   * @param {string} route
   * @param {object} [body]
   */
  async #call(method, route, body) {
    this.all = (await call(method, route, body)).presets;
    this.#changed();
  }
}

/**
 * @param {Rhythm} a
 * @param {Rhythm} b
 */
export const sameRhythm = (a, b) => JSON.stringify(rhythmOf(a)) === JSON.stringify(rhythmOf(b));

/**
 * @param {Scene} a
 * @param {Scene | null} b
 */
export const sameScene = (a, b) =>
  Object.entries(a).every(([name, value]) => b?.[/** @type {keyof Scene} */ (name)] === value);

/**
 * Presets of 0.2.0 and before have no kind.
 * @param {{name: string, kind?: string}} preset
 */
export const kindOf = ({ name, kind }) => ((kind ?? name.toLowerCase()) === "calming" ? "calming" : "processing");
