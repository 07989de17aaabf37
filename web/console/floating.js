// Floats the dock and the essentials above other windows, by Document Picture-in-Picture.
// The console keeps its own, so closing the floating window changes nothing.
/** @import {App} from "./main.js" */
/** @import {Life} from "./model/life.js" */

import { listenToKeys } from "./keys.js";
import { text } from "./language.js";
import { Refusal } from "./model/api.js";
import { TICK_MS } from "./model/room.js";
import { el, setAttribute } from "./parts/dom.js";
import { once } from "./parts/feedback.js";
import { theme } from "./parts/theme.js";
import { t } from "./words.js";

/** @typedef {{window: Window | null, requestWindow(size: {width: number, height: number}): Promise<Window>}} Floater */

const SIZE = { width: 400, height: 460 };

/**
 * @param {App} app
 * @param {(life: Life) => {dock: HTMLElement, essentials: HTMLElement}} build is called at each opening, since a
 *   browser takes the listeners off all that was in a window when it closes
 * @returns {(() => Promise<void>) | undefined} opens or closes the window, if this browser can
 */
export function floating(app, build) {
  const { room, computer } = app;
  const floater = /** @type {{documentPictureInPicture?: Floater}} */ (window).documentPictureInPicture;
  if (!floater) return undefined;

  return once(async () => {
    if (floater.window) return floater.window.close();
    const view = await open(floater);
    const life = room.life.child();
    life.atEnd(() => view.close());
    life.listen(view, "pagehide", () => life.end());
    const { documentElement: root, head, body } = view.document;
    const sheets = [...document.styleSheets].map(({ href }) => el("link", { rel: "stylesheet", href: href ?? "" }));
    head.append(el("title", {}, t("app.name")), ...sheets);
    root.lang = text.language;
    root.className = "floating";
    listenToKeys(app, life, view);
    const { dock, essentials } = build(life);
    body.append(dock, el("main", {}, el("h1", { class: "unseen" }, t("app.name")), essentials));
    computer.wakeOn(life, view);
    // The console's own timers may be slowed while it is hidden.
    life.every(TICK_MS, () => room.redraw(), view);
    room.watch(life, () => setAttribute(root, "data-theme", theme()));
  });
}

/** @param {Floater} floater */
async function open(floater) {
  try {
    return await floater.requestWindow(SIZE);
  } catch (error) {
    throw new Refusal({ code: "no_float", message: String(error) });
  }
}
