import type { Severity } from "../core/finding";
import type { Range } from "../core/position";
import type { ResourcePath } from "../core/reading";
import type { SourceFile } from "../engine/link/source-file";
import type { Span } from "../engine/parse/syntax-file";

/**
 * What the linter adds to the engine's own problems. An error keeps a syntax from loading or a test from running. With
 * a warning it loads, but hangs or does something else than it says. An info marks a part that has no effect.
 */
export const LINT_SEVERITIES = {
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
  "shared-embed-scope": "warning",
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
  /** The named context that has it, if it matters only once something leads there. */
  readonly context?: string;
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

/** A part of a syntax, as plain data. */
export interface SyntaxRange extends Range {
  readonly source: ResourcePath;
  /** The file on disk. A syntax in an archive has none. */
  readonly file?: string;
}

/** A problem of a syntax or a test file, as plain data. */
export interface LintProblem extends Range {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly related?: SyntaxRange & { readonly message: string };
}

export type PathOf = (resource: ResourcePath) => string | undefined;

export function rangeOf({ file, start, end }: FileSpan): Range {
  const at = (offset: number) => file.positionOf({ start: Math.min(offset, file.text.length) });
  return { start: at(start), end: at(end) };
}

export function syntaxRangeOf(place: FileSpan, pathOf: PathOf): SyntaxRange {
  return { source: place.file.resource, file: pathOf(place.file.resource), ...rangeOf(place) };
}

export function toLintProblem(problem: Problem, pathOf: PathOf): LintProblem {
  const { code, severity, message, related } = problem;
  const link = related && { related: { ...syntaxRangeOf(related, pathOf), message: related.message } };
  return { code, severity, message, ...rangeOf(problem), ...link };
}
