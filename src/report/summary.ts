import { disagreementsIn, habitsIn } from "../compare/groups";
import { SEVERITIES, type Severity } from "../core/finding";
import type { ComparedFile, FileComparison } from "../core/results";
import { describeReference, plural } from "./wording";

export interface CompareSummary {
  readonly compared: number;
  readonly skipped: number;
  readonly errors: number;
  readonly lines: number;
  readonly findings: Readonly<Record<Severity, number>>;
  readonly baselined: number;
}

export function comparedOnly(files: readonly FileComparison[]): ComparedFile[] {
  return files.filter((file) => file.status === "compared");
}

export function summarize(files: readonly FileComparison[]): CompareSummary {
  const compared = comparedOnly(files);
  const findings = { error: 0, warning: 0, info: 0, hint: 0 };
  for (const file of compared) for (const { severity } of file.findings) findings[severity]++;
  return {
    compared: compared.length,
    skipped: files.filter(({ status }) => status === "skipped").length,
    errors: files.filter(({ status }) => status === "error").length,
    lines: compared.reduce((sum, file) => sum + file.lines, 0),
    findings,
    baselined: compared.reduce((sum, file) => sum + (file.baselined ?? 0), 0),
  };
}

/** What was found, then what was not checked. A run that compared nothing never says "no findings". */
export function summarySentences(files: readonly FileComparison[]): string[] {
  const { compared, skipped, errors, lines, findings, baselined } = summarize(files);
  const counts = SEVERITIES.filter((severity) => findings[severity] > 0).map((severity) =>
    plural(findings[severity], severity),
  );
  const found = counts.join(", ") || (baselined > 0 ? "No new findings" : "No findings");
  const groups = disagreementsIn(comparedOnly(files));
  const habits = habitsIn(comparedOnly(files));
  const references = new Set(comparedOnly(files).map(({ sublime }) => describeReference(sublime)));
  return [
    compared === 0
      ? "Nothing was compared."
      : `${found} in ${plural(compared, "file")} (${plural(lines, "line")}), against ${[...references].join(" and ")}.`,
    groups.some(({ count }) => count > 1) && `They come down to ${plural(groups.length, "disagreement")}.`,
    habits.length > 0 && `The grammars differ by habit in ${plural(habits.length, "way")}.`,
    baselined > 0 && `The baseline covers ${plural(baselined, "finding")}.`,
    skipped > 0 && `${plural(skipped, "file was", "files were")} skipped.`,
    errors > 0 && `${plural(errors, "file")} could not be compared.`,
  ].filter((sentence) => sentence !== false);
}
