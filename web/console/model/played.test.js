import assert from "node:assert/strict";
import test from "node:test";
import { Blinks, extendedTo, faultOf, tally, tooSlow, whyAway } from "./played.js";

globalThis.navigator ??= { languages: ["en"] }; // Node has it from version 21
const { causeText } = await import("../words.js");

const setWith = (played, more) => ({
  planned: { left: 10, right: 10 },
  played,
  shortened: {},
  unreported: [],
  causes: [],
  ended: "completed",
  ...more,
});

test("a pass counts once every side that reports has played it", () => {
  assert.equal(tally(setWith({ left: 10, right: 3 })).passes, 3);
  assert.equal(tally(setWith({ left: 10, right: 0 }, { unreported: ["right"] })).passes, 10);
  assert.equal(tally(setWith({ left: 0, right: 0 }, { unreported: ["left", "right"] })).passes, null);
  assert.equal(tally(setWith({ left: 10, right: 0 }), { intensity: 50, balance: -100 }).passes, 10);
  assert.equal(tally(setWith({ left: 0, right: 0 }), { intensity: 0, balance: 0 }).passes, 0);
});

test("pulses are missing from a stopped set only if there is a cause", () => {
  const played = { left: 10, right: 9 };
  assert.equal(tally(setWith(played)).missing, true);
  assert.equal(tally(setWith(played, { ended: "stopped" })).missing, false);
  assert.equal(tally(setWith(played, { ended: "stopped", causes: ["late"] })).missing, true);
});

test("a lamp never lights more often than pulses were reported", () => {
  const blinks = new Blinks();
  const lights = (set, counts) => counts.map((played, pass) => Number(blinks.lit(set, 2 * pass, played)));
  assert.deepEqual(lights(1, [0, 1, 2, 2, 2, 5, 5, 5]), [0, 1, 1, 0, 0, 1, 1, 0]);
  assert.equal(blinks.lit(1, 14, 6), false, "it does not come on in the middle of a turn");
  assert.deepEqual(lights(2, [0, 1, 1]), [0, 1, 0]);
});

test("the fault that is named is the one that can be put right", () => {
  const of = (kind, faults, lacks = []) => faultOf({ kind, faults, lacks });
  assert.equal(of("page", ["one_motor", "sound_blocked"]), "sound_blocked");
  assert.equal(of("page", ["one_motor"]), "one_motor");
  assert.equal(of("page", [], ["left"]), "turned_off");
  assert.equal(of("local", ["sound_blocked"]), "");
  assert.equal(of("local", ["sound_blocked"], ["left"]), "sound_blocked");
});

test("a link is too slow when Start is refused, or the speed is over a step beyond its limit", () => {
  const slow = (hz, max_hz, blocked = null) =>
    tooSlow({ settings: { hz }, max_hz, blocked, slow_devices: ["a"], devices: [{ id: "a" }, { id: "b" }] }).length;
  assert.deepEqual([slow(0.5, 0.4), slow(0.45, 0.4), slow(2, null), slow(1, null, { code: "too_slow" })], [1, 0, 0, 1]);
});

test("every cause has words of its own, and one from a later version has the general ones", () => {
  const causes = `late link hidden asleep turned_off vibration_refused one_motor controller_lost sound_blocked
    sound_clock dot_unseen output_fault muted silent other`.split(/\s+/);
  for (const kind of ["page", "local", "unit"]) {
    assert.equal(new Set(causes.map((cause) => causeText(cause, kind))).size, causes.length);
    assert.equal(causeText("gremlins", kind), causeText("other", kind));
  }
});

test("a set counts as extended only beyond the pass in which its time ends", () => {
  const timed = (ms) => ({ total_passes: 9, elapsed_ms: 2000, remaining_ms: ms - 2000, share_ms: 2000 });
  assert.equal(extendedTo({ set: timed(32_000), settings: { passes: 0, seconds: 29, zones: 2 } }), 0);
  assert.equal(extendedTo({ set: timed(40_000), settings: { passes: 0, seconds: 29, zones: 2 } }), 40);
  assert.equal(extendedTo({ set: timed(36_000), settings: { passes: 9 } }), 0);
  assert.equal(extendedTo({ set: timed(36_000), settings: { passes: 3 } }), 9);
});

test("the connection is blamed only when nothing else explains why a device is away", () => {
  const why = (device, state = "open") => whyAway({ status: "lost", ...device }, { state });
  assert.equal(why({ closed: true, remote: true }, "failed"), "closed");
  assert.equal(why({ remote: true }, "connecting"), "tunnel");
  assert.equal(why({ status: "needs_tap" }), "needs_tap");
  assert.deepEqual([why({ remote: true }), why({}, "failed"), why({ status: "ready" })], ["lost", "lost", ""]);
});
