import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { format, resolveConfig } from "prettier";
import { describe, expect, test } from "vitest";
import { addAcceptedPair } from "../../src/config/accept";
import { Config, ConfigFinder } from "../../src/config/config";
import { configJsonSchema } from "../../src/config/schema";
import { temporaryFolder } from "../support/folders";

test("the published schema is the validator's (`vitest --update` writes it again)", async () => {
  const path = join(__dirname, "../../schemas/scopediff.config.schema.json");
  const options = { ...(await resolveConfig(path)), filepath: path };
  await expect(await format(JSON.stringify(configJsonSchema(), undefined, 2), options)).toMatchFileSnapshot(path);
});

test.each([
  ['{\n  "ignore": ["a" "b"]\n}', "c:2:18: a comma is missing before this."],
  ["{ “ignore”: [] }", "c:1:3: this is not JSON; names and text go in straight double quotes."],
  ['{ "ignore": [', "c:1:14: a closing bracket is missing."],
  ["[]", "c:1:1: The configuration must be an object in {braces}."],
  ["null", "c:1:1: The configuration must be an object in {braces}."],
  [
    '{ "ignores": [] }',
    'c:1:3: "ignores" is not a setting. Use "version", "accept", "severity", "syntaxes", "ignore" or "packages".',
  ],
  ['{ "ignore": "dist" }', 'c:1:3: "ignore" must be a list in [brackets].'],
  ['{ "ignore": [],\r\n  "ignore": [] }', 'c:2:3: "ignore" is set twice. Merge the two.'],
  ['{ "accept": [\n{ "vscode": "a" }] }', 'c:2:1: "accept[0].sublime" is missing.'],
  ['{ "accept": [{ "vscode": "a", "sublim": "b" }] }', 'c:1:31: "accept[0].sublim" is not a setting. Use "language",'],
  ['{ "severity": { "lexical": "warn" } }', '"severity.lexical" must be "error", "warning", "info", "hint" or "off".'],
  ['{ "syntaxes": { "c": "" } }', 'c:1:17: "syntaxes.c" must not be empty.'],
  ['{ "later": 1, "version": 2 }', "c:1:15: This file has format version 2, and this Scopediff reads version 1."],
  ['{ "accept": [{ "vscode": "", "sublime": "b" }] }', 'c:1:16: "accept[0].vscode" must not be empty.'],
  ...[" ", "a,", ", a", "a,,b", "a |", "a & ()", "a -", ".", "(a, ) b"].map((selector) => [
    `{ "accept": [{ "vscode": "a",\n"sublime": "${selector}" }] }`,
    'c:2:1: "accept[0].sublime" has an empty part, which matches every scope.',
  ]),
  ['{ "accept": [{ "vscode": "a) b", "sublime": "b" }] }', '"accept[0].vscode" has a parenthesis with no partner.'],
  ["[".repeat(200_000), "c is nested too deeply to read."],
])("a fault is located and explained: %#", async (text, message) => {
  await expect(Config.parse(text, "c")).rejects.toMatchObject({
    code: "bad-config",
    message: expect.stringContaining(message),
  });
});

test.each(["", "// nothing yet", '{ /* why */ "ignore": ["a",], }'])("%j is valid", async (text) => {
  await expect(Config.parse(text, "c")).resolves.toBeInstanceOf(Config);
});

test.each(["a", "- a", "a.b-c d, (e | f) - g", "source.c++ & string"])("the selector %j is valid", async (vscode) => {
  const { values } = await Config.parse(JSON.stringify({ accept: [{ vscode, sublime: "a" }] }), "c");
  expect(values.accept).toEqual([{ vscode, sublime: "a" }]);
});

test("a pair that names a file holds only there", async () => {
  const accept = [undefined, "src/a.c", "./src\\a.c", "b.c"].map((file) => ({ file, vscode: "a", sublime: "b" }));
  const config = await Config.parse(JSON.stringify({ accept }), resolve("project/c"));
  expect(config.acceptedIn("project/src/a.c")).toEqual(accept.slice(0, 3));
  expect(config.acceptedIn(undefined)).toEqual(accept.slice(0, 1));
});

