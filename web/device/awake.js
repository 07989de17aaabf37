// Keeps the screen on where the browser allows it: over HTTPS, while the page is visible, and with enough battery.

export class Awake {
  /** The screen may turn off, so the user must be told how to keep it on. */
  refused = !("wakeLock" in navigator);

  /** @type {WakeLockSentinel | undefined} */
  #lock;
  #wanted = false;
  #asking = false;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    document.addEventListener("visibilitychange", () => this.#settle()); // hiding a page releases its lock
  }

  /** @param {boolean} wanted */
  want(wanted) {
    if (wanted === this.#wanted) return;
    this.#wanted = wanted;
    this.#settle();
  }

  async #settle() {
    if (!this.#wanted) return this.#lock?.release();
    if (!("wakeLock" in navigator) || document.hidden || this.#asking || this.#lock?.released === false) return;
    this.#asking = true;
    this.#lock = await navigator.wakeLock.request("screen").catch(() => undefined);
    this.#asking = false;
    this.#refuse(!this.#lock);
    // The system may also take it back, as when the battery runs low.
    this.#lock?.addEventListener("release", () => this.#refuse(this.#wanted && !document.hidden));
    if (!this.#wanted) this.#lock?.release();
  }

  /** @param {boolean} refused */
  #refuse(refused) {
    this.refused = refused;
    this.#onChange();
  }
}
