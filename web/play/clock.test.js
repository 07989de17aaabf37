import assert from "node:assert/strict";
import test from "node:test";
import { clockStep } from "./clock.js";
import { pretend } from "./pretend.test.js";

test("the step that is declared covers a coarse clock, and ignores an interruption", () => {
  for (const step of [0.1, 1, 16]) {
    pretend();
    let reads = 0;
    performance.now = () => step * Math.floor(reads++ / 100) + (reads > 150 ? 40 : 0);
    assert.ok(Math.abs(clockStep() - 2 * step) < 1e-9, `a step of ${step} ms`);
  }
});