test.each([
  ["project/vendor/a.js", true],
  ["project/src/vendor/deep/a.js", true],
  ["project/a.min.js", true],
  ["project/keep.min.js", false],
  ["project/top.js", true],
  ["project/src/top.js", false],
  ["elsewhere/a.min.js", false],
])("whether %s is ignored: %s", async (path, ignored) => {
  const text = '{ "ignore": ["vendor/", "*.min.js", "!keep.min.js", "/top.js"] }';
  expect((await Config.parse(text, resolve("project/c"))).ignores(resolve(path))).toBe(ignored);
});

test("the nearest file governs, and its syntax files are found from its own folder", async () => {
  const root = temporaryFolder({
    "scopediff.config.json": '{ "ignore": ["outer"] }',
    "inner/scopediff.config.json": '{ "syntaxes": { "a": "own/A.sublime-syntax", "b": "B.sublime-syntax" } }',
    "inner/own/A.sublime-syntax": "",
  });
  const finder = new ConfigFinder(undefined, (path) => readFileSync(path, "utf8"));
  expect((await finder.configFor(join(root, "other")))?.values).toEqual({ ignore: ["outer"] });
  const inner = await finder.configFor(join(root, "inner/own"));
  expect(inner?.values.ignore).toBeUndefined();
  expect(inner?.syntaxes).toEqual({ a: join(root, "inner/own/A.sublime-syntax"), b: "B.sublime-syntax" });
});

describe("accepting a pair", () => {
  const pair = { language: "c", vscode: "string", sublime: "comment" };
  const NEW = '{ "language": "c", "vscode": "string", "sublime": "comment" }';
  const OLD = '{ "vscode": "a", "sublime": "b" }';
  const cases = [
    { name: "no file", before: "", after: `{\n  "version": 1,\n  "accept": [\n    ${NEW}\n  ]\n}\n` },
    { name: "an empty object", before: "{}\n", after: `{\n  "accept": [\n    ${NEW}\n  ]\n}\n` },
    {
      name: "tabs, CRLF and a comment",
      before: '{\r\n\t"ignore": ["a",   "b"] // mine, all mine\r\n}',
      after: `{\r\n\t"ignore": ["a",   "b"], // mine, all mine\r\n\t"accept": [\r\n\t\t${NEW}\r\n\t]\r\n}`,
    },
    {
      name: "an empty list",
      before: '{\n    "accept": []\n}',
      after: `{\n    "accept": [\n        ${NEW}\n    ]\n}`,
    },
    {
      name: "trailing commas",
      before: `{\n  "accept": [\n    ${OLD}, // old\n  ],\n}`,
      after: `{\n  "accept": [\n    ${OLD}, // old\n    ${NEW},\n  ],\n}`,
    },
    { name: "a pair that is there", before: `{ "accept": [${NEW}] }`, after: `{ "accept": [${NEW}] }` },
  ];

  test.each(cases)("$name", async ({ before, after }) => {
    expect(await addAcceptedPair(before, "c", pair)).toBe(after);
  });

  test("leaves a broken file to its owner", async () => {
    await expect(addAcceptedPair('{ "accept": 1 }', "c", pair)).rejects.toMatchObject({ code: "bad-config" });
  });

  test("gives a valid file that keeps every comment, whatever the layout", async () => {
    const gap = fc.constantFrom("", " ", "\n", "\r\n\t", " /* ,] */ ", " // ,}\n");
    const tokens = fc.constantFrom(
      [],
      ["{", "}"],
      ["{", '"ignore"', ":", "[", "]", ",", "}"],
      ["{", '"accept"', ":", "[", "]", "}"],
      ["{", '"accept"', ":", "[", OLD, "]", "}"],
      ["{", '"accept"', ":", "[", OLD, ",", "]", ",", '"version"', ":", "1", "}"],
    );
    const gaps = fc.array(gap, { minLength: 13, maxLength: 13 });
    const property = fc.asyncProperty(tokens, gaps, fc.string(), async (parts, spacing, reason) => {
      const pair = { vscode: "a", sublime: "new", reason };
      const before = ["", ...parts].map((part, index) => part + spacing[index]).join("");
      const after = await addAcceptedPair(before, "c", pair);
      expect((await Config.parse(after, "c")).values.accept?.at(-1)).toEqual(pair);
      expect(after.match(/\/\* ,] \*\/|\/\/ ,}/g)).toEqual(before.match(/\/\* ,] \*\/|\/\/ ,}/g));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
