import * as z from "zod";
import { InputError } from "../core/errors";
import { matchesSelector, parseSelector } from "../core/selector";
import type { Assertion } from "../syntax-test/assertions";
import type { ActualScopes, TestFailure, TestFile, TestOutcome } from "../syntax-test/test-file";
import type { SublimeBuffer } from "./sublime-buffer";

/** One of Sublime's messages, as the plugin has taken it apart. Rows and `col` count from 1. */
const Reported = z.object({
  row: z.number().nullish(),
  col: z.number().nullish(),
  error_label: z.string().nullish(),
  expected_selector: z.string().nullish(),
  assertion_row: z.number().nullish(),
  actual: z
    .array(z.object({ col_range: z.tuple([z.number(), z.number()]), scope_chain: z.array(z.string()) }))
    .nullish(),
});
type Reported = z.infer<typeof Reported>;

export const SublimeTestAnswer = z.object({
  assertions: z.number(),
  failures: z.array(z.string()),
  failures_structured: z.array(Reported),
});
export type SublimeTestAnswer = z.infer<typeof SublimeTestAnswer>;

/**
 * Sublime's verdict in the embedded runner's terms. Sublime counts columns where we count assertion lines, and builds
 * before 4181 report each failing column on its own. A message that cannot be understood is still a failure.
 */
export function testOutcomeOf(report: SublimeTestAnswer, file: TestFile, buffer: SublimeBuffer): TestOutcome {
  if (report.assertions === 0 && report.failures.length === 0 && file.assertions.length > 0) {
    throw new InputError("invalid-test", "Sublime found no assertions in this file, so it has checked nothing.");
  }
  const onLine = new Map<number, Assertion[]>();
  for (const assertion of file.assertions) {
    onLine.set(assertion.testedLine, [...(onLine.get(assertion.testedLine) ?? []), assertion]);
  }
  const failures = new Map<Assertion | number, TestFailure>();
  report.failures.forEach((message, index) => {
    const reported = report.failures_structured[index] ?? {};
    const assertion = assertionOf(reported, onLine.get((reported.row ?? 0) - 1) ?? []);
    const failure = failureOf(reported, message, assertion, buffer);
    const key = assertion?.kind === "scope" ? assertion : index;
    const earlier = failures.get(key);
    failures.set(key, earlier ? merge(earlier, failure) : failure);
  });
  return { assertions: file.assertions.length + file.reindentChecks.length, failures: [...failures.values()] };
}

function assertionOf(reported: Reported, candidates: readonly Assertion[]): Assertion | undefined {
  const { assertion_row: row, expected_selector: selector } = reported;
  if (typeof row === "number") return candidates.find(({ line }) => line === row - 1);
  const column = (reported.col ?? 0) - 1;
  return candidates.find(
    (assertion) =>
      assertion.kind === "scope" &&
      assertion.selector === selector?.trim() &&
      assertion.start <= column &&
      column < assertion.end,
  );
}

function failureOf(
  reported: Reported,
  text: string,
  assertion: Assertion | undefined,
  buffer: SublimeBuffer,
): TestFailure {
  const line = Math.max(0, (reported.row ?? 1) - 1);
  const column = (codePoints: number) => buffer.positionAt(line, codePoints).column;
  const message = reported.error_label ?? (reported.expected_selector ? "scope does not match" : text.trim());
  const check = checkOf(message, assertion);
  const expected = expectationOf(assertion) ?? reported.expected_selector ?? "";
  const runs = (reported.actual ?? []).map(({ col_range: [start, end], scope_chain: scopes }): ActualScopes => ({
    start: column(start),
    end: column(end),
    scopes,
  }));
  // Sublime also lists the runs under an assertion that did match.
  const selector = parseSelector(expected);
  const wrong = check === "scope" ? runs.filter(({ scopes }) => !matchesSelector(selector, scopes)) : [];
  const actual = wrong.length > 0 ? wrong : runs;
  const first = Math.max(0, (reported.col ?? 1) - 1);
  const start = actual[0]?.start ?? column(first);
  const end = actual.at(-1)?.end ?? column(Math.max(first + 1, assertion?.end ?? 0));
  return {
    check,
    range: { start: { line, column: start }, end: { line, column: end } },
    ...(assertion && { assertion: { line: assertion.line, column: assertion.markerColumn } }),
    expected,
    actual,
    message,
  };
}

/** The wording of symbol and indentation failures is not documented, so any mention counts. */
function checkOf(message: string, assertion: Assertion | undefined): TestFailure["check"] {
  if (assertion) return assertion.kind;
  if (/symbol|definition|reference/i.test(message)) return "symbol";
  return /indent/i.test(message) ? "reindent" : "scope";
}

function expectationOf(assertion: Assertion | undefined): string | undefined {
  if (assertion?.kind !== "symbol") return assertion?.selector;
  return assertion.name === undefined ? assertion.type : `${assertion.type} ${JSON.stringify(assertion.name)}`;
}

function merge(earlier: TestFailure, later: TestFailure): TestFailure {
  const actual: ActualScopes[] = [];
  for (const run of [...earlier.actual, ...later.actual].sort((a, b) => a.start - b.start)) {
    const last = actual.at(-1);
    if (last && last.end >= run.start && last.scopes.join(" ") === run.scopes.join(" ")) {
      actual[actual.length - 1] = { ...last, end: Math.max(last.end, run.end) };
    } else actual.push(run);
  }
  const { line } = earlier.range.start;
  const start = Math.min(earlier.range.start.column, later.range.start.column);
  const end = Math.max(earlier.range.end.column, later.range.end.column);
  return { ...earlier, actual, range: { start: { line, column: start }, end: { line, column: end } } };
}
