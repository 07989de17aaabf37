import assert from "node:assert/strict";
import test from "node:test";
import { cueAt, phone, pretend } from "./pretend.test.js";

test("each cue is one call with its length, and a refreshed list plays none twice", () => {
  const p = phone();
  const cues = [cueAt(0, 1200), cueAt(2, 1700)];
  p.give(cues);
  p.runUntil(1250);
  p.give(cues);
  p.runUntil(3000);
  assert.deepEqual(p.pulses(), [
    [1200, 100],
    [1700, 100],
  ]);
});

test("a late start shortens a pulse and never moves its end, and one with nothing left is skipped", () => {
  const p = phone();
  p.give([cueAt(0, 1200), cueAt(2, 1700)]);
  p.now = 1260;
  p.runUntil(1600);
  p.now = 1797;
  p.runUntil(3000);
  assert.deepEqual(p.pulses(), [[1260, 40]]);
});

test("a call that was held up on its way to the motor is made again, with the length that is left", () => {
  const p = phone();
  const { vibrate } = navigator;
  navigator.vibrate = (length) => {
    if (p.pulses().length === 0) p.now += 70;
    return vibrate(length);
  };
  p.give([cueAt(0, 1200)]);
  p.runUntil(2000);
  assert.deepEqual(p.pulses().at(-1), [1270, 30]);
});

test("an empty list silences the motor before it is acknowledged", () => {
  const p = phone();
  p.give([cueAt(0, 1200), cueAt(2, 1700)]);
  p.runUntil(1250);
  let atAck;
  p.sockets[0].send = (text) => {
    if (JSON.parse(text).type === "ack") atAck = p.buzzes.at(-1);
  };
  p.give([]);
  p.runUntil(3000);
  assert.deepEqual(atAck, [1250, 0]);
  assert.equal(p.pulses().length, 1);
});

test("no trim carries a pulse out of its window or past the lease", () => {
  // At the window's very edge the timer rounds up, and the pulse is a millisecond shorter.
  const moved = [
    [-300, 1550, 100],
    [-20, 1520, 100],
    [20, 1480, 100],
    [300, 1451, 99],
  ];
  for (const [trim, ...want] of moved) {
    const p = phone({ trim });
    p.give([cueAt(0, 1500), cueAt(2, 2000)], { until: 2100 });
    p.runUntil(3000);
    const [first, [last, lastLength]] = p.pulses();
    assert.deepEqual(first, want, `trim ${trim}`);
    assert.ok(last + lastLength <= 2100, `trim ${trim}`);
  }
});

test("a stop acts here first, outlasts a reconnection and a reload, and that set never resumes", () => {
  const p = phone();
  const cues = [cueAt(0, 1200), cueAt(2, 1700), cueAt(4, 2200)];
  p.give(cues);
  p.runUntil(1250);
  p.sockets[0].onclose();
  p.player.stop();
  assert.deepEqual(p.buzzes.at(-1), [1250, 0]);
  const stored = new Map(p.stored);
  p.greet();
  assert.deepEqual(p.sent("stop"), [{ type: "stop", n: 1 }]);
  p.give(cues);
  p.runUntil(2000);
  p.say({ type: "stopped", n: 1 });
  p.give(cues);
  p.runUntil(3000);
  assert.equal(p.pulses().length, 1);

  const reloaded = pretend();
  for (const entry of stored) reloaded.stored.set(...entry);
  assert.equal(phone({}, reloaded).sent("stop").length, 1);
});

test("until the room confirms a stop, no list plays: not a test pulse, and not a set that this page never saw", () => {
  const p = phone();
  p.player.stop();
  p.give([cueAt(0, 1200)]);
  p.runUntil(1500);
  p.give([cueAt(0, 1700, { id: "test.0" })], { test: true });
  p.runUntil(2000);
  assert.deepEqual(p.pulses(), []);
  assert.equal(p.sent("ack").length, 2);
  p.say({ type: "stopped", n: 1 });
  p.give([cueAt(0, 2200, { id: "next.0" })]);
  p.runUntil(3000);
  assert.deepEqual(p.pulses(), [[2200, 100]]);
});

test("a set elsewhere in the room ends the user's own trial, and allows no other", () => {
  const p = phone();
  p.player.preview("left", "right");
  p.runUntil(1400);
  p.say({ type: "status", admitted: true, zones: [], zone_count: 2, running: true });
  p.runUntil(4000);
  p.player.preview("left");
  p.runUntil(6000);
  assert.equal(p.pulses().length, 1);
  assert.deepEqual([p.player.state.running, p.player.state.playing], [true, false]);
});

test("a new tab offers the newest four keys that other tabs were given for its link", () => {
  const browser = new Map();
  for (let i = 1; i <= 30; i++) phone({}, pretend({ browser }), `K${i}`);
  const [{ key, earlier }] = phone({}, pretend({ browser })).sent("hello");
  assert.deepEqual({ key, earlier }, { key: "", earlier: ["K30", "K29", "K28", "K27"] });
  const stored = browser.get("antiphase.keys.v1");
  assert.equal(JSON.parse(stored).tabs.length, 12);
  assert.doesNotMatch(stored, /CODE/);
});

test("a closed tab's unconfirmed stop is delivered by the tab that takes its place, if that is soon", () => {
  const stopsSent = ({ later = 0, key = "KEY", confirmed = false }) => {
    const closed = phone();
    closed.player.stop();
    if (confirmed) closed.say({ type: "stopped", n: 1 });
    const world = Object.assign(pretend({ browser: closed.browser }), { slept: later });
    return phone({}, world, key).sent("stop").length;
  };
  assert.equal(stopsSent({ later: 60_000 }), 1);
  assert.equal(stopsSent({ later: 180_000 }), 0);
  assert.equal(stopsSent({ key: "ANOTHER" }), 0);
  assert.equal(stopsSent({ confirmed: true }), 0);
});

