// The office's pulsers on Bluetooth. They stay connected from one client's console to the next.
/** @import {Room} from "./room.js" */
import { Buzzers } from "../../shared/buzzers.js";
import { token } from "./api.js";

export const buzzers = new Buzzers(() => ({ token: token() }));

/**
 * Lets this console's Stop reach them when it cannot reach the server.
 * @param {Room} room
 */
export function stopBuzzersWith(room) {
  const here = () => room.state.devices.some(({ kind, office }) => kind === "pulser" && office);
  room.watch(room.life, () => buzzers.follow(room.stopUnheard && here()));
  room.life.atEnd(() => buzzers.follow(false));
}
