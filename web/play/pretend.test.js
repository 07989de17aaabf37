// A pretended phone on simulated time, for the tests beside it. Real browsers are tried in e2e/browser.

import { webcrypto } from "node:crypto";
import { Player } from "./player.js";

const define = (name, value) => Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });

define("crypto", webcrypto); // a global only from Node 19 on

function pretendTime(world) {
  const timers = new Map();
  let ids = 0;
  define("performance", { now: () => world.now });
  Date.now = () => world.now + world.slept;
  define("setTimeout", (run, delay = 0) => {
    timers.set(++ids, { run, at: world.now + Math.max(delay, 0) });
    return ids;
  });
  define("clearTimeout", (id) => timers.delete(id));
  /** Runs every timer up to an instant. Setting world.now instead is a page that was frozen. */
  world.runUntil = (end) => {
    for (;;) {
      const [id, timer] = [...timers].sort(([, a], [, b]) => a.at - b.at)[0] ?? [];
      if (!timer || timer.at > end) break;
      timers.delete(id);
      world.now = Math.max(world.now, timer.at);
      timer.run();
    }
    world.now = end;
  };
}

function pretendSockets(world) {
  define(
    "WebSocket",
    class {
      static OPEN = 1;
      readyState = 1;
      sent = [];
      dialledAt = world.now;
      constructor() {
        world.sockets.push(this);
      }
      send(text) {
        this.sent.push(JSON.parse(text));
      }
      close(...how) {
        this.closed = how;
      }
    },
  );
  world.say = (message) => world.sockets.at(-1).onmessage({ data: JSON.stringify(message) });
  world.sent = (type) => world.sockets.at(-1).sent.filter((message) => message.type === type);
}

function pretendAudio(world) {
  const node = () => {
    const level = { setTargetAtTime: (value) => (world.gain = value), setValueAtTime() {} };
    return { gain: level, offset: level, connect: (to) => to, start() {} };
  };
  define(
    "AudioContext",
    class {
      state = "running";
      sampleRate = 8000;
      outputLatency = world.latency / 1000;
      began = world.now - 1;
      createGain = node;
      createChannelMerger = node;
      createConstantSource = node;
      constructor() {
        world.contexts.push(this);
      }
      get currentTime() {
        return ((this.frozenAt ?? world.now) - this.began) / 1000;
      }
      getOutputTimestamp() {
        return { contextTime: this.currentTime - this.outputLatency, performanceTime: this.frozenAt ?? world.now };
      }
      createBuffer = (_channels, length) => ({ length, getChannelData: () => new Float32Array(length) });
      createBufferSource() {
        const tone = { context: this };
        const heard = (time) => Math.round(this.began + time * 1000 + world.latency);
        world.tones.push(tone);
        const start = (time) => Object.assign(tone, { on: heard(time) });
        const stop = (time = 0) => Object.assign(tone, { off: heard(time) });
        return { ...node(), context: this, start, stop };
      }
      async close() {
        this.state = "closed";
      }
    },
  );
}

/** Replaces the browser's globals, and returns the handles and the recordings. Tabs share a `browser`. */
export function pretend({
  userAgent = "Android Mobile Chrome/130",
  latency = 0,
  browser = new Map(),
  width = 400,
  height = 800,
} = {}) {
  const world = { now: 1000, slept: 0, latency, sockets: [], buzzes: [], tones: [], contexts: [], pads: [] };
  pretendTime(world);
  pretendSockets(world);
  pretendAudio(world);
  const getBoundingClientRect = () => ({ left: 0, top: 0, right: width, bottom: height, width, height });
  const element = () => {
    const children = [];
    const appendChild = (child) => children[children.push(child) - 1];
    const ownerDocument = { defaultView: globalThis, elementFromPoint: (x, y) => document.elementFromPoint(x, y) };
    return { style: {}, dataset: {}, children, appendChild, remove() {}, getBoundingClientRect, ownerDocument };
  };
  const visualViewport = { pageLeft: 0, pageTop: 0, width, height };
  const stored = new Map();
  const page = new EventTarget();
  define(
    "document",
    Object.assign(new EventTarget(), {
      hidden: false,
      createElement: element,
      documentElement: element(),
      elementFromPoint() {},
    }),
  );
  const area = (map) => ({
    getItem: (k) => map.get(k),
    setItem: (k, v) => map.set(k, v),
    removeItem: (k) => map.delete(k),
  });
  define("visualViewport", visualViewport);
  define("window", { visualViewport, sessionStorage: area(stored), localStorage: area(browser) });
  define("addEventListener", page.addEventListener.bind(page));
  define("matchMedia", () => ({ matches: true }));
  const style = {
    opacity: "1",
    visibility: "visible",
    filter: "none",
    backgroundColor: "rgb(0, 0, 0)",
    color: "rgb(200, 200, 200)",
  };
  define("getComputedStyle", () => style);
  define("requestAnimationFrame", (draw) => setTimeout(() => draw(world.now), world.frame ?? 16));
  define("cancelAnimationFrame", clearTimeout);
  define(
    "ResizeObserver",
    class {
      observe() {}
      disconnect() {}
    },
  );
  define("navigator", {
    userAgent,
    vibrate: (length) => !world.refusing && world.buzzes.push([world.now, length]) > 0,
    getGamepads: () => world.pads,
  });
  world.setHidden = (hidden) => {
    document.hidden = hidden;
    document.dispatchEvent(new Event("visibilitychange"));
  };
  return Object.assign(world, { stage: element(), stored, browser, page });
}

/** A cue of 100 ms with 50 ms of window on each side. */
export function cueAt(slot, on, changes = {}) {
  const times = { on, off: on + 100, opens: on - 50, closes: on + 150, beat: on, share: 250 };
  return { id: `set.${slot}`, zone: "left", intensity: 75, ...times, ...changes };
}

/** Returns a phone that has been tapped and admitted on the left, at 1000 ms. */
export function phone(options = {}, world = pretend(), key = "KEY") {
  const player = new Player({ join: { code: "CODE" }, name: "Phone", stage: world.stage });
  player.configure(options);
  if (options.visual) player.acceptLight();
  player.unlock();
  player.connect();
  let seq = 0;
  world.greet = () => {
    world.runUntil(world.now);
    world.sockets.at(-1).onopen();
    world.say({ type: "welcome", version: 1, key });
    world.say({ type: "status", admitted: true, zones: ["left"], zone_count: 2 });
  };
  world.give = (cues, more) => world.say({ type: "cues", seq: ++seq, clock: 0, until: 9000, cues, ...more });
  world.pulses = () => world.buzzes.filter(([, length]) => length > 0);
  world.greet();
  return Object.assign(world, { player });
}
