// The serial ports of the server's computer. Listing them opens none.
/** @import {Life} from "./life.js" */
/** @import {Room} from "./room.js" */
import { call } from "./api.js";

const ASK_EVERY_MS = 500;

export class Ports {
  /** @type {import("#api").PortList} */
  list = { ports: [], boards: [] };

  #room;
  #turn = 0;
  #waiting = 0;

  /**
   * @param {Room} room
   * @param {Life} life for which the list is kept fresh
   */
  constructor(room, life) {
    this.#room = room;
    // The room's alert names an outage.
    const ask = () => this.#waiting === 0 && this.#send("GET", "/ports").catch(() => {});
    ask();
    life.every(ASK_EVERY_MS, ask);
  }

  /** @param {string} port */
  use(port) {
    return this.#send("POST", "/ports", { port });
  }

  /** @param {string} port */
  forget(port) {
    return this.#send("DELETE", `/ports?port=${encodeURIComponent(port)}`);
  }

  /**
   * @param {string} port
   * @param {{zone?: string, board?: string}} [choices] what is left out stays as it was installed
   */
  install(port, choices) {
    return this.#send("POST", "/ports/install", { port, ...choices });
  }

  /**
   * @param {string} method
   * @param {string} route
   * @param {object} [body]
   */
  async #send(method, route, body) {
    const turn = ++this.#turn;
    this.#waiting++;
    const list = await call(method, route, body).finally(() => this.#waiting--);
    if (turn !== this.#turn) return;
    this.list = list;
    this.#room.redraw();
  }
}
