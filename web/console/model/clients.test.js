import assert from "node:assert/strict";
import { test } from "node:test";
import { clientToOpen, findClients, twinsAmong, withLabel } from "./clients.js";

const clients = ["R.J.S.", "J. S. 10", "Zoë", "", "J. S. 2", "J.S.", "?"].map((name, i) => ({
  id: `r${i}`,
  name,
  waiting: name === "Zoë" ? 1 : 0,
}));
const found = (typed) => findClients(clients, typed, "en").map(({ name }) => name);

test("a label is found without its stops, capitals and accents, the closest first", () => {
  assert.deepEqual(found("js"), ["J.S.", "J. S. 2", "J. S. 10", "R.J.S."]);
  assert.deepEqual(found(" ZOE"), ["Zoë"]);
  assert.deepEqual(found("?"), ["?"]);
  assert.equal(found("")[0], "Zoë", "whoever waits comes first");
});

test("a label is taken in any letter case and either form of an accent", () => {
  assert.equal(withLabel(clients, " zoe\u0308 ").id, "r2");
  assert.equal(withLabel(clients, "Zoe"), undefined);
  assert.equal(withLabel(clients, ""), undefined);
});

test("the console opens no client's history unasked, unless their session is under way", () => {
  assert.equal(clientToOpen(clients, "r5").id, "r5");
  assert.equal(clientToOpen(clients, "deleted").name, "");
  assert.equal(clientToOpen([...clients, { id: "busy", name: "A", in_session: true }], null).id, "busy");
});

test("twins are those whose labels differ only in capitals, stops and accents", () => {
  const more = ["js", "", "!"].map((name) => ({ id: `new ${name}`, name }));
  const twins = [...twinsAmong([...clients, ...more])].map(([id, twin]) => [id, twin.id]);
  assert.deepEqual(Object.fromEntries(twins), { r5: "new js", "new js": "r5" });
});

test("a label is found from a keyboard that lacks its letters, and as a word processor copied it", () => {
  const names = {
    lukasz: "Łukasz",
    soren: "Søren",
    isik: "Işık",
    irem: "İrem",
    strauss: "Strauß",
    "o'neil": "O’Neil",
    ΝΙΚΟΣ: "Νίκος",
  };
  const people = Object.values(names).map((name) => ({ id: name, name }));
  for (const [typed, name] of Object.entries(names))
    assert.deepEqual(findClients(people, typed, "en"), [{ id: name, name }]);
  assert.equal(withLabel(people, "\u200eSø\u00adren\u200b\u00a0").id, "Søren");
});
