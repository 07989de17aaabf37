import assert from "node:assert/strict";
import test from "node:test";
import { Pipe } from "./pipe.js";

/** Returns a pipe that is connected at both ends, with what its pulser has been written. */
async function connected(t) {
  t.mock.timers.enable({ apis: ["setTimeout", "setInterval"] });
  let now = 0;
  t.mock.method(performance, "now", () => now);
  const rig = { sockets: [], writes: [], dials: 0, linked: false };
  globalThis.WebSocket = class {
    static OPEN = 1;
    readyState = 1;
    sent = [];
    constructor() {
      rig.sockets.push(this);
    }
    send = (data) => this.sent.push(data);
    close() {}
  };
  const characteristic = Object.assign(new EventTarget(), {
    startNotifications: async () => {},
    writeValueWithoutResponse: async (bytes) => rig.writes.push(new TextDecoder().decode(bytes)),
  });
  const gatt = {
    connect: async () => Object.assign(rig, { dials: rig.dials + 1, linked: true }),
    disconnect: () => (rig.linked = false),
    getPrimaryService: async () => ({ getCharacteristic: async () => characteristic }),
  };
  rig.device = Object.assign(new EventTarget(), { gatt });
  rig.wait = async (ms) => {
    for (const end = now + ms; now < end; now += 100) {
      await new Promise(setImmediate);
      t.mock.timers.tick(100);
    }
  };
  rig.say = (message) => rig.sockets.at(-1).onmessage?.({ data: JSON.stringify(message) });
  rig.give = (text) => rig.sockets.at(-1).onmessage({ data: new TextEncoder().encode(text).buffer });
  rig.pipe = new Pipe(rig.device, { hello: () => ({}), welcomed() {}, changed() {} });
  await rig.wait(200);
  rig.say({ type: "status", admitted: true, zones: ["left"] });
  return rig;
}

test("bytes reach the pulser in order and in pieces, unless the pipe is held", async (t) => {
  const { pipe, give, wait, writes } = await connected(t);
  give("a".repeat(25));
  give("b");
  pipe.held = true;
  give("c");
  await wait(100);
  assert.deepEqual(writes, ["a".repeat(20), "aaaaa", "b"]);
});

test("a goodbye overtakes what waits to be written", async (t) => {
  const { pipe, give, wait, writes } = await connected(t);
  give("a".repeat(200));
  pipe.silence();
  await wait(100);
  assert.match(writes.join(""), /^a{20}:B \d+\n:H 1 \d+\n:B \d+\n$/);
});

test("without its socket it greets the pulser for the longest holdover, and no longer", async (t) => {
  const { pipe, sockets, wait, writes } = await connected(t);
  sockets[0].onclose();
  await wait(200_000);
  assert.deepEqual([pipe.state, [...new Set(writes)], writes.length], ["lost", [":H 1 9576946\n"], 61]);
});

test("a lost radio link is dialled again, and a pulser that was removed is let go for good", async (t) => {
  const rig = await connected(t);
  rig.device.dispatchEvent(new Event("gattserverdisconnected"));
  await rig.wait(2000);
  assert.deepEqual([rig.pipe.state, rig.dials, rig.sockets.length], ["lost", 2, 2]);
  rig.say({ type: "bye", code: "removed" });
  await rig.wait(60_000);
  assert.deepEqual([rig.pipe.state, rig.dials, rig.sockets.length, rig.linked], ["gone", 2, 2, false]);
});

test("a pulser that refuses this browser is asked again, but not for ever", async (t) => {
  const rig = await connected(t);
  for (let tries = 0; tries < 60; tries++) {
    rig.say({ type: "bye", code: "forbidden" });
    await rig.wait(2500);
  }
  assert.deepEqual([rig.pipe.state, rig.pipe.closed, rig.dials, rig.linked], ["stranger", true, 50, false]);
});
