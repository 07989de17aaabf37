import assert from "node:assert/strict";
import test from "node:test";
import { cueAt, phone, pretend } from "./pretend.test.js";

const entries = (p) => p.sent("pulses").flatMap(({ pulses }) => pulses);
/** Each reported pulse in a few words. */
const told = (p) => entries(p).map((e) => [e.id, e.result, e.outputs, e.cause].filter(Boolean).join(" "));
const reported = (p) => ["outputs", "lacks", "faults"].map((name) => p.sent("report").at(-1)[name].join());
const holdBoth = (p) => p.say({ type: "status", admitted: true, zones: ["left", "right"], zone_count: 2 });
const pass = (n, on) => [cueAt(2 * n, on), cueAt(2 * n + 1, on + 250, { zone: "right" })];
const settle = () => new Promise(setImmediate);

/** Returns a maker of controllers, which note each pulse as their index and the motors that turn. */
const controllers =
  (felt) =>
  (index, id = "Xbox") => {
    const playEffect = async (_, { strongMagnitude: strong, weakMagnitude: weak, duration }) => {
      if (duration > 0) felt.push(`${index}${strong ? "s" : ""}${weak ? "w" : ""}`);
      return "complete";
    };
    return { id, index, connected: true, vibrationActuator: { playEffect } };
  };

test("each pulse is reported once, as it ends, and test pulses never", () => {
  const p = phone({ sound: "tone" });
  assert.equal(p.sent("hello")[0].reports, true);
  const cues = [cueAt(0, 1200), cueAt(2, 1700, { intensity: 0 })];
  p.give(cues);
  p.runUntil(1299);
  assert.deepEqual(told(p), []);
  p.runUntil(1300);
  assert.deepEqual(told(p), ["set.0 given vibration,sound"]);
  p.give(cues);
  p.runUntil(2000);
  p.give([cueAt(0, 2200, { id: "test.0" })], { test: true });
  p.runUntil(3000);
  assert.deepEqual(told(p).slice(1), ["set.2 missed muted"]);
});

test("a late page loses a little, a fifth or all of a pulse, unless its sound was scheduled", () => {
  const play = (options) => {
    const p = phone(options);
    p.give([cueAt(0, 1200), cueAt(2, 1700), cueAt(4, 2200)]);
    for (const [from, to] of [
      [1190, 1215],
      [1690, 1725],
      [2190, 2400],
    ]) {
      p.runUntil(from);
      p.now = to;
      p.runUntil(to);
    }
    return told(p);
  };
  assert.deepEqual(play({}), ["set.0 given vibration", "set.2 short vibration late", "set.4 missed late"]);
  assert.deepEqual(play({ sound: "tone" }).slice(1), ["set.2 given sound", "set.4 given sound"]);
});

test("a pulse that a stop cuts is given, before the ack or after the stop, and later ones are not reported", () => {
  for (const [stop, order] of [
    [(p) => p.give([]), "pulses,ack"],
    [(p) => p.player.stop(), "stop,pulses"],
  ]) {
    const p = phone();
    p.give([cueAt(0, 1200), cueAt(2, 1700)]);
    p.runUntil(1210);
    const { sent } = p.sockets[0];
    sent.length = 0;
    stop(p);
    p.runUntil(3000);
    assert.equal(sent.map(({ type }) => type).join(), order);
    assert.deepEqual(told(p), ["set.0 given vibration"]);
  }
});

test("a pulse that a change cuts is short", () => {
  const p = phone();
  p.give([cueAt(0, 1200), cueAt(2, 1700)]);
  p.runUntil(1710);
  p.give([cueAt(0, 1200)]);
  assert.equal(told(p)[1], "set.2 short vibration late");
});

test("a cue that comes too late for all of the trim is played whole with less", () => {
  const p = phone({ trim: 180 });
  const cues = [cueAt(0, 1100, { opens: 900 }), cueAt(2, 2100, { opens: 1900 })];
  p.give(cues);
  p.runUntil(1080);
  p.give(cues);
  p.runUntil(3000);
  assert.deepEqual(p.pulses().flat(), [1060, 100, 1920, 100]);
});

test("a hidden page, one with nothing switched on and one whose motor refuses each say why", () => {
  const spoilers = {
    hidden: (p, on) => p.setHidden(on),
    turned_off: (p, on) => p.player.configure({ vibration: !on }),
    vibration_refused: (p, on) => Object.assign(p, { refusing: on }),
  };
  for (const [cause, spoil] of Object.entries(spoilers)) {
    const p = phone();
    p.give([cueAt(0, 1200), cueAt(2, 1700)]);
    spoil(p, true);
    p.runUntil(1500);
    assert.deepEqual(reported(p), ["", "left", cause === "turned_off" ? "" : cause]);
    spoil(p, false);
    p.runUntil(2000);
    assert.deepEqual(reported(p), ["vibration", "", ""]);
    assert.deepEqual(told(p), [`set.0 missed ${cause}`, "set.2 given vibration"]);
  }
});

