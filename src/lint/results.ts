import type { ResourcePath } from "../core/reading";
import type { LintProblem } from "./problem";

export interface LintedFile {
  /** As it was given. For a parent that was not: its file, or its `Packages/` path if it is in an archive. */
  readonly path: string;
  readonly status: "checked";
  /** Sublime's name for a syntax. A test file has none. */
  readonly syntax?: ResourcePath;
  /** For a parent that was not asked for, the files that its errors keep from loading. Only its errors are listed. */
  readonly extendedBy?: readonly string[];
  readonly problems: readonly LintProblem[];
  readonly notes: readonly string[];
  /** The lines that problems start on, by number. */
  readonly excerpts: Readonly<Record<number, string>>;
}

export interface UnlintedFile {
  readonly path: string;
  readonly status: "error";
  readonly code: string;
  readonly reason: string;
}

export type FileLint = LintedFile | UnlintedFile;

export function problemsOf(file: FileLint): readonly LintProblem[] {
  return file.status === "checked" ? file.problems : [];
}

export function withProblems(file: FileLint, isKept: (problem: LintProblem) => boolean): FileLint {
  return file.status === "checked" ? { ...file, problems: file.problems.filter(isKept) } : file;
}
