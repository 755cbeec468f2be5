import { remember } from "../core/cache";
import { toCodePointColumn } from "../core/code-points";
import { pathWithin } from "../files/paths";
import type { FailingSides, FailureReport, RunReport, TestFileReport, TestReport } from "../syntax-test/report";
import { terminalSafe, terminalSafeLines } from "./escape";
import { githubAnnotation, type Annotation } from "./github";
import { colorsOf, headline, type Colors, type TextOptions } from "./text-style";
import { describeReference, plural } from "./wording";

const MAX_GRAMMARS_NAMED = 3;
const MANY_FAILURES = 20;
const EXAMPLES_OF_MANY = 3;

/** A block for each failure and each file that did not run, then Sublime's summary line, then who answered. */
export function testText({ files }: TestReport, options: TextOptions = {}): string {
  const colors = colorsOf(options);
  return `${[...detailsOf(files, colors), summaryOf(files, colors).join("\n")].join("\n\n")}\n`;
}

/** The blocks above the summary. */
export function detailsOf(files: readonly TestFileReport[], colors: Colors): string[] {
  const folded = foldedFailures(files);
  const blocks = files.flatMap(({ path, failures }) =>
    failures.filter((failure) => !folded.has(failure)).map((failure) => failureText(path, failure, colors)),
  );
  if (folded.size > 0) blocks.push(`${plural(folded.size, "more failure")} in VS Code. --format json lists them all.`);
  blocks.push(...reasonBlocks(files, true, colors), ...reasonBlocks(files, false, colors));
  const notes = noteLines(files, colors);
  return notes.length > 0 ? [...blocks, notes.join("\n")] : blocks;
}

/**
 * A grammar that names its scopes otherwise than Sublime fails most of Sublime's assertions, and a few of those say as
 * much as all. A grammar that shares the names fails few, and then each matters.
 */
function foldedFailures(files: readonly TestFileReport[]): Set<FailureReport> {
  const asked = files.filter(({ vscode, dialect }) => vscode && !dialect);
  const failures = asked.flatMap((file) => file.failures).filter(({ side }) => side === "vscode");
  const assertions = asked.reduce((sum, file) => sum + file.assertions, 0);
  const isFlood = failures.length > MANY_FAILURES && failures.length > assertions / 10;
  return new Set(isFlood ? failures.slice(EXAMPLES_OF_MANY) : []);
}

