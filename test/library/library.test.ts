import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { InputError, loadPackages, matchesSelector } from "../../src/library";
import { temporaryFolder } from "../support/folders";
import { outputOf, projectRoot } from "../support/processes";
import { describeTier, sublimePackagesPath } from "../support/tiers";

const WORDS = `
name: Words
scope: source.words
file_extensions: [words]
first_line_match: ^%words
contexts:
  main:
    - match: ^if
      scope: keyword
    - match: '"'
      push: [{ meta_scope: string }, { match: '"', pop: true }]
    - match: <
      embed: scope:source.absent
      escape: ">"
`;
const PATH = "Packages/W/Words.sublime-syntax";
const BASE = ["source.words"];

const folderWithWords = () => temporaryFolder({ "W/Words.sublime-syntax": WORDS });
const words = async () => (await loadPackages([folderWithWords()])).syntax("source.words");

test.each(["\n", "\r\n", "\r"])("gives plain tokens for each line, whose ending %j is one column", async (ending) => {
  expect((await words()).tokenize(['if "😀', '"', ""].join(ending))).toStrictEqual([
    [
      { start: 0, end: 2, scopes: [...BASE, "keyword"] },
      { start: 2, end: 3, scopes: BASE },
      { start: 3, end: 7, scopes: [...BASE, "string"] },
    ],
    [
      { start: 0, end: 1, scopes: [...BASE, "string"] },
      { start: 1, end: 2, scopes: BASE },
    ],
    [],
  ]);
});

test("a byte-order mark does not hide the start of the line, and columns still count it", async () => {
  expect((await words()).tokenize("\uFEFFif\n")[0]).toEqual([
    { start: 0, end: 3, scopes: [...BASE, "keyword"] },
    { start: 3, end: 4, scopes: BASE },
  ]);
});

test("changing one token's scopes changes no other", async () => {
  const syntax = await words();
  const lines = syntax.tokenize("a\na\n");
  lines[0]?.[0]?.scopes.push("mine");
  expect([lines[1]?.[0]?.scopes, syntax.tokenize("a")[0]?.[0]?.scopes]).toEqual([BASE, BASE]);
});

test("says where a missing syntax affects the text", async () => {
  const onNote = vi.fn();
  (await words()).tokenize("\n<a>", { onNote });
  expect(onNote.mock.calls).toMatchObject([[{ message: expect.stringContaining("source.absent"), at: { line: 1 } }]]);
});

test("finds a syntax by scope, name, resource path, file path and the file to be read", async () => {
  const folder = folderWithWords();
  const packages = await loadPackages([folder]);
  const found = await Promise.all([
    ...["source.words", "Words", PATH, join(folder, "W/Words.sublime-syntax")].map(packages.syntax),
    packages.syntaxForFile("dir/a.words"),
    packages.syntaxForFile("a", "%words"),
  ]);
  const info = { path: PATH, name: "Words", scope: "source.words", hidden: false, extensions: ["words"] };
  expect(found).toMatchObject(Array(6).fill(info));
  expect(packages.syntaxes()).toEqual([info]);
  expect(await packages.syntaxForFile("a.other")).toBeUndefined();
});

test("loads a single package, and a syntax file that is in none", async () => {
  const path = join(folderWithWords(), "W");
  const named = await loadPackages([], { packages: [{ name: "Mine", path }] });
  expect((await named.syntax("Words")).path).toBe("Packages/Mine/Words.sublime-syntax");
  expect((await (await loadPackages([])).syntax(join(path, "Words.sublime-syntax"))).path).toBe(PATH);
});

test("rejects with an InputError that names the cause", async () => {
  const broken = "scope: source.broken\ncontexts:\n  main:\n    - {match: a, push: nowhere}\n";
  const folder = temporaryFolder({ "B/B.sublime-syntax": broken, "C.sublime-package": "junk" });
  const packages = await loadPackages([folder]);
  await expect(packages.syntax("source.none")).rejects.toMatchObject({ code: "unknown-syntax" });
  await expect(packages.syntax("source.broken")).rejects.toThrow("nowhere");
  await expect(loadPackages([join(folder, "none")])).rejects.toBeInstanceOf(InputError);
  expect(packages.problems()).toMatchObject([{ path: join(folder, "C.sublime-package") }]);
});

test("keeps its cache where it is told, or nowhere", async () => {
  const [folder, usual, chosen] = [folderWithWords(), temporaryFolder(), temporaryFolder()];
  vi.stubEnv("SCOPEDIFF_CACHE_DIR", usual);
  for (const cache of [false, chosen] as const) await (await loadPackages([folder], { cache })).syntax("Words");
  vi.unstubAllEnvs();
  expect(readdirSync(usual)).toEqual([]);
  expect(readdirSync(chosen)).not.toEqual([]);
});

test("matches selectors", () => {
  const scopes = ["source.js", "string.quoted.js"];
  expect([matchesSelector("source string", scopes), matchesSelector("source - string", scopes)]).toEqual([true, false]);
});

describeTier("sublime-packages", "the library on Sublime's packages", () => {
  test("the example in the manual prints what the manual says", async () => {
    const manual = readFileSync(join(projectRoot, "docs/library.md"), "utf8");
    const [, code = "", printed] = /```js\n([^`]*(?:`[^`]+)*?)```\s*```text\n(.*?)```/s.exec(manual) ?? [];
    const script = code.replace('"path/to/Packages"', JSON.stringify(sublimePackagesPath));
    expect(await outputOf(process.execPath, ["--input-type=module", "-e", script], { cwd: projectRoot })).toBe(printed);
  });
});

test("says so when a line is too long to tokenize", async () => {
  const onNote = vi.fn();
  (await words()).tokenize(`if\n${"a".repeat(16_385)}`, { onNote });
  expect(onNote.mock.calls).toMatchObject([[{ code: "long-lines", at: { line: 1, column: 0 } }]]);
});

test("a selector matches scopes that are given as one string", () => {
  const scopes = "source.js string.quoted.js ";
  expect(["source string", "string - comment", "comment"].map((each) => matchesSelector(each, scopes))).toEqual([
    true,
    true,
    false,
  ]);
});
