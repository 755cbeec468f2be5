import { groupFindings, SEVERITIES, SIDES, type Finding, type Severity } from "../core/finding";
import type { Position } from "../core/position";
import type { FileComparison } from "../core/results";
import { terminalSafe } from "./escape";
import { definitionSentences } from "./provenance";
import { comparedOnly, summarySentences } from "./summary";
import { notesSaidOnce } from "./text-style";
import { describeRule, EDITOR_NAMES, plural } from "./wording";

export interface Annotation {
  readonly level: "error" | "warning" | "notice";
  readonly file?: string;
  /** 0-based, with an exclusive end. */
  readonly range?: { readonly start: Position; readonly end?: Position };
  readonly title: string;
  readonly message: string;
}

const LEVELS: Readonly<Record<Severity, Annotation["level"]>> = {
  error: "error",
  warning: "warning",
  info: "notice",
  hint: "notice",
};

/** One workflow command of GitHub Actions. No text in it can end it or start another. */
export function githubAnnotation({ level, file, range, title, message }: Annotation): string {
  const { start, end } = range ?? {};
  // GitHub takes columns only within one line.
  const isOneLine = end === undefined || end.line === start?.line;
  const properties = Object.entries({
    file: process.platform === "win32" ? file?.replaceAll("\\", "/") : file,
    line: start && start.line + 1,
    endLine: end && end.line + 1,
    col: start && isOneLine ? start.column + 1 : undefined,
    endColumn: end && isOneLine ? end.column + 1 : undefined,
    title,
  }).flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${escapeProperty(String(value))}`]));
  return `::${level} ${properties.join(",")}::${escapeData(message)}`;
}

/** GitHub shows only the first few annotations of a step, so repeats are grouped and the most severe come first. */
export function compareAnnotations(files: readonly FileComparison[]): string {
  const rank = ({ level }: Annotation) => SEVERITIES.findIndex((severity) => LEVELS[severity] === level);
  const notes = notesSaidOnce(comparedOnly(files)).map(({ path, note: { code, message, at } }): Annotation => ({
    level: "notice",
    file: path,
    range: at && { start: at },
    title: `Scopediff: ${code}`,
    message,
  }));
  const annotations = [...files.flatMap(annotationsOf), ...notes].sort((a, b) => rank(a) - rank(b));
  const summary = [...summarySentences(files), ...definitionSentences(comparedOnly(files))].join(" ");
  return `${[...annotations.map(githubAnnotation), terminalSafe(summary)].join("\n")}\n`;
}

function annotationsOf(file: FileComparison): Annotation[] {
  if (file.status !== "compared") {
    const { path, status, reason } = file;
    return status === "error"
      ? [{ level: "error", file: path, title: "Scopediff: not compared", message: reason }]
      : [];
  }
  return groupFindings(file.findings).map(([finding, ...repeats]): Annotation => {
    const count = repeats.length > 0 ? [`${plural(repeats.length + 1, "time")} in this file.`] : [];
    return {
      level: LEVELS[finding.severity],
      file: file.path,
      range: finding.runaway?.cause ?? finding,
      title: `Scopediff: ${finding.kind}`,
      message: [finding.message, ...readings(finding), ...count].join("\n"),
    };
  });
}

function readings(finding: Finding): string[] {
  return SIDES.map((side) => {
    const rule = finding.rules?.[side];
    return `${EDITOR_NAMES[side]}: ${finding[side].join(" ")}${rule ? ` (${describeRule(rule)})` : ""}`;
  });
}

function escapeData(text: string): string {
  return terminalSafe(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}
