import { expect, test } from "vitest";
import { MAX_FILE_MESSAGES, messagesOf } from "../../../src/extension/testing/messages";
import type { FailureReport, TestFileReport } from "../../../src/syntax-test/report";

const FAILURE: FailureReport = {
  check: "scope",
  line: 2,
  column: 3,
  endColumn: 7,
  expected: "string",
  actual: ["source.a", "keyword.a"],
  message: "scope does not match",
  side: "sublime",
  runs: [{ column: 3, endColumn: 5, scopes: ["source.a", "keyword.a"] }],
  text: "a if ",
};

const messages = (failures: Partial<FailureReport>[], file: Partial<TestFileReport> = {}) =>
  messagesOf({
    path: "syntax_test_a",
    status: "failed",
    assertions: 1,
    failures: failures.map((failure) => ({ ...FAILURE, ...failure })),
    ...file,
  });

test("a failure stands at the tested text, with the scopes of each stretch that failed", () => {
  const blank = { column: 5, endColumn: 6, scopes: ["source.a"] };
  const newline = { column: 6, endColumn: 7, scopes: ["source.a", "meta.a"] };
  expect(messages([{ runs: [...FAILURE.runs, blank, newline] }])).toEqual([
    {
      text: [
        "Expected string, but Sublime has keyword.a\n",
        "Actual in Sublime, column 3: if\n  source.a\n  keyword.a",
        'Actual in Sublime, column 5: " "\n  source.a',
        "Actual in Sublime, column 6: the newline\n  source.a\n  meta.a",
      ].join("\n"),
      range: { start: { line: 1, column: 2 }, end: { line: 1, column: 6 } },
      failure: { ...FAILURE, runs: [...FAILURE.runs, blank, newline] },
    },
  ]);
});

test.each<[Partial<FailureReport>, string]>([
  [{ verdict: "vscode-only", side: "vscode" }, "The grammars differ. Expected string, but VS Code has keyword.a"],
  [{ verdict: "sublime-only" }, "Only Sublime fails. Expected string, but Sublime has keyword.a"],
  [{ actual: ["source.a"] }, "Expected string, but Sublime has source.a"],
  [{ expected: "\x1b[2J" }, "Expected ␛[2J, but Sublime has keyword.a"],
  [{ check: "symbol", message: "no symbol", actual: ["none"] }, "no symbol: expected string, found none"],
  [{ check: "snapshot", expected: "source.a string.a" }, "The snapshot has string.a, but now it is keyword.a"],
  [{ check: "snapshot", expected: "source.a" }, "The snapshot has source.a, but now it is source.a keyword.a"],
  [{ check: "snapshot", expected: '"a b"', actual: ['"a c"'] }, 'The snapshot has "a b", but now it is "a c"'],
  [{ check: "snapshot", expected: "source.a keyword.a", message: "a cut" }, "Differs from the snapshot: a cut"],
])("the line for %j", (failure, text) => {
  expect(messages([failure])[0].text.split("\n")[0]).toBe(text);
});

test("where both editors fail, both readings are given", () => {
  const [{ text }] = messages([{ verdict: "both", vscodeRuns: [{ column: 3, endColumn: 5, scopes: ["b"] }] }]);
  expect(text).toMatch(/^Both editors fail/);
  expect(text).toMatch(/keyword\.a\nActual in VS Code, column 3: if\n {2}b\n\nVerdict: Sublime fails too/);
});

test("the reason why a side could not run stands on the header, beside the other side's failures", () => {
  expect(messages([{}], { status: "error", reason: "No grammar." })).toMatchObject([
    { range: { start: { line: 1 } } },
    { text: "No grammar.", range: { start: { line: 0 } } },
  ]);
});

test("a flood of failures is cut short, and says so", () => {
  const shown = messages(Array.from({ length: MAX_FILE_MESSAGES + 7 }, () => ({})));
  expect(shown).toHaveLength(MAX_FILE_MESSAGES + 1);
  expect(shown.at(-1)?.text).toMatch(/^7 later failures not shown/);
});
