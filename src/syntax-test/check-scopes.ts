import { remember } from "../core/cache";
import { countCodePoints, toCodePointColumn, toUtf16Column } from "../core/code-points";
import type { Lines } from "../core/lines";
import type { LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { matchesSelector, parseSelector } from "../core/selector";
import type { Assertion, ScopeAssertion } from "./assertions";
import type { ActualScopes, TestFailure, TestOutcome } from "./test-file";

interface TestedText {
  readonly lines: Lines;
  readonly assertions: readonly Assertion[];
}

/** Columns of the tested line, in code points, that have one stack. */
interface ScopeRun {
  readonly start: number;
  end: number;
  readonly stack: ScopeStack;
}

/**
 * Checks the `^` and `<-` assertions against either editor's tokens for the whole file. VS Code gives a newline no
 * scopes, so there that column is passed over, and an assertion that tests nothing else is not counted.
 */
export function checkScopes({ lines, assertions }: TestedText, tokens: readonly LineTokens[]): TestOutcome {
  const matchers = new Map<string, (stack: ScopeStack) => boolean>();
  const failures: TestFailure[] = [];
  let checked = 0;
  for (const assertion of assertions) {
    if (assertion.kind !== "scope") continue;
    const runs = runsUnder(assertion, lines, tokens);
    if (runs.length === 0) continue;
    checked++;
    const matches = remember(matchers, assertion.selector, () => matcherOf(assertion.selector));
    const wrong = runs.filter(({ stack }) => !matches(stack));
    if (wrong.length > 0) failures.push(failureOf(assertion, wrong, lines[assertion.testedLine] ?? ""));
  }
  return { assertions: checked, failures };
}

/** Stacks are interned, and a test file asks the same few questions again and again. */
function matcherOf(text: string): (stack: ScopeStack) => boolean {
  const selector = parseSelector(text);
  const verdicts = new Map<ScopeStack, boolean>();
  return (stack) => remember(verdicts, stack, () => matchesSelector(selector, stack.names));
}

/** Columns past the newline run on into the following lines. They end by the assertion's own line at the latest. */
export function runsUnder(
  { testedLine, start, end }: ScopeAssertion,
  lines: Lines,
  tokens: readonly LineTokens[],
): ScopeRun[] {
  const runs: ScopeRun[] = [];
  for (let line = testedLine, offset = 0; offset < end && line < lines.length; line++) {
    const text = lines[line] ?? "";
    const length = countCodePoints(text);
    const narrow = length === text.length;
    let from = offset;
    for (const { end: tokenEnd, stack } of tokens[line] ?? []) {
      const to = offset + (narrow ? tokenEnd : toCodePointColumn(text, tokenEnd));
      if (to > start && to > from) {
        const last = runs.at(-1);
        if (last?.stack === stack) last.end = Math.min(to, end);
        else runs.push({ start: Math.max(from, start), end: Math.min(to, end), stack });
      }
      if (to >= end) break;
      from = to;
    }
    offset += length + 1;
  }
  return runs;
}

function failureOf(assertion: ScopeAssertion, wrong: readonly ScopeRun[], text: string): TestFailure {
  const actual = wrong.map(({ start, end, stack }): ActualScopes => ({
    start: toUtf16Column(text, start),
    end: toUtf16Column(text, end),
    scopes: stack.names,
  }));
  const line = assertion.testedLine;
  return {
    check: "scope",
    range: { start: { line, column: actual[0]?.start ?? 0 }, end: { line, column: actual.at(-1)?.end ?? 0 } },
    assertion: { line: assertion.line, column: assertion.markerColumn },
    expected: assertion.selector,
    actual,
    message: "scope does not match",
  };
}
