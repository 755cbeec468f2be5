import { SEVERITIES, type Severity } from "../core/finding";
import { oneBased } from "../core/position";
import type { LintProblem } from "../lint/problem";
import { problemsOf, withProblems, type FileLint, type LintedFile } from "../lint/results";
import { terminalSafe } from "./escape";
import { githubAnnotation, type Annotation } from "./github";
import { colorsOf, excerptLines, headline, type Colors, type TextOptions } from "./text-style";
import { formatPlace, plural } from "./wording";

interface HintOptions {
  /** Lists hints however many there are. */
  readonly hints?: boolean;
}

/** More hints than this would push the errors off the screen. */
const MAX_HINTS_LISTED = 5;

/** A block with an excerpt for each problem, but only a line for each hint. */
export function lintText(all: readonly FileLint[], options: TextOptions & HintOptions = {}): string {
  const { files, hintCount } = foldHints(all, options);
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
  return `${[...blocks.filter(Boolean), ...hintCount, colors.bold(lintSummary(all))].join("\n\n")}\n`;
}

function foldHints(
  files: readonly FileLint[],
  options: HintOptions,
): { files: readonly FileLint[]; hintCount: string[] } {
  const hints = files.flatMap(problemsOf).filter(({ severity }) => severity === "hint");
  if (options.hints || hints.length <= MAX_HINTS_LISTED) return { files, hintCount: [] };
  const counts = new Map<string, number>();
  for (const { code } of hints) counts.set(code, (counts.get(code) ?? 0) + 1);
  const byCode = [...counts].sort(([, a], [, b]) => b - a).map(([code, count]) => `${count} ${code}`);
  return {
    files: files.map((file) => withProblems(file, ({ severity }) => severity !== "hint")),
    hintCount: [`Hints: ${byCode.join(", ")}. --hints lists them.`],
  };
}

function headlineOf({ path }: LintedFile, { severity, code, message, start }: LintProblem, colors: Colors): string {
  return headline(colors, { place: formatPlace(path, start), severity, code, message });
}

function problemLines(file: LintedFile, problem: LintProblem, colors: Colors): string[] {
  const { start, severity, related } = problem;
  const lines = [
    headlineOf(file, problem, colors),
    ...excerptLines(colors, file.excerpts[start.line] ?? "", problem, severity),
  ];
  if (!related) return lines;
  const path = related.source === file.syntax ? file.path : (related.file ?? related.source);
  return [...lines, colors.dim(terminalSafe(`       ${formatPlace(path, related.start)}: ${related.message}`))];
}

/** GitHub shows only the first few annotations of a step, so the most severe come first. */
export function lintAnnotations(all: readonly FileLint[], options: HintOptions = {}): string {
  const { files, hintCount } = foldHints(all, options);
  const unchecked = files.flatMap((file): Annotation[] =>
    file.status === "error"
      ? [{ level: "error", file: file.path, title: "Scopediff: not checked", message: file.reason }]
      : [],
  );
  const checked = files.filter((file) => file.status === "checked");
  const problems = SEVERITIES.flatMap((severity) =>
    checked.flatMap(({ path, problems }) =>
      problems
        .filter((problem) => problem.severity === severity)
        .map(({ code, message, start, end }): Annotation => ({
          level: severity === "error" || severity === "warning" ? severity : "notice",
          file: path,
          range: { start, end },
          title: `Scopediff: ${code}`,
          message,
        })),
    ),
  );
  const notes = checked.flatMap(({ path, notes }) =>
    notes.map((message): Annotation => ({ level: "notice", file: path, title: "Scopediff: note", message })),
  );
  return `${[...[...unchecked, ...problems, ...notes].map(githubAnnotation), ...hintCount, lintSummary(all)].join("\n")}\n`;
}

function summarizeLint(files: readonly FileLint[]) {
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

// 1-based, in UTF-16 columns, with exclusive ends. Fields may be added, and never changed.

export type LintJson = ReturnType<typeof lintJson>;

export function lintJson(files: readonly FileLint[]) {
  return { version: 1 as const, files: files.map(fileJson), summary: summarizeLint(files) };
}

function fileJson(file: FileLint) {
  if (file.status === "error") return { ...file, problems: [] };
  const { path, status, syntax, extendedBy, problems, notes } = file;
  return {
    path,
    status,
    ...(syntax !== undefined && { syntax }),
    ...(extendedBy && { extendedBy }),
    problems: problems.map(problemJson),
    ...(notes.length > 0 && { notes }),
  };
}

function problemJson({ code, severity, message, start, end, related }: LintProblem) {
  return {
    code,
    severity,
    message,
    start: oneBased(start),
    end: oneBased(end),
    ...(related && {
      related: {
        path: related.file ?? related.source,
        message: related.message,
        start: oneBased(related.start),
        end: oneBased(related.end),
      },
    }),
  };
}
