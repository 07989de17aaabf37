import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { Refusal } from "./api.js";
import { Draft } from "./draft.js";

let now = 0;
performance.now = () => now;
beforeEach(() => {
  const items = new Map();
  globalThis.window = { sessionStorage: { getItem: (k) => items.get(k), setItem: (k, v) => items.set(k, v) } };
});

/** A room that holds drafts, or gives the answer or refusal that a test has set. */
function pretendRoom(state) {
  const room = {
    state: { id: "r", visit: "v1", session: { record: "A" }, recording: true, filed: [], vault: {}, ...state },
    connected: true,
    calls: [],
    watch: (_, draw) => (room.redraw = draw),
    async call(method, route, body) {
      room.calls.push({ method, key: route.split("/").pop(), ...body });
      if (room.refusal) throw new Refusal({ code: room.refusal });
      return room.answer ?? { saved: body?.save, record: room.state.session?.record ?? "" };
    },
    async wait(ms = 5000) {
      now += ms;
      room.redraw();
      await new Promise(setImmediate);
      return room.calls.splice(0);
    },
  };
  return room;
}

test("a draft is sent as it is typed, under one key, and the next has another", async () => {
  const room = pretendRoom();
  const draft = new Draft(room);
  await room.wait();
  for (const note of ["c", "ca", "calm "]) draft.edit({ note });
  const [held, ...more] = await room.wait();
  assert.deepEqual([held.note, held.record, held.visit, held.save, more], ["calm", "A", "v1", false, []]);
  assert.equal(await draft.save(), true);
  assert.deepEqual([room.calls.pop().key, draft.outcome, draft.entered], [held.key, "saved", false]);
  draft.edit({ sud: 0 });
  assert.notEqual((await room.wait())[0].key, held.key);
});

test("one begun before the session belongs to it, and keeps to it through an outage and a reload", async () => {
  let room = pretendRoom({ session: null });
  new Draft(room).edit({ sud: 3 });
  await room.wait();
  room.state.session = { record: "A" };
  await room.wait();
  room = pretendRoom({ visit: "v2", session: { record: "B" } });
  room.answer = { saved: true, record: "A" };
  const draft = new Draft(room);
  assert.equal((await room.wait())[0].record, "A");
  assert.deepEqual([draft.outcome, draft.entered], ["filed", false]);
});

test("words that go on after it was filed correct that entry, and do not begin the next client's", async () => {
  const room = pretendRoom();
  const draft = new Draft(room);
  draft.edit({ note: "felt" });
  const [{ key }] = await room.wait(500);
  Object.assign(room.state, { session: null, visit: "v2", filed: [key] });
  room.answer = { saved: true, record: "A" };
  await room.wait(500);
  draft.edit({ note: "felt lighter" });
  const [sent] = await room.wait(500);
  assert.deepEqual([sent.key, sent.record, sent.note], [key, "A", "felt lighter"]);
  await room.wait();
  assert.deepEqual([draft.outcome, draft.entered], ["filed", false]);
});

test("a save whose answer is lost is found to have worked", async () => {
  const room = pretendRoom();
  const draft = new Draft(room);
  draft.edit({ voc: 6 });
  room.refusal = "unreachable";
  assert.equal(await draft.save(), false);
  [room.refusal, room.answer] = ["", { saved: true, record: "A" }];
  assert.equal(new Set((await room.wait()).map(({ key }) => key)).size, 1);
  assert.equal(draft.outcome, "saved");
});

test("one that is cleared during an outage is discarded afterwards, even after a reload", async () => {
  let room = pretendRoom();
  const draft = new Draft(room);
  draft.edit({ sud: 9 });
  const [{ key }] = await room.wait();
  room.connected = false;
  draft.clear();
  room = pretendRoom();
  new Draft(room);
  assert.deepEqual(await room.wait(), [{ method: "DELETE", key }]);
});

test("one that is refused stays, and is not sent again until that can help", async () => {
  for (const [refusal, outcome] of [
    ["stale", "stale"],
    ["recording_off", "off"],
  ]) {
    const room = pretendRoom({ id: refusal, session: null, recording: refusal === "stale" });
    const draft = new Draft(room);
    draft.edit({ sud: 2 });
    room.refusal = refusal;
    await room.wait();
    assert.deepEqual([draft.outcome, draft.words.sud, await room.wait()], [outcome, 2, []]);
  }
});

test("one begun just after End session keeps to that session through an outage, unless it is for the next", async () => {
  const room = pretendRoom({ session: null, last_session: { record: "A", joinable: true } });
  const draft = new Draft(room);
  room.connected = false;
  draft.edit({ sud: 1 });
  Object.assign(room.state, { session: { record: "B" }, last_session: null });
  [room.connected, room.answer] = [true, { saved: false, record: "A" }];
  const [held] = await room.wait();
  assert.deepEqual([held.record, held.new_session, draft.choice], ["A", false, "ended"]);
  draft.bringHere();
  const [discarded, moved] = await room.wait();
  assert.deepEqual([discarded, moved.record, moved.sud], [{ method: "DELETE", key: held.key }, "B", 1]);
});
