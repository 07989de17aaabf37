// Hand-held units stay with the therapist, so they follow the console from one client to the next.
/** @import {Room} from "./room.js" */
import { attempt } from "../parts/feedback.js";
import { codeOf, Refusal } from "./api.js";
import { pause } from "./room.js";

const RETRY_MS = 1000;

/**
 * @param {Room} room
 * @param {boolean} claim whether to take them now, from whichever client has them
 */
export function keepUnits(room, claim) {
  async function bring() {
    for (;;) {
      const code = await room.call("POST", "/units").then(() => "", codeOf);
      if (code === "set_running") throw new Refusal({ code: "units_busy", message: "" });
      // The last client's devices are silent within their holdover.
      if (code !== "not_silent" && code !== "unreachable") return;
      await pause(RETRY_MS);
    }
  }
  if (claim) attempt(bring());

  // A restart hands them to the first client.
  let lost = false;
  room.watch(room.life, () => {
    if (!room.connected) lost = room.state.devices.some(({ kind }) => kind === "unit");
    else if (lost) {
      lost = false;
      attempt(bring());
    }
  });
}
