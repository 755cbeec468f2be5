// The result of `scopediff test`, as `--format json` prints it. Every other format is drawn from this one.
// Positions are 1-based UTF-16 columns with exclusive ends.
import type { Lines } from "../core/lines";
import type { SublimeProvenance, VsCodeProvenance } from "../core/results";
import type { FileCoverage } from "./coverage";
import type { ActualScopes, TestFailure } from "./test-file";

export interface TestReport {
  readonly version: 1;
  readonly files: readonly TestFileReport[];
  /** Present if it was asked for. */
  readonly coverage?: readonly FileCoverage[];
}

export interface TestFileReport {
  readonly path: string;
  /** `skipped` is for a file found in a folder, when VS Code was asked and has no grammar, no snapshot or nothing to check. */
  readonly status: "passed" | "failed" | "error" | "skipped";
  /** For the last two: why the file could not be run, and a stable word for the cause. */
  readonly reason?: string;
  readonly code?: string;
  /** Assertion lines, and one for each reindent check. Real Sublime gives its own count. */
  readonly assertions: number;
  readonly failures: readonly FailureReport[];
  readonly sublime?: SublimeProvenance;
  readonly vscode?: VsCodeProvenance;
  /** Set on a test of vscode-tmgrammar-test. */
  readonly dialect?: "tmgrammar";
  /** The sample's snapshot, and whether this run wrote it anew. */
  readonly snapshot?: { readonly path: string; readonly updated: boolean };
  /** What makes the result less than the whole truth, such as a reference to a syntax that is not installed. */
  readonly notes?: readonly string[];
}

/** Which editors fail an assertion, when both were asked. */
export type FailingSides = "vscode-only" | "sublime-only" | "both";

export interface FailureReport {
  readonly check: TestFailure["check"];
  /** The tested line. */
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
  readonly expected: string;
  /** The scopes at the first column that failed, or the symbol or indentation that was found. */
  readonly actual: readonly string[];
  readonly message: string;
  /** The editor that `actual` and `runs` come from. */
  readonly side: "sublime" | "vscode";
  /** Every stretch of columns that failed. */
  readonly runs: readonly RunReport[];
  /** The text of the tested line. */
  readonly text: string;
  readonly assertion?: { readonly line: number; readonly column: number; readonly text: string };
  readonly verdict?: FailingSides;
  /** With the verdict `both`: what failed in VS Code. */
  readonly vscodeRuns?: readonly RunReport[];
}

export interface RunReport {
  readonly column: number;
  readonly endColumn: number;
  readonly scopes: readonly string[];
}

export function reportFailure(failure: TestFailure, lines: Lines, side: FailureReport["side"]): FailureReport {
  const { check, range, assertion, expected, actual, message } = failure;
  return {
    check,
    line: range.start.line + 1,
    column: range.start.column + 1,
    endColumn: range.end.column + 1,
    expected,
    actual: actual[0]?.scopes ?? [],
    message,
    side,
    runs: actual.map(reportRun),
    text: lines[range.start.line] ?? "",
    assertion: assertion && {
      line: assertion.line + 1,
      column: assertion.column + 1,
      text: lines[assertion.line] ?? "",
    },
  };
}

function reportRun({ start, end, scopes }: ActualScopes): RunReport {
  return { column: start + 1, endColumn: end + 1, scopes };
}
