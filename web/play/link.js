// The WebSocket to the room, which reconnects by itself.

/** @typedef {{type: string} & Record<string, any>} Message */

const RETRY_AFTER = [0, 500, 1000, 2000, 3000];
const DEAD_AFTER = 7000;

/** Closing with this status and the reason "silent" promises the room that the device is silent. */
const SILENT = 1000;
const MAY_BE_PLAYING = 4000;

export class Link {
  #url;
  #events;
  /** @type {WebSocket | undefined} */
  #socket;
  #failures = 0;
  /** The next try while there is no socket; the deadline for a message while there is one. */
  #timer = 0;

  /**
   * @param {URL} url
   * @param {{opened(): void, received(message: Message, at: number): void, lost(): void}} events
   */
  constructor(url, events) {
    this.#url = url;
    this.#events = events;
  }

  /** @param {number} [delay] ms */
  open(delay = 0) {
    this.#drop(MAY_BE_PLAYING);
    this.#timer = setTimeout(() => this.#dial(), delay);
  }

  /** Closes it for good. Every output must be silent already. */
  close() {
    this.#drop(SILENT);
  }

  /**
   * Drops the message if the link is down.
   * @param {Message} message
   */
  send(message) {
    if (this.#socket && this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  #dial() {
    try {
      this.#socket = new WebSocket(this.#url);
    } catch {
      this.#retry(); // a browser or an extension has taken WebSockets away, which the page reports as blocked
      return;
    }
    const socket = this.#socket;
    this.#expectMessage();
    socket.onopen = () => this.#events.opened();
    socket.onclose = () => this.#retry();
    socket.onmessage = (event) => {
      const at = performance.now();
      const message = JSON.parse(event.data);
      if (message.type === "probe") this.#failures = 0; // a room that greets and hangs up is not dialled in a loop
      this.#expectMessage();
      this.#events.received(message, at);
    };
  }

  #expectMessage() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#retry(), DEAD_AFTER);
  }

  #retry() {
    this.open(RETRY_AFTER[Math.min(this.#failures++, RETRY_AFTER.length - 1)]);
    this.#events.lost();
  }

  /** @param {number} status */
  #drop(status) {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    this.#socket = undefined;
    if (!socket) return;
    socket.onopen = socket.onclose = socket.onmessage = null;
    socket.close(status, status === SILENT ? "silent" : "");
  }
}