test("a motor that refuses is found out between sets, without a buzz", () => {
  const p = phone();
  p.refusing = true;
  p.runUntil(2300);
  assert.deepEqual(reported(p), ["", "left", "vibration_refused"]);
  p.refusing = false;
  p.runUntil(3600);
  assert.deepEqual([reported(p), p.pulses()], [["vibration", "", ""], []]);
});

test("pulses that fell due in a sleep are missed, but not those that the room lists again", () => {
  const p = phone();
  p.give([cueAt(0, 1500), cueAt(2, 2000)]);
  p.slept = 60_000;
  p.runUntil(1300);
  assert.deepEqual(told(p), ["set.0 missed asleep", "set.2 missed asleep"]);
  const q = phone();
  q.say({ type: "status", admitted: true, zones: ["left"], zone_count: 2, running: true });
  q.give([cueAt(0, 1500), cueAt(2, 2000)]);
  q.slept = 60_000;
  q.runUntil(1600);
  q.give([cueAt(2, 2000)], { clock: 1 });
  q.runUntil(3000);
  assert.deepEqual(told(q), ["set.0 missed asleep", "set.2 given vibration"]);
});

test("one motor never gives both sides", () => {
  const felt = [];
  const p = phone();
  p.pads = [controllers(felt)(0, "Joy-Con (L) (STANDARD GAMEPAD Vendor: 057e Product: 2006)")];
  holdBoth(p);
  assert.deepEqual(reported(p), ["", "left,right", "one_motor"]);
  p.give([...pass(0, 1200), ...pass(1, 1700)]);
  p.runUntil(1600);
  p.player.configure({ sound: "tone" });
  p.runUntil(3000);
  assert.deepEqual(reported(p), ["sound", "", "one_motor"]);
  assert.deepEqual([felt, p.pulses()], [[], []]);
  assert.deepEqual(told(p).slice(1, 3), ["set.1 missed one_motor", "set.2 given sound"]);
});

test("controllers keep their sides as they leave and come back, until the user gives up on one", () => {
  const felt = [];
  const pad = controllers(felt);
  const p = phone({ vibration: false });
  holdBoth(p);
  let n = 0;
  const play = (...pads) => {
    p.pads = pads;
    p.give(pass(n++, p.now + 100));
    p.runUntil(p.now + 600);
    return [felt.splice(0).join(), ...reported(p)].join(" ").trim();
  };
  assert.equal(play(pad(0), pad(1)), "0s,1w rumble");
  assert.equal(play(null, pad(1)), "1w rumble left controller_lost");
  assert.deepEqual(told(p).slice(2), ["set.2 missed controller_lost", "set.3 given rumble"]);
  assert.equal(play(null, pad(1), pad(2)), "2s,1w rumble");
  assert.equal(play(), "left,right controller_lost");
  assert.equal(play(pad(0), pad(1)), "0s,1w rumble");
  p.pads = [null, pad(1)];
  p.player.configure({ rumble: true });
  assert.equal(play(null, pad(1)), "1s,1w rumble");
  assert.equal(play(pad(0, "Joy-Con L+R")), "0s,0w rumble");
  assert.equal(play(pad(0, "Joy-Con (R)")), "0sw rumble left controller_lost");
});

test("left and right differ on a controller that is listed twice, and two that are told apart use both motors", () => {
  const felt = [];
  const p = phone({ vibration: false });
  p.pads = [controllers(felt)(0, "Wireless Controller"), controllers(felt)(1, "Xbox 360 Controller")];
  holdBoth(p);
  let n = 0;
  const play = (...pressed) => {
    for (const pad of p.pads) pad.buttons = [{ pressed: pressed.includes(pad.index) }];
    p.runUntil(p.now + 600);
    p.give(pass(n++, p.now + 100));
    p.runUntil(p.now + 600);
    return felt.splice(0).join();
  };
  assert.equal(play(0, 1), "0s,1w");
  assert.equal(play(0), "0s,1w"); // the second entry may pass no buttons on
  assert.equal(play(1), "0sw,1sw");
});

test("a controller that rejects its call has not played", async () => {
  const p = phone({ vibration: false });
  p.pads = [controllers([])(0)];
  p.runUntil(1300);
  await settle();
  p.pads[0].vibrationActuator.playEffect = () => Promise.reject(new Error("not supported"));
  p.give([cueAt(0, 1500)]);
  p.runUntil(1510);
  await settle();
  p.runUntil(1700);
  assert.deepEqual([told(p), reported(p)], [["set.0 missed controller_lost"], ["", "left", "controller_lost"]]);
});

test("the dot is given by the frames that are drawn", () => {
  const p = phone({ vibration: false, visual: "dot" });
  p.give([cueAt(0, 1200), cueAt(2, 1700, { off: 2100, closes: 2100 }), cueAt(4, 3700)]);
  p.runUntil(1400);
  p.frame = 200;
  p.runUntil(2200);
  p.frame = 60_000;
  p.runUntil(4000);
  assert.deepEqual(told(p), ["set.0 given dot", "set.2 short dot late", "set.4 missed dot_unseen"]);
  assert.deepEqual(reported(p), ["", "left", "dot_unseen"]);
});

