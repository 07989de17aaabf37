// A browser that lacks a feature, or refuses it, loses only what needs it.

import assert from "node:assert/strict";
import test from "node:test";
import { phone, pretend } from "./pretend.test.js";
import { canStore } from "./storage.js";

function refuse() {
  throw new Error("not allowed");
}

const NO_AUDIO = { absent: () => delete globalThis.AudioContext, refused: () => (globalThis.AudioContext = refuse) };

for (const [how, takeAway] of Object.entries(NO_AUDIO)) {
  /** Returns a device without a motor, whose user has accepted light. */
  const silent = (options) => {
    const world = pretend({ userAgent: "iPhone Firefox/130" });
    const { AudioContext } = globalThis;
    takeAway();
    const p = phone({ sound: "auto", visual: "auto", ...options }, world);
    p.runUntil(2000);
    p.said = () => {
      const { ready, outputs, lacks, faults, look } = p.sent("report").at(-1);
      return [ready, `${outputs}`, `${lacks}`, `${faults}`, look.scene.sound];
    };
    return Object.assign(p, { AudioContext });
  };

  test(`with Web Audio ${how}, both sides get the dot and one side the glow`, () => {
    const p = silent();
    assert.deepEqual(p.said(), [true, "glow", "", "sound_missing", "off"]);
    p.say({ type: "status", admitted: true, zones: ["left", "right"], zone_count: 2 });
    p.runUntil(3000);
    assert.deepEqual(p.said(), [true, "dot", "", "sound_missing", "off"]);
  });

  test(`with Web Audio ${how}, the fault is named only while sound is wanted`, () => {
    assert.deepEqual(silent({ sound: "off", visual: "dot" }).said(), [true, "dot", "", "", "off"]);
    assert.deepEqual(silent({ hear: false, visual: "dot" }).said(), [true, "dot", "", "", "off"]);
    assert.deepEqual(silent({ visual: "off" }).said(), [true, "", "left", "sound_missing", "off"]);
  });

  test(`with Web Audio ${how}, the next tap asks for it again`, () => {
    const p = silent();
    globalThis.AudioContext = p.AudioContext;
    p.player.unlock();
    p.runUntil(4000);
    assert.deepEqual(p.said(), [true, "sound", "", "", "tone"]);
  });
}

test("storage is known to work only if it keeps what it is given", () => {
  const { browser } = pretend();
  assert.deepEqual([canStore("localStorage"), browser.size], [true, 0]);
  const working = window.localStorage;
  for (const broken of [null, { ...working, setItem: refuse }, { ...working, setItem() {} }]) {
    window.localStorage = broken;
    assert.deepEqual([canStore("localStorage"), canStore("sessionStorage")], [false, true]);
  }
});
