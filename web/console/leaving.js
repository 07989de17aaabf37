// Leaving the console during a set asks first, and then stops the set. That holds with a second console open too,
// since nothing shows that anybody is watching that one.
/** @import {Desk} from "./main.js" */
import { reload } from "./model/sign-in.js";
import { confirmed } from "./parts/dialog.js";
import { t } from "./words.js";

/**
 * @param {Desk} app
 * @param {() => unknown} follow opens the client that the address now names
 */
export function guardLeaving({ room, transport }, follow) {
  const interrupts = () => transport.stops && !room.stopUnheard;

  room.life.listen(window, "beforeunload", (event) => {
    if (!interrupts()) return;
    event.preventDefault();
    event.returnValue = true; // what Chrome before 119 goes by
  });
  room.life.listen(window, "pagehide", () => transport.abandon());
  room.life.atEnd(() => {
    transport.abandon();
    window.onhashchange = reload;
  });

  // Another client is another fragment, whether it is reached by Back or by a pasted link.
  window.onhashchange = async ({ oldURL }) => {
    if (interrupts()) {
      const question = { title: t("leave.title"), text: t("leave.text"), yes: t("leave.yes") };
      if (!(await confirmed(room, question))) return history.replaceState(null, "", oldURL);
      transport.stop();
    }
    // Another sign-in may be another therapist's.
    if (/[#&](token|ticket)=/.test(location.hash)) reload();
    else follow();
  };
}
