// The office's devices and hand-held units stay with the therapist, so they follow the console from one client to the next.
/** @import {Room} from "./room.js" */
import { call, codeOf } from "./api.js";
import { pause } from "./room.js";

const RETRY_MS = 1000;

export class Units {
  /** The office has devices, and another client has them. */
  elsewhere = false;
  /** Why they have not come, while that is being tried again. @type {unknown} */
  refusal;

  #room;
  /** The attempt that is under way. @type {object | undefined} */
  #bringing;
  #asked = 0;

  /**
   * @param {Room} room
   * @param {boolean} claim whether to take them now, from whichever client has them
   */
  constructor(room, claim) {
    this.#room = room;
    if (claim) this.bring();
    let [lost, seen] = [false, ""];
    room.watch(room.life, () => {
      const { devices } = room.state;
      // A restart may hand native units to the first client.
      if (!room.connected) lost = devices.some(({ kind, office }) => kind === "unit" && !office);
      else if (lost) {
        lost = false;
        this.bring();
      }
      const now = `${room.connected} ${devices.some(({ office }) => office)}`;
      if (now !== seen && room.connected && (seen || !claim)) this.locate();
      seen = now;
    });
    room.life.listen(window, "focus", () => this.locate());
    room.life.atEnd(() => this.giveUp());
  }

  /** Whether they have been asked for, and are not here yet. */
  get coming() {
    return this.#bringing !== undefined;
  }

  /** Asks until they have come. The last client's devices are silent within their holdover, and any set ends. */
  async bring() {
    const mine = {};
    this.#bringing = mine;
    for (let tries = 0; this.#bringing === mine; tries++) {
      const error = await this.#room.call("POST", "/units").then(
        () => undefined,
        (cause) => cause,
      );
      if (this.#bringing !== mine) return;
      if (!error) {
        this.elsewhere = false;
        this.#asked++; // an answer that is on its way is older
        this.#bringing = this.refusal = undefined;
        return this.#room.redraw();
      }
      if (tries === 0) this.locate();
      // A set that was stopped for this switch takes a moment to end, and an outage has its own alert.
      this.refusal = tries > 0 && codeOf(error) !== "unreachable" ? error : undefined;
      await pause(RETRY_MS);
    }
  }

  giveUp() {
    this.#bringing = this.refusal = undefined;
    if (!this.#room.life.over) this.locate();
  }

  /** Asks which client has them. */
  async locate() {
    const turn = ++this.#asked;
    const found = await call("GET", "/units").catch(() => undefined); // asked again when the connection is back
    if (!found || turn !== this.#asked) return;
    this.elsewhere = found.room !== "" && found.room !== this.#room.state.id;
    this.#room.redraw();
  }
}
