import { expect, test } from "vitest";
import { lintTestFile } from "../../src/lint/test-linter";

const HEADER = '# SYNTAX TEST "A.sublime-syntax"';

function marks(lines: string[], fileName = "syntax_test_a"): string[] {
  const whyMissing = (name: string) => (name.startsWith("A.") ? undefined : "It is missing.");
  return lintTestFile(lines, { fileName, whyMissing }).map(
    ({ severity, code, start, end }) => `${severity} ${code}: ${lines[start.line].slice(start.column, end.column)}`,
  );
}

test.each([
  ["# ^^ a.b - (c | d), -e > f", undefined],
  ["# <- -a", undefined],
  ["#     ^ the.newline", undefined],
  ["# @@ reference", undefined],
  ["# ^ ^^ a", "warning split-markers"],
  ["# <--- a", "warning long-arrow"],
  ["# @@ defintion", "error unknown-symbol-type"],
  ["# ^^", "info empty-selector"],
  ["# ^^ a,", "info empty-selector"],
  ["# ^^ (a | b) c", "info ignored-selector-text"],
  ["# ^^ a) - b", "info ignored-selector-text"],
  ["#     ^^ a", "hint past-line-end"],
])("the assertion %j", (assertion, expected) => {
  const marked = assertion.slice(1).trim();
  expect(marks([HEADER, "ab 😀 e", assertion])).toEqual(expected ? [`${expected}: ${marked}`] : []);
});

test.each([
  ["no header", ["abc", "# ^ a"], "error no-test-header"],
  ["no assertions", [HEADER, "abc"], "error no-assertions"],
  ["an unknown option", ['# SYNTAX TEST indent "A.sublime-syntax"'], "error bad-test-header"],
  ["another tool's dialect", ['# SYNTAX TEST "source.a"', "abc", "# ^ a"], "error foreign-test-dialect"],
  ["a missing syntax", ['# SYNTAX TEST "B.sublime-syntax"', "abc", "# ^ a"], "error unknown-syntax"],
])("a file with %s", (_, lines, expected) => {
  expect(marks(lines)).toEqual([`${expected}: ${lines[0]}`]);
});

test("a file that Sublime would not find", () => {
  expect(marks([HEADER, "abc", "# ^ a"], "a_test.txt")).toEqual([`warning test-file-name: ${HEADER}`]);
});
