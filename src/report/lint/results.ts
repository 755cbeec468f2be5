import type { Severity } from "../../core/finding";
import type { ResourcePath } from "../../core/reading";
import type { LintProblem } from "../../lint/finding";
import { plural } from "../wording";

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

/** Only these change the exit status. */
export function isGrave({ severity }: LintProblem): boolean {
  return severity === "error" || severity === "warning";
}

export function summarizeLint(files: readonly FileLint[]) {
  const problems = files.flatMap(problemsOf);
  const count = (severity: Severity) => problems.filter((problem) => problem.severity === severity).length;
  const notChecked = files.filter(({ status }) => status === "error").length;
  return {
    checked: files.length - notChecked,
    notChecked,
    errors: count("error"),
    warnings: count("warning"),
    infos: count("info"),
    hints: count("hint"),
  };
}

export function lintSummary(files: readonly FileLint[]): string {
  const { checked, notChecked, errors, warnings, infos, hints } = summarizeLint(files);
  const counts = Object.entries({ error: errors, warning: warnings, info: infos, hint: hints })
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => plural(count, noun));
  const found = errors + warnings > 0 ? counts : ["no errors or warnings", ...counts];
  return [
    ...(checked > 0 ? [`Checked ${plural(checked, "file")}: ${found.join(", ")}.`] : []),
    ...(notChecked > 0 ? [`${plural(notChecked, "file")} could not be checked.`] : []),
  ].join(" ");
}
