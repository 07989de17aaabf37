// Opens the therapist's pages, which the server holds, in a tab of their own.
/** @import {Desk} from "../main.js" */
import { button } from "../parts/dom.js";

/**
 * It waits during a set, since that tab would hide Stop and take its keys.
 * @param {Desk} app
 * @param {string} classes
 * @param {...(Node | string)} label
 */
export function helpButton({ transport }, classes, ...label) {
  const element = button(`${classes} open-help`, () => window.open("help/index.html", "_blank", "noopener"), ...label);
  return {
    element,
    draw() {
      element.disabled = transport.stops;
    },
  };
}
