import type { Severity } from "../core/finding";
import type { SourceFile } from "../engine/link/source-file";
import type { Span } from "../engine/syntax-file";

/**
 * What the linter adds to the engine's own problems. An error keeps a syntax from loading or a test from running. With
 * a warning it loads, but hangs or does something else than it says. An info marks a part that has no effect.
 */
export const LINT_SEVERITIES = {
  "variable-lookbehind": "error",
  "unknown-foreign-context": "warning",
  "unresolved-syntax": "warning",
  "unknown-branch-point": "warning",
  "missing-group": "warning",
  "misspelt-key": "warning",
  "misplaced-key": "warning",
  "include-cycle": "warning",
  "empty-loop": "warning",
  "undone-push": "warning",
  "repeated-include": "warning",
  "prototype-recursion": "warning",
  "nothing-to-merge": "info",
  "unused-capture": "info",
  "unknown-key": "info",
  tab: "info",
  "empty-push": "hint",
  "scattered-include": "hint",
  "unused-context": "hint",
  "unused-variable": "hint",
  "slow-regex": "hint",
} as const satisfies Record<string, Severity>;

export type LintCode = keyof typeof LINT_SEVERITIES;

export interface FileSpan extends Span {
  readonly file: SourceFile;
}

export interface Problem extends FileSpan {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly related?: FileSpan & { readonly message: string };
}

export function spanIn(file: SourceFile, { start, end }: Span): FileSpan {
  return { file, start, end };
}

export function problemAt(file: SourceFile, at: Span, code: LintCode, message: string): Problem {
  return { ...spanIn(file, at), code, severity: LINT_SEVERITIES[code], message };
}

/** The same in every syntax that inherits the problem. */
export function keyOf({ file, start, code }: Problem): string {
  return `${file.resource}:${start}:${code}`;
}

export function distinct(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.toReversed().map((problem) => [keyOf(problem), problem])).values()].reverse();
}
