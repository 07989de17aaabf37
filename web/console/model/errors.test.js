import assert from "node:assert/strict";
import test from "node:test";
import en from "../../shared/text/console.en.js";
import { screenText } from "../../shared/text.js";
import { inWords } from "./errors.js";

async function textIn(language) {
  const text = screenText({ en, page: "console", languages: ["en", "de"] });
  assert.ok(await text.load(language));
  return text;
}

const full = { message: "no space left on device", key: "system.full" };
const unsaved = { message: "cannot save …", key: "file.unsaved", args: ["/a: {2} left", full] };

test("an error is put into words with its inner errors, and a path stays as it is", async () => {
  assert.equal(
    inWords(unsaved, await textIn("de")),
    "/a: {2} left lässt sich nicht speichern: kein Speicherplatz mehr frei",
  );
  assert.equal(inWords(unsaved, await textIn("en")), "cannot save …");
});

test("a zone's name is translated, and a device that is called like one is not", async () => {
  const de = await textIn("de");
  assert.equal(inWords({ message: "", key: "list.zones", args: ["left", "right"] }, de), "Links und Rechts");
  assert.equal(inWords({ message: "", key: "list.names", args: ["left", "right"] }, de), "left und right");
  assert.match(inWords({ message: "", key: "gate.earlierNotSilent", args: [2.5] }, de), /2,5 s/);
});

test("what has no key, or one from a later release, stays in English", async () => {
  const de = await textIn("de");
  for (const key of [undefined, "later.release"]) assert.equal(inWords({ message: "as sent", key }, de), "as sent");
});
