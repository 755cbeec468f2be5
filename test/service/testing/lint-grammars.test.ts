import { dump } from "js-yaml";
import { join, relative } from "node:path";
import { build } from "plist";
import { expect, test } from "vitest";
import { lintFiles } from "../../../src/service/lint";
import { scopediff } from "../../cli/run";
import { temporaryFolder, type Files } from "../../support/folders";
import { json, manifest, toyExtension } from "../../textmate/grammars";
import { serviceFor, unitTest } from "./projects";

const BROKEN = { scopeName: "source.toy", patterns: [{ match: "(" }] };
const contributing = (...paths: string[]) =>
  manifest({ grammars: paths.map((path, index) => ({ path, scopeName: index ? `source.${index}` : "source.toy" })) });

/** The codes of each file's problems, or why it was not checked. */
async function codesIn(files: Files) {
  const folder = temporaryFolder(files);
  const results = await lintFiles(serviceFor(folder), [folder]);
  return Object.fromEntries(
    results.map((file) => [
      relative(folder, file.path).replaceAll("\\", "/"),
      file.status === "checked" ? file.problems.map(({ code }) => code) : file.code,
    ]),
  );
}

test("a bare lint finds a repository's grammars, and counts hints that would bury an error", async () => {
  const repository = Object.fromEntries([..."abcdefgh"].map((name) => [name, { match: name }]));
  const cwd = temporaryFolder(toyExtension({ ...BROKEN, repository }));
  const { status, stdout } = await scopediff(["lint"], { cwd });
  expect(stdout).toMatch(/^source.toy.json:5:16: error\[bad-regex\].*\n.*\n.*\n\nHints: 8 unused-rule. --hints lists/);
  expect(status).toBe(1);
  expect((await scopediff(["lint", "--hints"], { cwd })).stdout.match(/hint\[unused-rule\]/g)).toHaveLength(8);
});

test("fixtures are left out beside a repository's own grammar, and linted without one", async () => {
  const fixtures = { "test/a.tmLanguage.json": json(BROKEN), "vendor/b.tmLanguage.json": json(BROKEN) };
  expect(await codesIn({ ...toyExtension(BROKEN), ...fixtures })).toEqual({ "source.toy.json": ["bad-regex"] });
  expect(Object.keys(await codesIn(fixtures))).toEqual(Object.keys(fixtures));
});

test("a problem is listed in the source alone, however many files are built from it", async () => {
  expect(
    await codesIn({
      "package.json": contributing("toy.tmLanguage.json"),
      "toy.tmLanguage.yaml": dump(BROKEN),
      "toy.tmLanguage.json": json({ ...BROKEN, patterns: [...BROKEN.patterns, { begin: "a" }] }),
      "Syntaxes/toy.tmLanguage": build(BROKEN),
    }),
  ).toEqual({
    "toy.tmLanguage.yaml": ["bad-regex"],
    "toy.tmLanguage.json": ["missing-end"],
    "Syntaxes/toy.tmLanguage": [],
  });
});

test("a template is left to its built file, even one that Git ignores, and a missing one is not passed over", async () => {
  expect(
    await codesIn({
      "package.json": contributing("out/toy.json", "out/missing.json"),
      ".git/HEAD": "",
      ".gitignore": "out",
      "toy.tmLanguage.yaml": "scopeName: source.toy\nrepository:\n  a: {}\n{{languages}}\n  b: {}\n",
      "out/toy.json": json(BROKEN),
    }),
  ).toEqual({ "toy.tmLanguage.yaml": [], "out/toy.json": ["bad-regex"], "out/missing.json": "file-not-found" });
});

test("vscode-tmgrammar-test's unit tests are linted under any name, and its snapshots and Atom's tests are not", async () => {
  expect(
    await codesIn({
      "a.toy": unitTest("a", "# <- a, b", "#^ a"),
      "b.toy": unitTest("a", "#^"),
      "syntax_test_c.toy": "a",
      "syntax_test_c.toy.snap": ">a",
      "atom/package.json": json({ devDependencies: { "atom-grammar-test": "*" } }),
      "atom/d.toy": unitTest("a", "#^"),
    }),
  ).toEqual({ "a.toy": ["ignored-assertion"], "b.toy": ["bad-assertion"] });
});

test("Atom's tests do not pass for a checked repository when its grammar cannot be read", async () => {
  expect(
    await codesIn({
      "package.json": json({ devDependencies: { "atom-grammar-test": "*" } }),
      "grammars/toy.cson": "scopeName: 'source.toy'",
      "spec/a.toy": unitTest("a", "#^"),
    }),
  ).toEqual({ "grammars/toy.cson": "invalid-grammar" });
});

test("a grammar must have the scope that its manifest gives it", async () => {
  const files = { "package.json": contributing("toy.json"), "toy.json": json({ scopeName: "source.b", patterns: [] }) };
  expect(await codesIn(files)).toEqual({ "toy.json": ["wrong-scope"] });
});

test("in a folder with nothing else to lint, grammars are known by their content", async () => {
  expect(
    await codesIn({ "all/toy.json": json(BROKEN), "all/index.json": json([{ scopeName: "source.toy" }]) }),
  ).toEqual({
    "all/toy.json": ["bad-regex"],
  });
});

test("a test needs no underscore after syntax_test, if it has a header", async () => {
  expect(
    await codesIn({
      "A.sublime-syntax": "%YAML 1.2\n---\nscope: source.a\ncontexts:\n  main: []\n",
      "syntax_test.a": '# SYNTAX TEST "A.sublime-syntax"\n# <- source\n',
      "syntax_tests.yml": "on: push\n",
    }),
  ).toEqual({ "A.sublime-syntax": [], "syntax_test.a": [] });
});

test("the configuration's `ignore` hides nothing from lint, and one that does not exist is refused", async () => {
  const files = { "scopediff.config.json": json({ ignore: ["src/**"] }), "src/A.sublime-syntax": "%YAML 1.2\n---\n[" };
  expect(await codesIn(files)).toEqual({ "src/A.sublime-syntax": ["bad-yaml"] });
  const folder = temporaryFolder(files);
  await expect(lintFiles(serviceFor(folder, { configFile: join(folder, "none.json") }), [folder])).rejects.toThrow(
    /none\.json/,
  );
});
