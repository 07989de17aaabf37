import assert from "node:assert/strict";
import test from "node:test";
import { Fingers } from "./slide.js";

/** Moves a finger in twenty steps, and returns how often it slid. */
function slides(fingers, id, [right, down], ms, from = 0) {
  const point = (i) => ({ x: 200 + (right * i) / 20, y: 400 + (down * i) / 20, at: from + (ms * i) / 20 });
  fingers.land(id, { ...point(0), at: 0 });
  return Array.from({ length: 20 }, (_, i) => fingers.move(id, point(i + 1), 360)).filter(Boolean).length;
}

test("a long slide counts once, in any direction, beside a resting palm and after a long rest", () => {
  const fingers = new Fingers();
  fingers.land(9, { x: 10, y: 700, at: 0 });
  assert.equal(slides(fingers, 1, [0, -390], 200), 1);
  assert.equal(slides(fingers, 2, [-160, 0], 1400), 1);
  assert.equal(slides(fingers, 3, [130, 130], 500, 60_000), 1);
});

test("a hand that shifts, creeps or rubs makes no slide", () => {
  const fingers = new Fingers();
  assert.equal(slides(fingers, 1, [80, 100], 100), 0);
  assert.equal(slides(fingers, 2, [0, 400], 10_000), 0);
  fingers.land(3, { x: 100, y: 100, at: 0 });
  for (let i = 1; i < 100; i++)
    assert.equal(fingers.move(3, { x: 100, y: 100 + (i % 2) * 100, at: i * 50 }, 360), false);
});

test("three taps count only if they are quick, on the target, and alone on the screen", () => {
  const thrice = ({ lasts = 80, every = 300, onTarget = true, palm = false }) => {
    const fingers = new Fingers();
    if (palm) fingers.land(9, { x: 10, y: 700, at: 0 });
    return [0, 1, 2].map((i) => {
      fingers.land(i, { x: 300, y: 30, at: i * every });
      return fingers.lift(i, { x: 300, y: 30, at: i * every + lasts }, onTarget);
    });
  };
  assert.deepEqual(thrice({}), [false, false, true]);
  for (const spoilt of [{ lasts: 400, every: 500 }, { every: 1000 }, { onTarget: false }, { palm: true }]) {
    assert.deepEqual(thrice(spoilt), [false, false, false]);
  }
});