/** One missing syntax can stop a hundred files. Its message is printed once, under all their paths. */
function reasonBlocks(files: readonly TestFileReport[], skipped: boolean, colors: Colors): string[] {
  const label = skipped ? colors.yellow("skipped:") : colors.red("error:");
  const groups = new Map<string, string[]>();
  for (const { path, reason, status: found } of files) {
    if (reason === undefined || (found === "skipped") !== skipped) continue;
    remember(groups, reason, () => []).push(colors.bold(terminalSafe(path)));
  }
  return [...groups].map(([reason, paths]) => `${paths.join("\n")}\n${label} ${terminalSafeLines(reason)}`);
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

export function summaryOf(files: readonly TestFileReport[], colors: Colors): string[] {
  const count = (status: TestFileReport["status"]) => files.filter((file) => file.status === status).length;
  const ran = files.filter(
    (file) => file.assertions > 0 || file.failures.length > 0 || (file.status === "passed" && !file.snapshot),
  );
  const failures = ran.flatMap((file) => file.failures);
  const assertions = ran.reduce((sum, file) => sum + file.assertions, 0);
  const total = `${plural(assertions, "assertion")} in ${plural(ran.length, "file")}`;

  const lines: string[] = [];
  if (failures.length > 0)
    lines.push(colors.red(`FAILED: ${failedAssertions(ran).toLocaleString("en")} of ${total} failed`));
  else if (count("error") === 0 && count("passed") > 0 && ran.length > 0)
    lines.push(colors.green(`Success: ${total} passed`));
  else if (ran.length > 0)
    lines.push(`${total} passed${ran.every(({ vscode }) => !vscode) && count("skipped") > 0 ? " in Sublime" : ""}`);
  lines.push(...snapshotLines(files));
  if (count("error") > 0) lines.push(colors.red(`ERROR: ${plural(count("error"), "file")} could not be run`));
  if (count("skipped") === files.length) lines.push(colors.red("ERROR: no file could be checked in VS Code"));
  else if (count("skipped") > 0)
    lines.push(colors.yellow(`${plural(count("skipped"), "file")} not checked in VS Code`));

  const inVsCodeAlone = failures.filter(({ verdict }) => verdict === "vscode-only").length;
  if (failures.some(({ verdict }) => verdict)) {
    lines.push(`Failing only in VS Code: ${inVsCodeAlone}. Failing in Sublime: ${failures.length - inVsCodeAlone}.`);
  }
  return [...lines, ...[...new Set(ran.flatMap(answerersOf)), ...grammarLines(files)].map((line) => colors.dim(line))];
}

function grammarLines(files: readonly TestFileReport[]): string[] {
  const grammars = new Set(
    files.flatMap(({ vscode }) =>
      vscode ? `${pathWithin(".", vscode.source) ?? vscode.source} (${vscode.origin})` : [],
    ),
  );
  if (grammars.size === 0) return [];
  const named = [...grammars].slice(0, MAX_GRAMMARS_NAMED).join(", ");
  const others = grammars.size > MAX_GRAMMARS_NAMED ? ` and ${grammars.size - MAX_GRAMMARS_NAMED} more` : "";
  return [`Checked against VS Code's ${grammars.size === 1 ? "grammar" : "grammars"} ${terminalSafe(named)}${others}.`];
}

/** A snapshot that was taken anew was not checked, so it has no assertions of its own. */
function snapshotLines(files: readonly TestFileReport[]): string[] {
  const written = files.flatMap(({ snapshot }) => (snapshot?.updated ? [`Wrote ${terminalSafe(snapshot.path)}`] : []));
  const unchanged = files.filter(({ snapshot, assertions }) => snapshot?.updated === false && assertions === 0).length;
  const isOutdated = files.some(({ failures }) => failures.some(({ check }) => check === "snapshot"));
  return [
    ...written,
    ...(unchanged > 0 ? [`${plural(unchanged, "snapshot")} already up to date`] : []),
    ...(isOutdated ? ["If the changes are meant, --update-snapshots accepts them."] : []),
  ];
}

/** One reindent check can fail on many lines, and a symbol can fail with no assertion at all. */
function failedAssertions(files: readonly TestFileReport[]): number {
  return files.reduce((sum, file) => sum + Math.min(file.failures.length, file.assertions), 0);
}

function answerersOf({ sublime, failures }: TestFileReport): string[] {
  const guessed = sublime?.reference === "embedded" && failures.some(({ check }) => check === "reindent");
  return [
    ...(sublime ? [`Reference: ${terminalSafe(describeReference(sublime))}.`] : []),
    ...(guessed ? ["The embedded engine's reindenting is approximate."] : []),
  ];
}

/** GitHub Actions annotations: one for each failure, on the tested text, and one for each file that did not run. */
export function testAnnotations({ files }: TestReport): string {
  const annotations = files.flatMap(annotationsOf).map(githubAnnotation);
  return `${[...annotations, ...summaryOf(files, colorsOf({}))].join("\n")}\n`;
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

/** One failure, laid out as Sublime lays it out, so that the eyes and the problem matchers trained on Sublime read it. */
export function failureText(path: string, failure: FailureReport, colors: Colors = colorsOf({})): string {
  const { line, column, text, assertion, runs, vscodeRuns, verdict } = failure;
  const width = String(assertion?.line ?? line).length;
  const row = (label: number | "", rest: string) => `${colors.dim(`${String(label).padStart(width)} |`)} ${rest}`;
  const actual = (heading: string, found: readonly RunReport[]) => [
    `${heading}:`,
    ...found.map((run) => row("", `${caretsUnder(text, [run])} ${terminalSafe(run.scopes.join(" "))}`)),
  ];

  const carets = caretsUnder(text, runs.length > 0 ? runs : [failure]);
  const where = carets.trimStart().length === 1 ? "this location" : "these locations";
  const expectation = assertion ? "did not match" : `should be ${terminalSafe(failure.expected)}`;
  return [
    colors.bold(`${terminalSafe(path)}:${line}:${column}`),
    `${colors.red("error:")} ${terminalSafe(failure.message)}`,
    row(line, sourceLine(text)),
    ...(assertion ? [row(assertion.line, sourceLine(assertion.text))] : []),
    row("", colors.red(`${carets} ${assertion ? where : "this"} ${expectation}`)),
    ...actual(failure.side === "vscode" ? "actual in VS Code" : vscodeRuns ? "actual in Sublime" : "actual", runs),
    ...(vscodeRuns ? actual("actual in VS Code", vscodeRuns) : []),
    ...(verdict ? [`${colors.bold("verdict:")} ${VERDICT_TEXTS[verdict]}`] : []),
  ].join("\n");
}

/** One failure in a line, for places that show the source themselves. */
export function failureSummary({ message, expected, actual, side, verdict }: FailureReport): string {
  const found = `${side === "vscode" ? "VS Code has" : "found"} ${actual.join(" ")}`;
  return `${message}: expected ${expected}, ${found}${verdict ? ` (${VERDICT_TEXTS[verdict]})` : ""}`;
}

function sourceLine(text: string): string {
  return text.split("\t").map(terminalSafe).join("\t");
}

/** The padding repeats the text's tabs, so that the carets stand under their columns at any tab width. */
function caretsUnder(text: string, runs: readonly Omit<RunReport, "scopes">[]): string {
  const characters = Array.from(text);
  let carets = "";
  for (const run of runs) {
    const start = toCodePointColumn(text, run.column - 1);
    while (carets.length < start) carets += characters[carets.length] === "\t" ? "\t" : " ";
    carets = carets.padEnd(toCodePointColumn(text, run.endColumn - 1), "^");
  }
  return carets;
}

export const VERDICT_TEXTS: Record<FailingSides, string> = {
  "vscode-only": "only VS Code fails: the grammars differ",
  "sublime-only": "only Sublime fails: the test or the syntax is wrong",
  both: "Sublime fails too: the test or the syntax is wrong",
};
