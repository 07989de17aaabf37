// The WebSocket to the room, which reconnects by itself.

/** @typedef {{type: string} & Record<string, any>} Message */

const RETRY_AFTER = [0, 500, 1000, 2000, 3000];
const DEAD_AFTER = 7000;
/** After so many tries in a row, some ten minutes' worth, a tunnel's name is taken to be gone. */
const MOST_TRIES = 200;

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
  /** What the server answered last time, if it is reached by a name that could pass to somebody else. @type {Message | undefined} */
  #known;
  /** The present socket leads to the server that this page knows, so it may be told the link's code. */
  #trusted = false;
  /** It goes on trying for good. */
  persistent = false;

  /**
   * @param {URL} url
   * @param {{opened(): void, received(message: Message, at: number): void, lost(): void, gone(): void}} events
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

  /** @param {Message} message */
  send(message) {
    this.pass(JSON.stringify(message));
  }

  /**
   * Drops the data if the link is down.
   * @param {string | BufferSource} data
   */
  pass(data) {
    if (this.#trusted && this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(data);
  }

  #dial() {
    this.#trusted = !this.#known;
    this.#url.searchParams.set("recognise", this.#known?.question ?? "");
    try {
      this.#socket = new WebSocket(this.#url);
    } catch {
      this.#retry(); // a browser or an extension has taken WebSockets away, which the page reports as blocked
      return;
    }
    const socket = this.#socket;
    this.#expectMessage();
    socket.onopen = () => this.#trusted && this.#events.opened();
    socket.onclose = () => this.#retry();
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => {
      const at = performance.now();
      const message = typeof data === "string" ? JSON.parse(data) : { type: "bytes", bytes: new Uint8Array(data) };
      // A room that greets and hangs up is not dialled in a loop.
      if (message.type === "probe" || message.type === "bytes") this.#failures = 0;
      this.#expectMessage();
      if (!this.#trusted) this.#recognise(message);
      else if (message.type === "recognise") this.#known = message;
      else this.#events.received(message, at);
    };
  }

  /** @param {Message} message the first on this socket */
  #recognise({ answer }) {
    this.#trusted = answer === this.#known?.answer;
    if (this.#trusted) this.#events.opened();
    else this.#giveUp();
  }

  #giveUp() {
    this.#drop(MAY_BE_PLAYING);
    this.#events.gone();
  }

  #expectMessage() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#retry(), DEAD_AFTER);
  }

  #retry() {
    if (this.#known && !this.persistent && this.#failures >= MOST_TRIES) return this.#giveUp();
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
