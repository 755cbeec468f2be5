import type { LintProblem } from "../../lint/finding";
import { terminalSafe } from "../escape";
import { excerpt, excerptLines } from "../excerpt";
import { colorsOf, headline, severityColor, type Colors, type TextOptions } from "../text-style";
import { formatPlace } from "../wording";
import { lintSummary, type FileLint, type LintedFile } from "./results";

/** A block with an excerpt for each problem, but only a line for each hint. */
export function lintText(files: readonly FileLint[], options: TextOptions = {}): string {
  const colors = colorsOf(options);
  const said = new Set<string>();
  const blocks = files.flatMap((file) => {
    const { path: place } = file;
    if (file.status === "error") return headline(colors, { place, severity: "error", message: file.reason });
    const notes = file.notes.filter((note) => !said.has(note) && said.add(note));
    const hints = file.problems.filter(({ severity }) => severity === "hint");
    const others = file.problems.filter(({ severity }) => severity !== "hint");
    return [
      ...others.map((problem) => problemLines(file, problem, colors).join("\n")),
      hints.map((hint) => headlineOf(file, hint, colors)).join("\n"),
      ...notes.map((message) => headline(colors, { place, severity: "note", message })),
    ];
  });
  return `${[...blocks.filter(Boolean), colors.bold(lintSummary(files))].join("\n\n")}\n`;
}

function headlineOf({ path }: LintedFile, { severity, code, message, start }: LintProblem, colors: Colors): string {
  return headline(colors, { place: formatPlace(path, start), severity, code, message });
}

function problemLines(file: LintedFile, problem: LintProblem, colors: Colors): string[] {
  const { start, end, severity, related } = problem;
  const line = file.excerpts[start.line] ?? "";
  const marked = excerpt(line, { start: start.column, end: end.line > start.line ? line.length : end.column });
  const lines = [
    headlineOf(file, problem, colors),
    ...excerptLines(start.line, marked, { gutter: colors.dim, marker: severityColor(colors, severity) }),
  ];
  if (!related) return lines;
  const path = related.source === file.syntax ? file.path : (related.file ?? related.source);
  return [...lines, colors.dim(terminalSafe(`       ${formatPlace(path, related.start)}: ${related.message}`))];
}
