import { remember } from "../../core/cache";
import { terminalSafe } from "../escape";
import { githubAnnotation, type Annotation } from "../github";
import { colorsOf, headline, type Colors, type TextOptions } from "../text-style";
import { describeReference, plural } from "../wording";
import { failureSummary, failureText } from "./failure-text";
import type { TestFileReport, TestReport } from "./json";

/** A block for each failure and each file that did not run, then Sublime's summary line, then who answered. */
export function testText({ files }: TestReport, options: TextOptions = {}): string {
  const colors = colorsOf(options);
  return `${[...detailsOf(files, colors), summaryOf(files, colors).join("\n")].join("\n\n")}\n`;
}

/** The blocks above the summary. */
export function detailsOf(files: readonly TestFileReport[], colors: Colors): string[] {
  const blocks = files.flatMap((file) => file.failures.map((failure) => failureText(file.path, failure, colors)));
  blocks.push(...reasonBlocks(files, true, colors), ...reasonBlocks(files, false, colors));
  const notes = noteLines(files, colors);
  return notes.length > 0 ? [...blocks, notes.join("\n")] : blocks;
}

/** One missing syntax can stop a hundred files. Its message is printed once, under all their paths. */
function reasonBlocks(files: readonly TestFileReport[], skipped: boolean, colors: Colors): string[] {
  const label = skipped ? colors.yellow("skipped:") : colors.red("error:");
  const groups = new Map<string, string[]>();
  for (const { path, reason, status: found } of files) {
    if (reason === undefined || (found === "skipped") !== skipped) continue;
    remember(groups, reason, () => []).push(colors.bold(terminalSafe(path)));
  }
  return [...groups].map(([reason, paths]) => `${paths.join("\n")}\n${label} ${safeLines(reason)}`);
}

function noteLines(files: readonly TestFileReport[], colors: Colors): string[] {
  const groups = new Map<string, string[]>();
  for (const { path, notes = [] } of files)
    for (const note of new Set(notes)) remember(groups, note, () => []).push(path);
  return [...groups].map(([message, [path = "", ...others]]) => {
    const place = others.length > 0 ? `${path} and ${others.length} more` : path;
    return headline(colors, { place, severity: "note", message });
  });
}

function safeLines(text: string): string {
  return text.split("\n").map(terminalSafe).join("\n");
}

export function summaryOf(files: readonly TestFileReport[], colors: Colors): string[] {
  const count = (status: TestFileReport["status"]) => files.filter((file) => file.status === status).length;
  const ran = files.filter((file) => file.assertions > 0 || file.failures.length > 0);
  const failures = ran.flatMap((file) => file.failures);
  const assertions = ran.reduce((sum, file) => sum + file.assertions, 0);
  const total = `${plural(assertions, "assertion")} in ${plural(ran.length, "file")}`;

  const lines: string[] = [];
  if (failures.length > 0)
    lines.push(colors.red(`FAILED: ${failedAssertions(ran).toLocaleString("en")} of ${total} failed`));
  else if (count("error") === 0 && ran.length > 0) lines.push(colors.green(`Success: ${total} passed`));
  else if (ran.length > 0) lines.push(`${total} passed`);
  if (count("error") > 0) lines.push(colors.red(`ERROR: ${plural(count("error"), "file")} could not be run`));
  if (count("skipped") > 0) lines.push(colors.yellow(`${plural(count("skipped"), "file")} not checked in VS Code`));

  const inVsCodeAlone = failures.filter(({ verdict }) => verdict === "vscode-only").length;
  if (failures.some(({ verdict }) => verdict)) {
    lines.push(`Failing only in VS Code: ${inVsCodeAlone}. Failing in Sublime: ${failures.length - inVsCodeAlone}.`);
  }
  return [...lines, ...[...new Set(ran.flatMap(answerersOf))].map((line) => colors.dim(line))];
}

/** One reindent check can fail on many lines, and a symbol can fail with no assertion at all. */
function failedAssertions(files: readonly TestFileReport[]): number {
  return files.reduce((sum, file) => sum + Math.min(file.failures.length, file.assertions), 0);
}

function answerersOf({ sublime, vscode, failures }: TestFileReport): string[] {
  const guessed = sublime?.reference === "embedded" && failures.some(({ check }) => check === "reindent");
  return [
    ...(sublime ? [`Reference: ${terminalSafe(describeReference(sublime))}.`] : []),
    ...(vscode ? ["Checked against VS Code's grammars."] : []),
    ...(guessed ? ["The embedded engine's reindenting is approximate."] : []),
  ];
}

/** GitHub Actions annotations: one for each failure, on the tested text, and one for each file that did not run. */
export function testAnnotations({ files }: TestReport): string {
  return `${[...files.flatMap(annotationsOf).map(githubAnnotation), ...summaryOf(files, colorsOf({}))].join("\n")}\n`;
}

function annotationsOf({ path: file, status, reason, failures }: TestFileReport): Annotation[] {
  const annotations = failures.map((failure): Annotation => {
    const at = (column: number) => ({ line: failure.line - 1, column: column - 1 });
    const range = { start: at(failure.column), end: at(failure.endColumn) };
    return { level: "error", file, range, title: `Syntax test: ${failure.check}`, message: failureSummary(failure) };
  });
  if (reason === undefined) return annotations;
  const level = status === "skipped" ? "notice" : "error";
  return [{ level, file, title: "Syntax test: not run", message: reason }, ...annotations];
}