test("keys stored by version 1 are offered again, and damaged ones are not", () => {
  const tab = (stored) => phone({}, pretend({ browser: new Map([["antiphase.keys.v1", stored]]) }), "OLD");
  const p = tab('{"tabs":[{"link":"other","key":"ELSEWHERE"},{"link":"f4iz1w","key":"OLD","stoppedAt":500}]}');
  assert.deepEqual(p.sent("hello")[0].earlier, ["OLD"]);
  assert.equal(p.sent("stop").length, 1);
  for (const junk of ["{", "null", '{"tabs":7}', '{"tabs":[null,{"link":"f4iz1w","key":7}]}']) {
    assert.deepEqual(tab(junk).sent("hello")[0].earlier, [], junk);
  }
});

test("a place stored by version 1 is offered again", () => {
  const world = pretend();
  world.stored.set("antiphase.place.v1", '{"code":"CODE","key":"OLD","zones":["right"],"stopping":false}');
  const [{ key, zones }] = phone({}, world).sent("hello");
  assert.deepEqual({ key, zones }, { key: "OLD", zones: ["right"] });
});

test("after a sleep the old cues are dropped, and so is a list in the old clock", () => {
  const p = phone();
  p.give([cueAt(0, 1200)]);
  p.slept = 60_000;
  p.runUntil(1500);
  assert.deepEqual(p.sent("woke"), [{ type: "woke", clock: 1 }]);
  p.give([cueAt(2, 1700)]);
  p.runUntil(2000);
  p.give([cueAt(4, 2200)], { clock: 1 });
  p.runUntil(3000);
  assert.deepEqual(p.pulses(), [[2200, 100]]);
});

test("a dead socket is given up without a promise of silence, and dialled ever more slowly", () => {
  const p = phone();
  p.runUntil(8000);
  assert.deepEqual(p.sockets[0].closed, [4000, ""]);
  for (let i = 0; i < 5; i++) {
    p.sockets.at(-1).onclose();
    for (const count = p.sockets.length; p.sockets.length === count; ) p.runUntil(p.now + 100);
  }
  assert.deepEqual(
    p.sockets.map(({ dialledAt }) => dialledAt),
    [1000, 8000, 8500, 9500, 11500, 14500, 17500],
  );
});

test("a page that is left falls silent and says so", () => {
  const p = phone();
  p.give([cueAt(0, 1200)]);
  p.runUntil(1250);
  p.page.dispatchEvent(new Event("pagehide"));
  assert.deepEqual(p.buzzes.at(-1), [1250, 0]);
  assert.deepEqual(p.sockets[0].closed, [1000, "silent"]);
});

test("an idle room's empty list does not cut short the user's own trial, but their stop does", () => {
  const p = phone();
  p.player.preview("left", "right");
  p.give([]);
  p.runUntil(1400);
  p.player.stop();
  p.runUntil(4000);
  assert.equal(p.pulses().length, 1);
});

test("Firefox, which claims to vibrate and does not, is not reported as vibrating", () => {
  assert.deepEqual(phone().player.state.outputs, ["vibration"]);
  assert.deepEqual(phone({}, pretend({ userAgent: "Android Mobile Firefox/130" })).player.state.outputs, []);
});

test("a controller without motors is not offered", () => {
  const p = phone();
  const pad = (id, vibrationActuator) => ({ id, connected: true, vibrationActuator });
  const playEffect = async () => {};
  p.pads = [
    null,
    pad("no actuator", null),
    pad("no effects", { playEffect, effects: [] }),
    pad("older browser", { playEffect }),
    pad("newer browser", { playEffect, effects: ["dual-rumble"] }),
  ];
  p.runUntil(1300);
  assert.deepEqual(p.player.state.controllers, ["older browser", "newer browser"]);
});

test("a tone is heard on time through headphones that lag", () => {
  const p = phone({ sound: "tone" }, pretend({ latency: 200 }));
  p.give([cueAt(0, 1500)]);
  assert.deepEqual(
    p.tones.map(({ on, off }) => [on, off]),
    [[1500, 1600]],
  );
});

test("an audio clock that claims to run but stands still is replaced", () => {
  const p = phone({ sound: "tone" });
  p.runUntil(1500);
  p.contexts[0].frozenAt = 1500;
  p.give([cueAt(0, 5000)]);
  p.runUntil(5200);
  assert.equal(p.contexts[0].state, "closed");
  assert.deepEqual(
    p.tones.filter(({ context }) => context === p.contexts[1]).map(({ on }) => on),
    [5000],
  );
});

test("every step of the volume limit lowers the gain, and a volume that is heard is never reported as 0", () => {
  for (const volume of [1, 35, 100]) {
    const p = phone();
    p.say({ type: "status", admitted: true, zones: ["left"], zone_count: 2, scene: { sound: "tone", volume } });
    for (let ceiling = 95; ceiling > 0; ceiling -= 5) {
      const before = p.gain;
      p.player.configure({ ceiling });
      const reported = p.sent("report").at(-1).look.scene.volume;
      assert.ok(p.gain > 0 && p.gain < 0.91 * before, `${ceiling} % of ${volume}`);
      assert.equal(reported, Math.max(Math.round((volume * ceiling) / 100), 1));
    }
  }
});
