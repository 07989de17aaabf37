// Runs before the console's own scripts. It counts what the console has started, and works its dialogs.
(() => {
  const started = { listeners: new Set(), timers: new Set(), observers: new Set(), watchers: new Set() };
  const wrapped = new WeakMap();
  let answered = false;

  const { addEventListener: add, removeEventListener: remove } = EventTarget.prototype;
  EventTarget.prototype.addEventListener = function (type, listener, options) {
    if (!(this instanceof Element)) {
      const lasting = this === window || this === document || this instanceof MediaQueryList;
      if (lasting && !options?.once && !options?.signal) started.listeners.add(listener);
      return add.call(this, type, listener, options);
    }
    wrapped.set(listener, (event) => {
      answered = true;
      return listener(event);
    });
    return add.call(this, type, wrapped.get(listener), options);
  };
  EventTarget.prototype.removeEventListener = function (type, listener, options) {
    started.listeners.delete(listener);
    return remove.call(this, type, wrapped.get(listener) ?? listener, options);
  };

  const { setInterval: set, clearInterval: clear } = window;
  window.setInterval = (...how) => {
    const timer = set(...how);
    started.timers.add(timer);
    return timer;
  };
  window.clearInterval = (timer) => {
    started.timers.delete(timer);
    clear(timer);
  };
  window.ResizeObserver = class extends ResizeObserver {
    observe(element) {
      started.observers.add(this);
      super.observe(element);
    }
    disconnect() {
      started.observers.delete(this);
      super.disconnect();
    }
  };

  let room;
  globalThis.countWatchers = async () => {
    const { Room } = await import(new URL("console/model/room.js", location.href).href);
    const { watch } = Room.prototype;
    Room.prototype.watch = function (life, draw) {
      room = this;
      watch.call(this, life, () => {
        started.watchers.add(draw);
        draw();
      });
    };
  };
  globalThis.census = () => {
    started.watchers.clear();
    room?.redraw();
    return Object.entries(started)
      .map(([kind, { size }]) => `${size} ${kind}`)
      .join(", ");
  };

  // While controls are worked, what they ask for is not sent: no tunnel opens, and nothing ends or is deleted.
  let working = false;
  const send = fetch;
  window.fetch = (url, init) => {
    if (!working || init?.method === "GET") return send(url, init);
    answered = true;
    return Promise.resolve(Response.json({ error: { code: "forbidden", message: "not sent" } }, { status: 403 }));
  };

  const soon = () => new Promise((resolve) => setTimeout(resolve, 10));
  async function found(selector) {
    while (!document.querySelector(selector)) await soon();
    return document.querySelector(selector);
  }

  globalThis.closeDialogs = () => {
    for (const each of [...document.querySelectorAll(".sheet-head button")].reverse()) each.click();
  };

  /** Presses each but the last selector, and waits for the last. */
  globalThis.openBy = async (path) => {
    closeDialogs();
    for (const selector of path.slice(0, -1)) (await found(selector)).click();
    await found(path.at(-1));
  };

  /** Works each control of the dialog that a path opens, and returns those that are dead. A language would reload. */
  globalThis.deadControls = async (path) => {
    await openBy(path);
    const { id } = document.querySelector(path.at(-1)).closest("dialog");
    const controls = `#${id} .sheet :is(button, [type=radio], [type=checkbox], [type=range]):not(.languages *)`;
    const dead = [];
    for (let i = document.querySelectorAll(controls).length - 1; i >= 0; i--) {
      if (document.querySelector("dialog:last-of-type")?.id !== id) await openBy(path);
      const control = document.querySelectorAll(controls)[i];
      if (!control || (control.type === "radio" && control.checked)) continue;
      [working, answered] = [true, false];
      if (control.type === "range") control.dispatchEvent(new Event("input"));
      else control.click();
      await soon();
      working = false;
      if (!answered) dead.push(control.outerHTML);
    }
    return dead;
  };
  window.open = () => null;
})();
