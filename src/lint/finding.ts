import type { Severity } from "../core/finding";
import type { Range } from "../core/position";
import type { ResourcePath } from "../core/reading";
import type { FileSpan, Problem } from "./problem";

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
  const at = (offset: number) => file.positionOf({ start: Math.min(offset, file.text.length), end });
  return { start: at(start), end: at(end) };
}

export function syntaxRangeOf(place: FileSpan, pathOf: PathOf): SyntaxRange {
  return { source: place.file.resource, file: pathOf(place.file.resource), ...rangeOf(place) };
}

export function findingOf(problem: Problem, pathOf: PathOf): LintProblem {
  const { code, severity, message, related } = problem;
  const link = related && { related: { ...syntaxRangeOf(related, pathOf), message: related.message } };
  return { code, severity, message, ...rangeOf(problem), ...link };
}
