import assert from "node:assert/strict";
import test from "node:test";
import { nudge, QUANTITIES, read } from "./quantities.js";

const { hz, duty, passes, seconds, session_minutes } = QUANTITIES;

test("numbers are read as people type them", () => {
  for (const [text, quantity, want] of [
    ["1,5", hz, 1.5],
    [" 1.5 Hz ", hz, 1.5],
    ["1,5HZ", hz, 1.5],
    [",5", hz, 0.5],
    ["１．５", hz, 1.5],
    ["\u200f١٫٥", hz, 1.5],
    ["1。5", hz, 1.5],
    ["۲۴", passes, 24],
    ["२४", passes, 24],
    ["2 s", hz, 0.5],
    ["500ms", hz, 2],
    ["25%", duty, 25],
    ["25\u00a0%", duty, 25],
    ["24,0", passes, 24],
    ["1,5 min", seconds, 90],
    ["1.5 h", session_minutes, 90],
  ]) {
    assert.equal(read(text, quantity), want, text);
  }
});

test("what is ambiguous, unknown or out of range is refused", () => {
  for (const [text, quantity] of [
    ["", hz],
    ["fast", hz],
    ["2⁴", passes],
    ["2.01", hz],
    ["-1", hz],
    ["0 s", hz],
    ["1.5.2", hz],
    ["1e0", hz],
    ["1 %", hz],
    ["1,000", passes],
    ["2 4", passes],
    ["2.5", passes],
    ["0.25", duty],
  ]) {
    assert.equal(read(text, quantity), null, text);
  }
});

test("no text of up to four characters is read as a value outside the limits", () => {
  const alphabet = ["", ..."019.,- s%e"];
  const pairs = alphabet.flatMap((a) => alphabet.map((b) => a + b));
  for (const text of pairs.flatMap((a) => pairs.map((b) => a + b))) {
    for (const quantity of Object.values(QUANTITIES)) {
      const value = read(text, quantity);
      assert.ok(value === null || (value >= quantity.min && value <= quantity.max), text);
    }
  }
});

test("nudging lands on round values and stops at the limits", () => {
  assert.equal(nudge(0.25, 1, hz), 0.3);
  assert.equal(nudge(0.3, -1, hz), 0.25);
  assert.equal(nudge(0.7, 1, hz), 0.8);
  assert.equal(nudge(1.15, -1, hz), 1.1);
  assert.equal(nudge(2, 1, hz), 2);
});
