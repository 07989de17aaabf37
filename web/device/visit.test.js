import assert from "node:assert/strict";
import test from "node:test";
import { DEFAULTS } from "../play/options.js";
import { Player } from "../play/player.js";
import { pretend } from "../play/pretend.test.js";
import { Visit } from "./visit.js";

const MINUTE = 60_000;
const ALL = { warned: true, hear: false, ceiling: 40 };
const REFUSALS = { ...ALL, warned: false };
const NOTHING = { warned: false, hear: true, ceiling: 100 };

/** Opens a tab. It may share a browser with an earlier one, or be that one reloaded, some ms later. */
function open({ beside, reloading, later = 0, code = "CODE" } = {}) {
  const before = reloading ?? beside;
  const world = pretend({ browser: before?.browser });
  world.slept = (before ? before.now + before.slept : 0) + later;
  for (const entry of reloading?.stored ?? []) world.stored.set(...entry);
  const visit = new Visit(code, {}, () => {});
  new Player({ join: { code, visit }, name: "Tablet", stage: world.stage }).connect();
  world.runUntil(world.now);
  world.sockets[0].onopen();
  const { window } = globalThis;
  return Object.assign(world, {
    visit,
    held: () => ({ warned: visit.warned, hear: visit.choices.hear, ceiling: visit.choices.ceiling }),
    /** Gives the room's answer to the hello, and returns what the tab then holds. */
    answer(...messages) {
      globalThis.window = window;
      for (const message of [...messages, { type: "status", admitted: true, zones: [], zone_count: 2 }])
        world.say(message);
      return world.held();
    },
  });
}

const named = (id, forget = "") => ({ type: "visit", id, forget });

/** Returns a tab whose client made their choices while they waited, and was then admitted. */
function chosen() {
  const tab = open();
  tab.answer();
  tab.visit.choose({ ...DEFAULTS, hear: false, ceiling: 40 }, true);
  assert.deepEqual(tab.answer(named("one")), ALL);
  return tab;
}

test("a reload keeps all, but the consent counts only once the room has had its say", () => {
  for (const [says, held] of [
    [[], ALL],
    [[named("", "consent")], REFUSALS],
    [[named("two", "choices")], NOTHING],
    [[named("two", "later")], NOTHING],
  ]) {
    const tab = open({ reloading: chosen() });
    assert.equal(tab.sent("hello")[0].visit, "one");
    tab.say({ type: "welcome", version: 1, key: "KEY" });
    assert.deepEqual(tab.held(), REFUSALS);
    assert.deepEqual(tab.answer(...says), held);
    assert.deepEqual(open({ reloading: tab }).answer(), held);
    assert.deepEqual(open({ beside: tab }).answer(), { ...held, warned: false });
  }
});

test("another link, and the end of the session, leave nothing to come back to", () => {
  const other = open({ reloading: chosen(), code: "OTHER" });
  assert.deepEqual([other.sent("hello")[0].visit, other.answer()], ["", NOTHING]);
  assert.deepEqual(open({ reloading: other }).answer(), NOTHING);

  const ended = chosen();
  ended.say({ type: "bye", code: "removed", ended: true });
  assert.deepEqual([ended.held(), open({ beside: ended }).answer()], [NOTHING, NOTHING]);
});

test("an hour out of touch ends the visit, and an hour in touch does not", () => {
  assert.deepEqual(open({ reloading: chosen(), later: 59 * MINUTE }).answer(), ALL);
  assert.deepEqual(open({ reloading: chosen(), later: 61 * MINUTE }).answer(), NOTHING);
  const tab = chosen();
  for (let i = 0; i < 3; i++) {
    tab.slept += 40 * MINUTE;
    assert.deepEqual(tab.answer(), ALL);
  }
  assert.deepEqual(open({ beside: tab }).answer(), REFUSALS);
  const asleep = chosen();
  asleep.slept += 61 * MINUTE;
  assert.deepEqual([asleep.answer(), open({ beside: asleep }).answer()], [NOTHING, NOTHING]);
});

test("a forgotten tab does not undo what was chosen in a later one", () => {
  const old = open();
  old.answer(named("one"));
  const { visit } = open({ beside: old });
  visit.choose({ ...DEFAULTS, hear: false, ceiling: 40 });
  old.visit.rename("two", "consent");
  assert.deepEqual(open({ beside: old }).answer(), REFUSALS);
});

test("a damaged visit is a new one", () => {
  const stored = chosen().browser.get("antiphase.visit.v3");
  for (const junk of [
    "{",
    "null",
    stored.replace('"one"', "7"),
    stored.replace("one", "x".repeat(65)),
    stored.replace(/"at":\d+/, '"at":{}'),
  ]) {
    const tab = open({ beside: { browser: new Map([["antiphase.visit.v3", junk]]), now: 0, slept: 0 } });
    assert.deepEqual([tab.sent("hello")[0].visit, tab.answer()], ["", NOTHING], junk);
  }
});
