// The life of a view: a panel, a dialog or the floating window. Whatever a view starts outside its own elements is
// started through its life, and ends with it.

export class Life {
  over = false;
  /** @type {Set<() => unknown>} */
  #endings = new Set();

  /** A life that ends with this one, if not before. */
  child() {
    const child = new Life();
    const end = () => child.end();
    this.atEnd(end);
    child.atEnd(() => this.#endings.delete(end));
    return child;
  }

  /** @param {() => unknown} ending is called once, and at once if the life is over */
  atEnd(ending) {
    if (this.over) ending();
    else this.#endings.add(ending);
  }

  /** What began last ends first. */
  end() {
    this.over = true;
    const endings = [...this.#endings].reverse();
    this.#endings.clear();
    for (const ending of endings) ending();
  }

  /**
   * @template {string} Type
   * @param {EventTarget} target
   * @param {Type} type
   * @param {(event: Type extends keyof WindowEventMap ? WindowEventMap[Type] : Event) => unknown} listener
   * @param {{capture?: boolean}} [options]
   */
  listen(target, type, listener, options) {
    const handle = /** @type {EventListener} */ (listener);
    target.addEventListener(type, handle, options);
    this.atEnd(() => target.removeEventListener(type, handle, options));
  }

  /**
   * @param {number} ms
   * @param {() => unknown} action
   * @param {Pick<Window, "setInterval" | "clearInterval">} [view] whose timer it is
   */
  every(ms, action, view = globalThis) {
    const timer = view.setInterval(action, ms);
    this.atEnd(() => view.clearInterval(timer));
  }

  /**
   * @param {Element} element
   * @param {() => unknown} action
   */
  onResize(element, action) {
    const observer = new ResizeObserver(action);
    observer.observe(element);
    this.atEnd(() => observer.disconnect());
  }
}
