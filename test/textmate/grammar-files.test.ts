import { utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/folders";
import { json, manifest, openFolder, readToy, scopesAt, toyExtension } from "./grammars";

const named = (path: string) => manifest({ grammars: [{ language: "toy", scopeName: "source.toy", path }] });

const JSON_GRAMMAR = `{ "scopeName": "source.toy", "patterns": [
  { "match": "b" },
  { "match": "<a", "name": "keyword.a" } ] }`;

const PLIST_GRAMMAR = `<?xml version="1.0"?><plist version="1.0"><dict><!-- <dict> -->
<key>scopeName</key><string>source.toy</string><key>patterns</key><array><dict><key>match</key><string>b</string></dict>
  <dict><key>match</key><string>&lt;a</string><key>name</key><string>keyword.a</string></dict>
</array></dict></plist>`;

const YAML_GRAMMAR = `{ scopeName: source.toy, variables: { a: "{{open}}a", open: "<" }, base: &base { name: keyword.a },
  patterns: [{ match: b },
  { match: "{{a}}", <<: *base }] }`;

test.each([
  ["toy.json", JSON_GRAMMAR],
  ["toy.tmLanguage", PLIST_GRAMMAR],
  ["toy.tmLanguage.yaml", YAML_GRAMMAR],
  ["crlf.json", `\uFEFF${JSON_GRAMMAR.replaceAll("\n", "\r\n")}`],
  ["utf-16.json", Buffer.from(`\uFEFF${JSON_GRAMMAR}`, "utf16le")],
])("%s is read, and its rules are located", async (path, content) => {
  const reading = await readToy({ "package.json": named(path), [path]: content }, "<a");
  expect(scopesAt(reading, 0, 0)).toBe("source.toy keyword.a");
  expect(reading.explain({ line: 0, column: 0 }).rule).toEqual({
    source: expect.stringContaining(path),
    position: { line: 2, column: 2 },
    name: "patterns[1]",
    pattern: "<a",
  });
});

describe("a grammar built from YAML", () => {
  const source = "scopeName: source.toy\npatterns:\n  - match: <a\n    name: keyword.new\n";
  const files = { "package.json": named("toy.json"), "toy.json": JSON_GRAMMAR, "src/toy.tmLanguage.yaml": source };
  const read = async (folder: string, overlays = {}) =>
    (await (await openFolder(folder, overlays)).load("toy")).tokenize(["<a"]);

  test("is read from the built file, as the editor reads it", async () => {
    expect(scopesAt(await read(temporaryFolder(files)), 0, 0)).toBe("source.toy keyword.a");
  });

  test("is read from a source that was saved later, with a note", async () => {
    const folder = temporaryFolder(files);
    utimesSync(join(folder, "toy.json"), 1000, 1000);
    const reading = await read(folder);
    expect(scopesAt(reading, 0, 0)).toBe("source.toy keyword.new");
    expect(reading.notes.map(({ code }) => code)).toEqual(["grammar-not-built"]);
    expect(reading.explain({ line: 0, column: 0 }).rule?.position).toEqual({ line: 2, column: 4 });
  });

  test("is read from its source, with no word of a stale file, if it was never built", async () => {
    const reading = await read(temporaryFolder({ "package.json": named("toy.json"), "toy.yaml": source }));
    expect(scopesAt(reading, 0, 0)).toBe("source.toy keyword.new");
    expect(reading.notes).toEqual([]);
  });

  test("is read from a source that matches text like a placeholder, but not from one with a placeholder for a scope", async () => {
    const literal = `${source}  - match: "{{else}}"\n    comment: not \${name}\n`;
    const built = json({ scopeName: "source.toy", patterns: [{ match: "{{else}}" }] });
    for (const others of [{}, { "toy.json": built }] as Record<string, string>[]) {
      const folder = temporaryFolder({ "package.json": named("toy.json"), "toy.yaml": literal, ...others });
      const later = Date.now() / 1000 + 60;
      utimesSync(join(folder, "toy.yaml"), later, later);
      expect(scopesAt(await read(folder), 0, 0)).toBe("source.toy keyword.new");
    }
    const template = { "package.json": named("toy.json"), "toy.yaml": source.replace("keyword.new", '"{{.key}}"') };
    await expect(read(temporaryFolder(template))).rejects.toThrow("run the build");
  });

  test("gets no note if only the source's time has changed", async () => {
    const built = json({ scopeName: "source.toy", patterns: [{ match: "<a", name: "keyword.new" }] });
    const folder = temporaryFolder({ ...files, "toy.json": built });
    utimesSync(join(folder, "toy.json"), 1000, 1000);
    expect((await read(folder)).notes).toEqual([]);
  });

  test("is read from a later source that names its schema", async () => {
    const folder = temporaryFolder({ ...files, "src/toy.tmLanguage.yaml": `$schema: a.json\n${source}` });
    utimesSync(join(folder, "toy.json"), 1000, 1000);
    expect(scopesAt(await read(folder), 0, 0)).toBe("source.toy keyword.new");
  });

  test.each(["src/toy.tmLanguage.yaml", "src/part.yaml", "build/toy.tmLanguage.ts"])(
    "asks for the build when %s has changed, which only a build script can read",
    async (edited) => {
      const folder = temporaryFolder({
        ...files,
        "src/toy.tmLanguage.yaml": `${source}repository:\n  $apply: [{ file: part.yaml }]`,
        "src/part.yaml": "",
        "build/toy.tmLanguage.ts": "",
      });
      const later = Date.now() / 1000 + 60;
      utimesSync(join(folder, edited), later, later);
      const reading = await read(folder);
      expect(scopesAt(reading, 0, 0)).toBe("source.toy keyword.a");
      expect(reading.notes).toEqual([
        { code: "grammar-not-built", message: expect.stringContaining(`${join(folder, edited)} has changed`) },
      ]);
    },
  );

  const rules = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`r${n}`, { match: "x" }]));
  test.each<[string, string, Record<string, string>]>([
    ["has no patterns", "src/toy.yaml", { "src/toy.yaml": "scopeName: source.toy" }],
    ["has markers for a script", "src/toy.yaml", { "src/toy.yaml": `${source}  - insertMore: ''\n` }],
    ["has a placeholder in a scope", "src/toy.yaml", { "src/toy.yaml": source.replace("keyword.new", '"{{.key}}"') }],
    ["has a placeholder in a pattern", "src/toy.yaml", { "src/toy.yaml": source.replace("<a", "<${letter}") }],
    [
      "has few of the rules",
      "src/toy.yaml",
      { "src/toy.yaml": source, "toy.json": json({ ...JSON.parse(JSON_GRAMMAR), repository: rules }) },
    ],
    ["shares rules", "src/_all.yml", { "src/toy.yaml": "scopeName: source.toy", "src/_all.yml": "patterns: []" }],
    [
      "is laid over another",
      "src/Base.YAML-tmLanguage",
      {
        "src/toy.yaml": "# See Base.YAML-tmLanguage\nscopeName: source.toy",
        "src/Base.YAML-tmLanguage": "scopeName: b",
      },
    ],
  ])("asks for the build if the source %s, and %s has changed", async (_, edited, sources) => {
    const folder = temporaryFolder({ "package.json": named("toy.json"), "toy.json": JSON_GRAMMAR, ...sources });
    const later = Date.now() / 1000 + 60;
    utimesSync(join(folder, edited), later, later);
    const reading = await read(folder);
    expect(scopesAt(reading, 0, 0)).toBe("source.toy keyword.a");
    expect(reading.notes).toMatchObject([{ message: expect.stringContaining(`${join(folder, edited)} has changed`) }]);
  });

  test.each([
    ["src/toy.tmLanguage.yaml", source.replace("new", "unsaved")],
    ["toy.json", JSON_GRAMMAR.replace("keyword.a", "keyword.unsaved")],
  ])("follows unsaved text in %s", async (path, text) => {
    const folder = temporaryFolder(files);
    expect(scopesAt(await read(folder, { [join(folder, path)]: text }), 0, 0)).toBe("source.toy keyword.unsaved");
  });
});

