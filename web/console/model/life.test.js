import assert from "node:assert/strict";
import { test } from "node:test";
import { Life } from "./life.js";

test("listeners and timers end with their life", (t) => {
  t.mock.timers.enable({ apis: ["setInterval"] });
  const [life, target, heard] = [new Life(), new EventTarget(), []];
  life.listen(target, "press", () => heard.push("press"), { capture: true });
  life.every(10, () => heard.push("tick"));
  for (const then of [() => life.end(), () => {}]) {
    target.dispatchEvent(new Event("press"));
    t.mock.timers.tick(10);
    then();
  }
  assert.deepEqual(heard, ["press", "tick"]);
});

test("each ending is called once, the newest first, and a child's with its parent's", () => {
  const [parent, ended] = [new Life(), []];
  parent.atEnd(() => ended.push("parent"));
  const [early, late] = [parent.child(), parent.child()];
  early.atEnd(() => ended.push("early"));
  late.atEnd(() => ended.push("late") && late.end());
  early.end();
  assert.equal(parent.over, false);
  parent.end();
  parent.end();
  assert.deepEqual(ended, ["early", "late", "parent"]);
});

test("what is started after the end does not outlast it", () => {
  const life = new Life();
  life.end();
  assert.equal(life.child().over, true);
});
