import assert from "node:assert/strict";
import { test } from "node:test";
import { cured } from "./refusals.js";

const WELL = { blocked: null, session: null, devices: [], notices: [], recording: true, rest_ms: 0 };

test("a refusal lasts as long as its cause, and no longer", () => {
  for (const [code, cause] of Object.entries({
    zone_empty: { blocked: { code: "zone_empty" } },
    not_silent: { blocked: { code: "not_silent" } },
    too_slow: { running: true },
    session_over: { session: { over: true } },
    set_running: { running: true },
    not_ready: { devices: [{ admitted: true, status: "syncing" }] },
    recording_off: { recording: false },
    record_open: { session: {} },
    held: { notices: [{ holds: true }] },
    resting: { rest_ms: 300 },
  })) {
    assert.equal(cured(code, { state: { ...WELL, ...cause }, running: cause.running }), false, code);
    assert.equal(cured(code, { state: WELL, running: false }), true, code);
  }
});

test("one whose cause the state does not show stays to be read", () => {
  for (const code of ["unreachable", "stale", "not_saved", ""]) assert.equal(cured(code, { state: WELL }), false);
});