test("after a hello the set's last 1,024 pulses are sent again, within the limits of size and rate", () => {
  const p = phone({ sound: "tone", visual: "glow" });
  p.pads = [controllers([])(0)];
  const name = "3w5e11264sgsf-1z141z3";
  p.give([cueAt(0, 1100)]);
  p.runUntil(1300);
  for (let slot = 0; slot < 1030; slot++) {
    p.give([cueAt(0, p.now + 50, { id: `${name}.${1e6 + slot}` })], { until: p.now + 1000 });
    p.runUntil(p.now + 200);
  }
  p.sockets[0].onclose();
  p.greet();
  p.runUntil(p.now + 1000);
  assert.ok(p.sent("pulses").length < 50);
  p.runUntil(p.now + 5000);
  assert.deepEqual([entries(p).length, entries(p)[0].id, entries(p)[0].outputs.length], [1024, `${name}.1000006`, 4]);
  assert.ok(p.sent("pulses").every((message) => JSON.stringify(message).length <= 1024));
});

test("the room hears how early the page plays: its trim, and the latency of sound that is on", () => {
  const p = phone({ trim: 180 }, pretend({ latency: 150 }));
  const ahead = (changes) => {
    p.player.configure(changes);
    return p.sent("report").at(-1).ahead;
  };
  assert.deepEqual([{}, { sound: "tone" }, { trim: -100 }, { sound: "off" }].map(ahead), [180, 340, 160, 0]);
});

test("the trim of a cue that comes late leaves room for the latency of sound", () => {
  const p = phone({ trim: 180, sound: "tone", vibration: false }, pretend({ latency: 150 }));
  p.give([cueAt(0, 1250, { opens: 1000 })]);
  p.runUntil(1500);
  assert.deepEqual(told(p), ["set.0 given sound"]);
});

test("a page with only sound is not ready until its audio clock has been timed", () => {
  const p = phone({ sound: "tone", vibration: false });
  const ready = () => p.sent("report").at(-1).ready;
  p.runUntil(2000);
  assert.equal(ready(), false);
  p.runUntil(3000);
  assert.equal(ready(), true);
});

test("at a slow speed, a motor that begins to refuse is found out before its next pulse", () => {
  const p = phone();
  p.give([cueAt(0, 1200), cueAt(2, 5200)]);
  p.runUntil(1210);
  p.refusing = true;
  p.runUntil(1800);
  assert.deepEqual(reported(p), ["", "left", "vibration_refused"]);
});

test("a cue that a change of speed brings forward is not trimmed into the past", () => {
  const p = phone({ trim: 180 });
  p.give([cueAt(2, 2500, { opens: 2000, share: 500 })]);
  p.runUntil(1900);
  p.give([cueAt(2, 2000, { opens: 1800 })]);
  p.runUntil(2600);
  assert.deepEqual(
    p.pulses().map(([, length]) => length),
    [100],
  );
});

test("a pulse that is preempted is missed, unless this page cut or replaced it", async () => {
  const p = phone({ vibration: false });
  let failing = false;
  let finish;
  // As in Safari, where a failure is "preempted" too.
  const playEffect = (_, { duration }) => {
    finish?.("preempted");
    return failing
      ? Promise.resolve("preempted")
      : new Promise((resolve) => {
          finish = resolve;
          setTimeout(() => resolve("complete"), duration + 30);
        });
  };
  p.pads = [
    {
      id: "Xbox",
      index: 0,
      connected: true,
      vibrationActuator: { playEffect, reset: async () => finish("preempted") },
    },
  ];
  const runUntil = async (end) => {
    for (; p.now < end; await settle()) p.runUntil(p.now + 10);
  };
  p.give([cueAt(0, 1500), cueAt(2, 1610), cueAt(4, 2000)]);
  await runUntil(2050);
  p.give([]);
  await runUntil(2060);
  assert.deepEqual(told(p), ["set.0 given rumble", "set.2 given rumble", "set.4 given rumble"]);
  assert.deepEqual(reported(p), ["rumble", "", ""]);

  failing = true;
  p.give([cueAt(6, 2500), cueAt(8, 3000)]);
  await runUntil(3500);
  assert.deepEqual(told(p).slice(3), ["set.6 missed controller_lost", "set.8 missed controller_lost"]);
  assert.deepEqual(reported(p), ["", "left", "controller_lost"]);
});

test("each kind of light is reported by its own name", () => {
  for (const visual of ["dot", "bar", "glow"]) {
    const p = phone({ vibration: false, visual: "dot" });
    p.say({ type: "status", admitted: true, zones: ["left"], zone_count: 2, scene: { visual, sound: "off" } });
    p.give([cueAt(0, 2500)]);
    p.runUntil(3000);
    assert.deepEqual([told(p), reported(p)], [[`set.0 given ${visual}`], [visual, "", ""]]);
  }
});
