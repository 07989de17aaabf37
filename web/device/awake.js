// Keeps the screen on where the browser allows it: over HTTPS, while the page is visible, and with enough battery.

async function request() {
  try {
    return await navigator.wakeLock.request("screen"); // newer-browsers: the others end in the catch
  } catch {
    return undefined;
  }
}

export class Awake {
  /** The screen may turn off, so the user must be told how to keep it on. */
  refused = !("wakeLock" in navigator);

  /** @type {WakeLockSentinel | undefined} */
  #lock;
  #wanted = false;
  #asking = false;
  #onChange;
  #listening = new AbortController();

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    const { signal } = this.#listening;
    document.addEventListener("visibilitychange", () => this.#settle(), { signal }); // hiding a page releases its lock
    addEventListener("click", () => this.#settle(), { capture: true, signal }); // Safari grants a first lock only in a tap
  }

  close() {
    this.want(false);
    this.#listening.abort();
  }

  /** @param {boolean} wanted */
  want(wanted) {
    if (wanted === this.#wanted) return;
    this.#wanted = wanted;
    this.#settle();
  }

  async #settle() {
    if (!this.#wanted) return this.#release();
    if (!("wakeLock" in navigator) || document.hidden || this.#asking || this.#lock?.released === false) return;
    this.#asking = true;
    this.#lock = await request();
    this.#asking = false;
    this.#refuse(!this.#lock);
    // The system may also take it back, as when the battery runs low.
    this.#lock?.addEventListener("release", () => this.#refuse(this.#wanted && !document.hidden));
    if (!this.#wanted) this.#release();
  }

  async #release() {
    try {
      await this.#lock?.release();
    } catch {
      // The screen stays on until the page is hidden.
    }
  }

  /** @param {boolean} refused */
  #refuse(refused) {
    this.refused = refused;
    this.#onChange();
  }
}
