import { countCodePoints } from "../core/code-points";
import { InputError } from "../core/errors";
import type { Severity } from "../core/finding";
import type { Lines } from "../core/lines";
import { parseSelector, type Selector } from "../core/selector";
import { SYMBOL_TYPES, type Assertion, type ScopeAssertion } from "../syntax-test/assertions";
import { BadAssertionError, parseGrammarTest } from "../syntax-test/grammar-test";
import { isRunBySublime } from "../packages/file-kinds";
import { TEST_FILE_PREFIX } from "../syntax-test/header";
import { parseTestFile, type TestFile } from "../syntax-test/test-file";
import type { LintProblem } from "./problem";
import { suggestion } from "./spelling";

export const TEST_SEVERITIES = {
  "unknown-syntax": "error",
  "unknown-symbol-type": "error",
  "test-file-name": "warning",
  "split-markers": "warning",
  "long-arrow": "warning",
  "empty-selector": "info",
  "ignored-selector-text": "info",
  "past-line-end": "hint",
} as const satisfies Record<string, Severity>;

interface TestSurroundings {
  /** Undefined for text that is in no file. */
  readonly fileName: string | undefined;
  /** Why the syntax that the header names cannot be had, if it cannot. */
  whyMissing(syntax: string): string | undefined;
}

interface TestProblem {
  readonly code: keyof typeof TEST_SEVERITIES;
  readonly message: string;
}

/** What keeps a test file from running, and assertions that check something else than they seem to. Runs nothing. */
export function lintTestFile(lines: Lines, surroundings: TestSurroundings): LintProblem[] {
  const restOfLine = (line: number, column: number) => ({
    start: { line, column },
    end: { line, column: Math.max(column, lines[line]?.trimEnd().length ?? 0) },
  });
  const locate = (problems: readonly TestProblem[], line: number, column: number): LintProblem[] =>
    problems.map((problem) => ({ ...problem, severity: TEST_SEVERITIES[problem.code], ...restOfLine(line, column) }));

  let test: TestFile;
  try {
    test = parseTestFile(lines);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ code: error.code, severity: "error", message: error.message, ...restOfLine(0, 0) }];
  }
  return [
    ...locate(checkHeader(test, surroundings), 0, 0),
    ...test.assertions.flatMap((each) => locate(checkAssertion(each, lines), each.line, each.markerColumn)),
  ];
}

/** The same for a unit test of vscode-tmgrammar-test. */
export function lintGrammarTest(lines: Lines): LintProblem[] {
  const at = (line: number) => ({ start: { line, column: 0 }, end: { line, column: lines[line]?.length ?? 0 } });
  try {
    const { notes } = parseGrammarTest(lines);
    return notes.map(({ code, message, at: place }) => ({
      code,
      severity: "warning",
      message,
      ...at(place?.line ?? 0),
    }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [
      {
        code: error.code,
        severity: "error",
        message: error.message,
        ...at(error instanceof BadAssertionError ? error.line : 0),
      },
    ];
  }
}

function checkHeader({ header }: TestFile, surroundings: TestSurroundings): TestProblem[] {
  const problems: TestProblem[] = [];
  const message = surroundings.whyMissing(header.syntax);
  if (message !== undefined) problems.push({ code: "unknown-syntax", message });
  if (surroundings.fileName !== undefined && !isRunBySublime(surroundings.fileName)) {
    const message = `Sublime finds tests by their names. Start this one with ${TEST_FILE_PREFIX}.`;
    problems.push({ code: "test-file-name", message });
  }
  return problems;
}

function checkAssertion(assertion: Assertion, lines: Lines): TestProblem[] {
  const problems = assertion.kind === "scope" ? checkSelector(assertion, lines[assertion.line] ?? "") : [];
  if (assertion.kind === "symbol" && !SYMBOL_TYPES.some((type) => type === assertion.type)) {
    const advice = suggestion(assertion.type, SYMBOL_TYPES) || ` The types are ${SYMBOL_TYPES.join(", ")}.`;
    problems.push({ code: "unknown-symbol-type", message: `"${assertion.type}" is no type of symbol.${advice}` });
  }
  if (assertion.end > countCodePoints(lines[assertion.testedLine] ?? "") + 1) {
    const message = `This reaches past the end of line ${assertion.testedLine + 1}, so it tests the next line too.`;
    problems.push({ code: "past-line-end", message });
  }
  return problems;
}

function checkSelector({ selector, markerColumn }: ScopeAssertion, line: string): TestProblem[] {
  if (/^\^+(?:\s|$)/.test(selector)) {
    const message = "Only the first marker counts, and the carets after it are read as a scope name. Give each a line.";
    return [{ code: "split-markers", message }];
  }
  if (/^<--+\s/.test(line.slice(markerColumn))) {
    const message = 'Only "<-" is the marker, and each further "-" negates the selector. Remove them.';
    return [{ code: "long-arrow", message }];
  }
  if (selector === "") return [{ code: "empty-selector", message: "With no selector, this assertion always passes." }];
  if (!isReadToItsEnd(selector)) {
    const message = "Sublime ignores the end of this selector. A group in brackets cannot be part of a path.";
    return [{ code: "ignored-selector-text", message }];
  }
  if (hasEmptyAlternative(parseSelector(selector))) {
    return [
      { code: "empty-selector", message: 'Nothing stands on one side of a "," or "|", and that always matches.' },
    ];
  }
  return [];
}

/** If the parser stops early, it never sees what is added to the text. */
function isReadToItsEnd(selector: string): boolean {
  return (
    !/[()>]/.test(selector) ||
    JSON.stringify(parseSelector(selector)) !== JSON.stringify(parseSelector(`${selector},x`))
  );
}

function hasEmptyAlternative(selector: Selector): boolean {
  if (selector.kind === "path") return false;
  if (selector.kind === "not") return hasEmptyAlternative(selector.operand);
  const isEmpty = (operand: Selector) => operand.kind === "path" && operand.steps.length === 0;
  return (selector.kind === "any" && selector.operands.some(isEmpty)) || selector.operands.some(hasEmptyAlternative);
}
