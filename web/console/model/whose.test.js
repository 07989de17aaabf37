import assert from "node:assert/strict";
import test from "node:test";
import { proposePerson } from "./whose.js";

const clients = Object.entries({ z: "Zoë Q.", j1: "J.S.", j2: "JS", a: "Ana", none: "" }).map(([id, name]) => ({
  id,
  name,
}));
const ana = (connected) => [{ room: "a", devices: [{ admitted: true, connected }] }];

test("one press admits only somebody new, or the one client of that name who is not here yet", () => {
  for (const [page, members, want] of [
    [{ person: " Bo  B " }, [], { name: "Bo B" }],
    [{ person: "zoe q" }, [], { room: "z" }],
    [{ person: "j s" }, [], { doubt: "several" }],
    [{ person: "" }, [], { doubt: "unnamed" }],
    [{ person: "?" }, [], { name: "?" }],
    [{ person: "ANA" }, ana(false), { room: "a" }],
    [{ person: "ANA" }, ana(true), { room: "a", doubt: "present" }],
    [{ person: "Zoë Q.", suggested: "a" }, ana(false), { room: "a" }],
  ]) {
    assert.deepEqual(proposePerson(page, clients, members), want, page.person);
  }
});