const toy = (rest: object) => json({ scopeName: "source.toy", ...rest });
const doubling = Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n");

test.each([
  ["a.json", '{\n  "scopeName": "source.toy",\n}', /a\.json:3:1: .*not JSON/],
  ["a.tmLanguage", "<plist>\n<dict><string>x</string>", /a\.tmLanguage:2:\d+: .*missing <key>/],
  ["a.yaml", "scopeName: x\npatterns: [", /a\.yaml:\d+:\d+: .*not YAML/],
  ["a.yaml", `scopeName: source.toy\na0: &a0 [x]\n${doubling}`, /expand without end/],
  ["a.yaml", "scopeName: source.toy\nvariables: { a: '{{a}}' }", /expand without end/],
  ["a.json", "[]", /no "scopeName"/],
  ["a.json", json({ scopeName: "source.other" }), /"source\.other", but it is contributed as "source\.toy"/],
  [
    "a.json",
    toy({ patterns: [{ match: "a" }, { match: "\\G(b" }] }),
    /a\.json:7:5: .*patterns\[1\].*"match" is invalid/,
  ],
  ["a.json", toy({ patterns: [{ begin: "(a)", end: "[\\1" }] }), /patterns\[0\].*"end" is invalid/],
  ["a.json", toy({ patterns: [{ match: "a", name: 5 }] }), /patterns\[0\], "name" is not a string/],
  ["a.json", toy({ name: 5, patterns: [{ patterns: ["#a"] }] }), /patterns\[0\], item 1 of "patterns" is not a rule/],
  ["a.json", toy({ patterns: [{ include: "#a" }], repository: { a: { patterns: [{ include: "#a" }] } } }), /cycle/],
])("a broken %s is refused with its cause (%#)", async (path, content, message) => {
  await expect(readToy({ "package.json": named(path), [path]: content }, "a b")).rejects.toMatchObject({
    name: "InputError",
    code: "invalid-grammar",
    message: expect.stringMatching(message),
  });
});

test("a broken injection is left out, with a note", async () => {
  const files = toyExtension({ scopeName: "source.toy" }, { scopeName: "extra", injectTo: ["source.toy"] });
  const { notes } = await readToy({ ...files, "extra.json": "{" }, "a");
  expect(notes.map(({ code }) => code)).toEqual(["broken-injection"]);
});

test("an unknown language names the places searched", async () => {
  const folder = temporaryFolder(toyExtension({ scopeName: "source.toy" }));
  await expect((await openFolder(folder)).load("cobol")).rejects.toThrow(folder);
});

test("an include of a name that every object inherits does not reach into later readings", async () => {
  const read = (...patterns: object[]) => readToy(toyExtension({ scopeName: "source.toy", patterns }), "a");
  await read({ match: "b" }, { include: "#constructor" });
  const later = await read({ match: "b", captures: { 0: { name: "b" } } }, { include: "#constructor" });
  expect(scopesAt(later, 0, 0)).toBe("source.toy");

  await read({ include: "#__proto__" }).catch(() => undefined);
  expect(scopesAt(await read({ match: "a", name: "a" }), 0, 0)).toBe("source.toy a");
});
