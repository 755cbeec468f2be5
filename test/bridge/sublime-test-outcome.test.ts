import { expect, test } from "vitest";
import { SublimeBuffer } from "../../src/bridge/sublime-buffer";
import { testOutcomeOf, type SublimeTestAnswer } from "../../src/bridge/sublime-test-outcome";
import { parseTestFile } from "../../src/syntax-test/test-file";

const LINES = [
  '# SYNTAX TEST "Demo.sublime-syntax"',
  "😀 = abc",
  "# <- text",
  "#   ^^^ string",
  "#   @@@ definition",
  "",
];

type Reported = SublimeTestAnswer["failures_structured"][number];

function outcome(reported: Reported[], { assertions = 5, text = "as Sublime printed it" } = {}) {
  const report = { assertions, failures: reported.map(() => text), failures_structured: reported };
  return testOutcomeOf(report, parseTestFile(LINES), new SublimeBuffer(LINES));
}

const run = (start: number, end: number, ...scope_chain: string[]) => ({
  col_range: [start, end] as [number, number],
  scope_chain,
});

const WRONG_NAME = {
  check: "scope",
  range: { start: { line: 1, column: 5 }, end: { line: 1, column: 8 } },
  assertion: { line: 3, column: 4 },
  expected: "string",
  actual: [{ start: 5, end: 8, scopes: ["source", "name"] }],
  message: "scope does not match",
};

test("assertions are counted by the line, as the embedded runner counts them", () => {
  expect(outcome([])).toEqual({ assertions: 3, failures: [] });
});

test("the layout of build 4181 and later: one block for an assertion", () => {
  const block = { row: 2, col: 5, assertion_row: 4, error_label: "scope does not match", expected_selector: "string" };
  expect(outcome([{ ...block, actual: [run(4, 7, "source", "name")] }]).failures).toEqual([WRONG_NAME]);
});

test("the older layout: one line for each column", () => {
  const lines = [5, 6, 7].map((col) => ({
    row: 2,
    col,
    expected_selector: "string",
    actual: [run(col - 1, col, "source", "name")],
  }));
  expect(outcome(lines).failures).toEqual([WRONG_NAME]);
});

test("runs that did match are left out", () => {
  const actual = [run(4, 5, "source", "string"), run(5, 7, "source")];
  expect(outcome([{ row: 2, col: 5, assertion_row: 4, actual }]).failures).toMatchObject([
    { range: { start: { column: 6 }, end: { column: 8 } }, actual: [{ scopes: ["source"] }] },
  ]);
});

test.each<[Reported, string, object]>([
  [{ row: 2, col: 5, assertion_row: 5, error_label: "no" }, "", { check: "symbol", expected: "definition" }],
  [{ row: 2, col: 1, error_label: "unexpected symbol `f` (definition) found" }, "", { check: "symbol" }],
  [{ row: 2, col: 1 }, "reindent differs\n", { check: "reindent", message: "reindent differs" }],
  [{}, "something new", { message: "something new", range: { start: { line: 0, column: 0 } } }],
])("%j %j is a failure", (reported, text, failure) => {
  expect(outcome([reported], { text }).failures).toMatchObject([failure]);
});

test("a run in which Sublime checked nothing is no pass", () => {
  expect(() => outcome([], { assertions: 0 })).toThrow(/checked nothing/);
});
