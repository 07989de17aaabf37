import assert from "node:assert/strict";
import test from "node:test";
import { setImmediate as settled } from "node:timers/promises";
import { pretend } from "../play/pretend.test.js";
import { Awake } from "./awake.js";

/** Gives the pretended phone a wake lock, and returns the locks that it grants. */
function grantLocks() {
  const locks = [];
  const request = async () => {
    const lock = Object.assign(new EventTarget(), { released: false });
    lock.release = () => {
      lock.released = true;
      lock.dispatchEvent(new Event("release"));
    };
    locks.push(lock);
    return lock;
  };
  navigator.wakeLock = { request };
  return locks;
}

test("the lock is taken again when the page is visible again, and given up when it is not wanted", async () => {
  const world = pretend();
  const locks = grantLocks();
  const awake = new Awake(() => {});
  awake.want(true);
  await settled();
  world.setHidden(true);
  locks[0].release();
  world.setHidden(false);
  await settled();
  assert.deepEqual([awake.refused, locks.length, locks[1].released], [false, 2, false]);
  awake.want(false);
  assert.ok(locks[1].released);
});

test("the user is told when there is no lock, when it is refused, and when the system takes it back", async () => {
  pretend();
  assert.ok(new Awake(() => {}).refused);

  navigator.wakeLock = { request: () => Promise.reject(new Error("battery saver")) };
  const denied = new Awake(() => {});
  denied.want(true);
  await settled();
  assert.ok(denied.refused);

  const locks = grantLocks();
  const taken = new Awake(() => {});
  taken.want(true);
  await settled();
  locks[0].release();
  assert.ok(taken.refused);
});

test("a lock that throws counts as refused, and is asked for again at a tap", async () => {
  const fail = () => {
    throw new Error("not allowed");
  };
  for (const broken of [{ value: undefined }, { value: { request: fail } }, { get: fail }]) {
    const world = pretend();
    Object.defineProperty(navigator, "wakeLock", { ...broken, configurable: true });
    const awake = new Awake(() => {});
    awake.want(true);
    await settled();
    assert.ok(awake.refused);
    delete navigator.wakeLock;
    const locks = grantLocks();
    world.page.dispatchEvent(new Event("click"));
    await settled();
    assert.deepEqual([awake.refused, locks.length], [false, 1]);
    locks[0].release = fail;
    awake.want(false);
    await settled();
  }
});
