import assert from "node:assert/strict";
import test from "node:test";
import { hostSecret, recallKey, rememberKey } from "./pipe-memory.js";

// These are frozen samples: what a browser holds in these forms must open in every later release.
const VERSION_1 = {
  "antiphase.buzzers.host.v1": '{"host":"00112233445566778899aabbccddeeff"}',
  "antiphase.buzzers.places.v1": '{"q0Zr1w8tS2m3aFh5c7XbPg==":"r1.K7M2Q9X4"}',
};

function storing(items) {
  const area = { getItem: (name) => items[name] ?? null, setItem: (name, value) => (items[name] = value) };
  globalThis.window = { localStorage: area, sessionStorage: area };
}

test("what version 1 stored still opens, and another pulser's key leaves it alone", () => {
  storing({ ...VERSION_1 });
  rememberKey("other", "r1.OTHER");
  assert.equal(hostSecret(), "00112233445566778899aabbccddeeff");
  assert.deepEqual(["q0Zr1w8tS2m3aFh5c7XbPg==", "other", "new"].map(recallKey), ["r1.K7M2Q9X4", "r1.OTHER", ""]);
});

test("a missing or damaged secret gives way to a new one, which is kept", () => {
  const made = [undefined, "{", '{"host":7}', '{"host":"short"}'].map((stored) => {
    storing({ "antiphase.buzzers.host.v1": stored });
    const secret = hostSecret();
    assert.match(secret, /^[0-9a-f]{32}$/);
    assert.equal(hostSecret(), secret);
    return secret;
  });
  assert.equal(new Set(made).size, made.length);
});
