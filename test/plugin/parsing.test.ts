import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { describeTier } from "../support/tiers";
import { CONTAINER } from "./clients";

/** Maps each case through a Python function, in one process. Its module needs no Sublime. */
function inPython(module: string, lambda: string, cases: unknown[][]): unknown[] {
  const script = `import json, sys, pathlib\nfrom Scopediff.${module} import *
print(json.dumps([(${lambda})(*case) for case in json.load(sys.stdin.buffer)]))`;
  const options = { cwd: CONTAINER, input: JSON.stringify(cases), encoding: "utf8" } as const;
  return JSON.parse(execFileSync("python3", ["-B", "-c", script], options));
}

describeTier("python", "the plugin's parsers", () => {
  test("read each layout of Sublime's test failures", () => {
    const withGaps = [
      "C:\\Packages\\A\\syntax_test_a.c:99:5",
      "error: scope does not match",
      " 99 | a | **b_cd",
      "100 | /*  ^^^^ keyword - (a | b) */",
      "    |       -- these locations did not match",
      "actual:",
      "    |     ^^     source.c keyword.c ",
      "    |       ^^^^ source.c variable.c ",
      "",
    ];
    const symbol = [
      "Packages/A/syntax_test_a.c:7:5",
      "error: unexpected symbol `b` (definition) found",
      "note: a note",
      "7 | int b() {}",
      "  |     @",
    ];
    const before4181 = "Packages/A/syntax_test_a.c:2:3: [string - a] does not match scope [source.c comment.c]";
    const messages = [withGaps.join("\n"), symbol.join("\n"), before4181, "something new", ""];
    const cases = messages.map((message) => [message, "/*", "*/"]);
    expect(inPython("editor.failure_messages", "parse_failure", cases)).toMatchObject([
      {
        file: "C:\\Packages\\A\\syntax_test_a.c",
        row: 99,
        assertion_row: 100,
        expected_selector: "keyword - (a | b)",
        actual: [{ col_range: [6, 8], scope_chain: ["source.c", "variable.c"] }],
      },
      { row: 7, col: 5, error_label: "unexpected symbol `b` (definition) found", expected_selector: null, actual: [] },
      {
        row: 2,
        expected_selector: "string - a",
        actual: [{ col_range: [2, 3], scope_chain: ["source.c", "comment.c"] }],
      },
      { file: null, row: null, error_label: null, actual: [] },
      { file: null },
    ]);
  });

  test("find the shapes that hang Sublime", () => {
    const expected = {
      "- match: (?=[)(]\\S)\n  push: a": ["zero-width-match-with-push 1"],
      "- match: '^(?:\\b|(?!a))' # why\n  scope: a\n  push:\n    - match: b": ["zero-width-match-with-push 1"],
      "- match: (?=a)b\n  push: a": [],
      "- match: |\n    a\n  push: a": [],
      "- match: $\n  pop: true\n- match: a\n  push: a": [],
      "- match: a\n  push:\n    - match: $\n      pop: true": [],
      "- include: scope:a\n- include: scope:b\n- include: 'scope:a'": ["duplicate-cross-scope-include 3"],
      "- include: scope:a#one\n- include: scope:a#two\n- include: scope:a": ["duplicate-cross-scope-include 2"],
      "- include: Packages/C#/A.sublime-syntax\n- include: Packages/C#/B.sublime-syntax#b": [],
      "- include: a\n- include: a\n# - include: scope:a\n- include: scope:a": [],
    };
    const lambda = "lambda text: ['{shape} {line}'.format(**found) for found in preflight_wedge_check(text)]";
    const cases = Object.keys(expected).map((text) => [text]);
    expect(inPython("editor.wedges", lambda, cases)).toEqual(Object.values(expected));
  });

  test("match file patterns as Sublime documents them", () => {
    const cases = [
      ["a?c", "/root/x/abc", true],
      ["a*c", "/root/a/c", false],
      ["[ab]", "/root/a", false],
      ["dir/one", "/root/dir/one/sub", true],
      ["dir/one", "/root/mydir/one", false],
      ["dir/*", "/root/dir/a/b", true],
      ["*/dir/", "/root/a/dir", true],
      ["/dir/one", "/root/dir/one", false],
      ["/root/dir", "/root/dir", true],
      ["//dir", "/root/dir", true],
      ["//dir", "/root/a/dir", false],
    ];
    const match = "FilePatterns([pattern], pathlib.Path('/root')).match(pathlib.Path(path))";
    expect(inPython("project.patterns", `lambda pattern, path, _: [pattern, path, ${match}]`, cases)).toEqual(cases);
  });
});
