import assert from "node:assert/strict";
import { test } from "node:test";
import { kindsOf, onlooker, overrides, playing, speedRange } from "./looks.js";

const device = (id, more) => ({
  id,
  kind: "page",
  admitted: true,
  connected: true,
  zones: ["left", "right"],
  outputs: [],
  plays: null,
  look: { scene: { visual: "dot" }, asking: false },
  ...more,
});

test("the range of Vary keeps within the speeds that can be played", () => {
  assert.deepEqual(speedRange(1, 20, null), { from: 0.8, to: 1.2 });
  assert.deepEqual(speedRange(2, 50, null), { from: 1, to: 2 });
  assert.deepEqual(speedRange(0.25, 50, null), { from: 0.25, to: 0.375 });
  assert.deepEqual(speedRange(1, 50, 1.1), { from: 0.5, to: 1.1 });
  assert.deepEqual(speedRange(1, 50, 0.9), { from: 0.5, to: 1 });
});

test("only a screen that says it shows a picture is previewed", () => {
  const others = [
    device("old", { look: null }),
    device("lost", { connected: false }),
    device("sideless", { zones: [] }),
    device("dark", { look: { scene: { visual: "off" } } }),
    device("asked", { look: { scene: { visual: "dot" }, asking: true } }),
  ];
  assert.equal(onlooker({ devices: others }), undefined);
  assert.equal(onlooker({ devices: [device("here", { kind: "local" }), ...others, device("phone")] }).id, "phone");
});

test("a device's kinds are as told, or else as played", () => {
  assert.deepEqual(kindsOf(device("d", { outputs: ["rumble", "bar"] })), ["touch", "light"]);
  assert.deepEqual(kindsOf(device("d", { outputs: ["sound"], look: { asking: true } })), ["sound", "light"]);
  assert.deepEqual(kindsOf(device("d", { outputs: ["sound"], plays: [] })), []);
});

test("what plays is named as the page has it", () => {
  const look = { scene: { sound: "music", visual: "bar" } };
  assert.deepEqual(playing(device("d", { outputs: ["rumble", "sound", "bar"], look })), [
    "rumble",
    "sound.music",
    "bar",
  ]);
  assert.deepEqual(playing(device("says dot for a bar", { outputs: ["dot"], look })), ["bar"]);
  assert.deepEqual(playing(device("old", { outputs: ["sound", "dot"], look: null })), ["sound", "dot"]);
});

test("a scene is overridden by a choice that changes what a device plays, and by no other", () => {
  const scene = { touch: "off", sound: "chime", visual: "auto" };
  const overridden = (more, look, members) => {
    const usual = { scene: { touch: "off" }, declined: [], ceiling: 100, music: false };
    return overrides(
      device("d", { status: "ready", look: { ...usual, ...look }, ...more }),
      { ...scene, ...members },
      2,
    );
  };
  assert.equal(overridden(), false);
  assert.equal(overridden({ plays: ["sound", "light"] }), false);
  assert.equal(overridden({ zones: ["left"] }, { declined: ["light", "touch"] }), false);
  assert.equal(overridden({ zones: [], plays: [] }), false);
  assert.equal(overridden({}, { ceiling: 50 }, { sound: "off" }), false);

  assert.equal(overridden({ plays: ["light"] }), true);
  assert.equal(overridden({ plays: ["touch", "sound", "light"] }), true);
  assert.equal(overridden({}, { declined: ["light"] }), true);
  assert.equal(overridden({}, { ceiling: 99 }), true);
  assert.equal(overridden({}, {}, { sound: "music" }), true);
  assert.equal(overridden({ look: null }), true);
});
