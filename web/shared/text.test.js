import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import test from "node:test";
import { runInNewContext } from "node:vm";
import { LANGUAGES, screenText } from "./text.js";

const web = new URL("../", import.meta.url);
const read = (path) => readFileSync(new URL(path, web), "utf8");
const filesIn = (folder) =>
  readdirSync(new URL(folder, web), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(`${folder}${entry.name}/`) : [folder + entry.name],
  );
const wordsOf = async (page, language) => (await import(`./text/${page}.${language}.js`)).default;

const COUNTS = [0.5, 1.5, ...Array(200).keys()];
const placeholders = (text) => [...new Set(text.match(/\{\w+\}/g))].sort();

/** Returns what is wrong with one message, beside its English. */
function faultsOfMessage(message, english, language) {
  const wanted = placeholders(english.other ?? english);
  if (typeof english !== "string" && typeof message === "string") return ["has no plural forms"];
  const differs = (text, spare) => `${placeholders(text + spare)}` !== `${placeholders(wanted.join("") + spare)}`;
  if (typeof message === "string") {
    if (!message !== !english) return ["is empty in one language only"];
    return differs(message, "") ? [`should have the placeholders [${wanted}]`] : [];
  }
  if (typeof english === "string" && !wanted.includes("{count}")) return ["has plural forms and no count"];
  const rules = new Intl.PluralRules(language);
  const { pluralCategories } = rules.resolvedOptions();
  return [...new Set([...pluralCategories, ...Object.keys(message)])].flatMap((form) => {
    const counts = COUNTS.filter((count) => rules.select(count) === form);
    if (!pluralCategories.includes(form)) return [`has the unknown form ${form}`];
    if (!message[form]) return counts.length > 0 || form === "other" ? [`lacks the form ${form}`] : [];
    // A form for one number alone may spell that number out.
    const spare = counts.length === 1 ? "{count}" : "";
    return differs(message[form], spare) ? [`should have the placeholders [${wanted}] in the form ${form}`] : [];
  });
}

const faultsOf = (words, en, language) =>
  Object.keys({ ...en, ...words }).flatMap((key) => {
    if (key.startsWith("error.")) return []; // their English is the server's, whose tests check them
    if (!(key in words)) return [`${key} is missing`];
    if (!(key in en)) return [`${key} is not in English`];
    return faultsOfMessage(words[key], en[key], language).map((fault) => `${key} ${fault}`);
  });

/** Returns the keys that a source file names and English lacks. Of a key that is put together, the start is checked. */
function unknownKeys(source, en) {
  const found = (pattern) => [...source.matchAll(pattern)].flatMap((match) => match.slice(1));
  const whole = [
    /(?:\bt\(\s*|data-(?:text|label)=)"([^"]+)"/g,
    /\bt\([^(),]*(?:\(\))?[^(),]*\? "([^"]+)" : "([^"]+)"/g,
  ].flatMap(found);
  const starts = [/\bt\(\s*`([\w.]+)\$/g, /\bnamed\("(\w+)"/g].flatMap(found);
  const keys = Object.keys(en);
  return [...whole.filter((key) => !(key in en)), ...starts.filter((s) => !keys.some((key) => key.startsWith(s)))];
}

test("each language of each page has the English keys and placeholders, and its own plural forms", async () => {
  for (const file of filesIn("shared/text/")) {
    const [, page, language] = file.match(/([\w-]+)\.(\w+)\.js$/);
    assert.ok(language in LANGUAGES, `${file} is in no known language`);
    if (page === "console-errors") continue;
    const faults = faultsOf(await wordsOf(page, language), await wordsOf(page, "en"), language);
    assert.deepEqual(faults, [], `${file}:\n${faults.join("\n")}`);
  }
});

test("each key that a page's code names is in its English", async () => {
  for (const page of ["device", "console"]) {
    const en = await wordsOf(page, "en");
    for (const file of filesIn(`${page}/`).filter((name) => /(?<!\.test)\.(js|html)$/.test(name))) {
      const unknown = unknownKeys(read(file), en);
      assert.deepEqual(unknown, [], `${file} names ${unknown}`);
    }
  }
});

/** Returns the keys that no source names, whole or as a template that begins or ends with a fixed part. */
function staleKeys(source, en) {
  const templates = [...source.matchAll(/`((?:[\w.]|\$\{[^}]*\})+)`/g)]
    .map(([, template]) => template.split(/\$\{[^}]*\}/))
    .filter((parts) => parts.length > 1 && /\w/.test(parts.join("")) && parts.join("").includes("."))
    .map((parts) => new RegExp(`^${parts.map((part) => part.replaceAll(".", "\\.")).join(".+")}$`));
  return Object.keys(en).filter((key) => !source.includes(`"${key}"`) && !templates.some((each) => each.test(key)));
}

test("the console's code names each of its keys", async () => {
  const source = filesIn("console/")
    .filter((name) => /(?<!\.test)\.js$/.test(name))
    .map(read)
    .join("\n");
  assert.deepEqual(staleKeys(source, await wordsOf("console", "en")), []);
});

test("those checks find each kind of fault", () => {
  const en = { gone: "a", hello: "Hi {name}", sets: { one: "One set", other: "{count} sets" } };
  const uk = { extra: "b", hello: "Hi {nome}", sets: { one: "One", few: "{count}", two: "2", other: "{count}" } };
  assert.deepEqual(faultsOf(uk, en, "uk").sort(), [
    "extra is not in English",
    "gone is missing",
    "hello should have the placeholders [{name}]",
    "sets has the unknown form two",
    "sets lacks the form many",
    "sets should have the placeholders [{count}] in the form one",
  ]);
  const source = `t("hello"); t("a"); t(on() ? "gone" : "b"); <p data-label="c"> named("d", x); t(\`e.\${x}\`)`;
  assert.deepEqual(unknownKeys(source, en).sort(), ["a", "b", "c", "d", "e."]);
  assert.deepEqual(staleKeys(source, { hello: "", "e.x": "", "f.x": "" }), ["f.x"]);
});

test("the device page has every language, even when it cannot start", () => {
  const page = { addEventListener() {} };
  runInNewContext(read("device/unstarted.js"), page);
  for (const language of Object.keys(LANGUAGES)) {
    assert.ok(filesIn("shared/text/").includes(`shared/text/device.${language}.js`), language);
    assert.equal(page.UNSTARTED[language]?.filter(Boolean).length, 2, language);
  }
});

const deviceText = async () =>
  screenText({ en: await wordsOf("device", "en"), page: "device", languages: Object.keys(LANGUAGES) });

test("the reader gets the first of their languages that the page has, with its plurals and numbers", async () => {
  const text = await deviceText();
  assert.equal(text.best([undefined, "pl", "PT_br", "de"]), "pt");
  assert.equal(text.best(["pl", "constructor", "../x"]), "en");
  await text.load("uk");
  assert.deepEqual(
    [21, 3, 5, 1.5].map((count) => text.t("controllers", { count }).replace("Під’єднано ", "")),
    ["21 геймпад.", "3 геймпади.", "5 геймпадів.", "1,5 геймпада."],
  );
});

test("the language that was asked for last counts, and one that cannot be fetched changes nothing", async () => {
  const text = await deviceText();
  await Promise.all([text.load("de"), text.load("en")]);
  assert.equal(text.t("stop"), "Stop");
  await text.load("de");
  assert.equal(await text.load("xx"), false);
  assert.deepEqual([text.language, text.t("stop")], ["de", "Stopp"]);
});
