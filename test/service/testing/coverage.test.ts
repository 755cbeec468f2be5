import { dump } from "js-yaml";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "plist";
import { expect, test } from "vitest";
import { coverageLcov, coverageText } from "../../../src/report/coverage";
import { findTests, runTests } from "../../../src/service/tests";
import { scopediff } from "../../cli/run";
import { temporaryFolder, type Files } from "../../support/folders";
import { json, manifest } from "../../textmate/grammars";
import { serviceFor, TOY_EXTENSION, TOY_GRAMMAR, unitTest } from "./projects";

/** For each file, its rules as `name, the text of the line, hits`. */
async function coverageOf(files: Files) {
  const folder = temporaryFolder(files);
  const { coverage = [] } = await runTests(serviceFor(folder), await findTests([folder]), { coverage: true });
  const entries = coverage.map(({ path, rules }) => {
    const lines = readFileSync(path, "utf8").split("\n");
    return [basename(path), rules.map(({ name, line, hits }) => [name, lines[line - 1].trim(), hits])] as const;
  });
  return Object.fromEntries(entries);
}

test("a syntax's rules count over all tests, in the file that has them, untested files included", async () => {
  const syntax = (header: string, contexts: string) => `%YAML 1.2\n---\n${header}\nversion: 2\ncontexts:\n${contexts}`;
  const header = '# SYNTAX TEST "Packages/P/Child.sublime-syntax"\n';
  const coverage = await coverageOf({
    "Base.sublime-syntax": syntax(
      "scope: source.base",
      "  main:\n    - match: '#.*'\n    - match: q\n      push: inner\n  inner:\n    - match: z\n      pop: 1\n",
    ),
    "Child.sublime-syntax": syntax(
      "scope: source.child\nextends: Base.sublime-syntax",
      "  main:\n    - meta_append: true\n    - match: '1'\n",
    ),
    "Untested.sublime-syntax": syntax("scope: source.untested", "  main:\n    - match: '1'\n"),
    // The older form of a syntax is not in use.
    "Child.tmLanguage": build({ scopeName: "source.child", patterns: [{ match: "1" }] }),
    syntax_test_a: `${header}1 1\n# <- source`,
    syntax_test_b: `${header}1 q\n# <- source`,
  });
  expect(coverage).toEqual({
    "Base.sublime-syntax": [
      ["main", "- match: '#.*'", 3],
      ["main", "- match: q", 1],
      ["inner", "- match: z", 0],
    ],
    "Child.sublime-syntax": [["main", "- match: '1'", 3]],
    "Untested.sublime-syntax": [["main", "- match: '1'", 0]],
  });
});

test("a built grammar is covered in its YAML source, with the rules inside captures and each `while`", async () => {
  const grammar = {
    scopeName: "source.toy",
    patterns: [
      { match: "(ab)", captures: { 1: { patterns: [{ match: "b" }, { match: "c" }] } } },
      { begin: "^q", while: "^r" },
    ],
  };
  const coverage = await coverageOf({
    "package.json": manifest({ grammars: [{ scopeName: "source.toy", path: "toy.tmLanguage.json" }] }),
    "toy.tmLanguage.yaml": dump(grammar),
    "toy.tmLanguage.json": json(grammar),
    "a.toy": unitTest("ab", "# <- source.toy", "q", "r", "r", "s"),
  });
  expect(coverage).toEqual({
    "toy.tmLanguage.yaml": [
      ["patterns[0].match", "- match: (ab)", 1],
      ["patterns[0].captures.1.patterns[0].match", "- match: b", 1],
      ["patterns[0].captures.1.patterns[1].match", "- match: c", 0],
      ["patterns[1].begin", "- begin: ^q", 1],
      ["patterns[1].while", "while: ^r", 2],
    ],
  });
});

test("--coverage prints a summary and writes LCOV, but never over a test", async () => {
  const text = unitTest('1 2 "a', "# <- constant.toy");
  const cwd = temporaryFolder({ ...TOY_EXTENSION, "a.toy": text });
  const lines = json(TOY_GRAMMAR).split("\n");
  const [number, begin, end, escape, open, close] = lines.flatMap((line, index) =>
    /"(match|begin|end)"/.test(line) ? index + 1 : [],
  );
  const { status, stdout } = await scopediff(["test", "--coverage", "out/lcov.info"], { cwd });
  expect(stdout).toContain(`2 of 6 rules reached (33.3%)\n  not reached in #string: lines ${end}, ${escape}\n`);
  expect(status).toBe(0);
  expect(readFileSync(join(cwd, "out/lcov.info"), "utf8").split("\n")).toEqual([
    ...["TN:", "SF:source.toy.json", `DA:${number},2`, `DA:${begin},1`],
    ...[end, escape, open, close].map((line) => `DA:${line},0`),
    ...["LF:6", "LH:2", "end_of_record", ""],
  ]);

  expect(await scopediff(["test", "--coverage", "a.toy"], { cwd })).toMatchObject({ status: 2 });
  expect(readFileSync(join(cwd, "a.toy"), "utf8")).toBe(text);
});

test("one unreached rule shows, on a shared line and among thousands", () => {
  const rules = Array.from({ length: 5_000 }, (_, column) => ({ line: 1, column, name: "main", hits: column }));
  const files = [{ path: "a", side: "sublime", rules }] as const;
  expect(coverageLcov(files)).toContain("DA:1,0\nLF:1\nLH:0\n");
  expect(coverageText(files)).toContain("Coverage: 4,999 of 5,000 rules reached (99.9%)");
});
