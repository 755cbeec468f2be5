// What the Test Explorer says of a file's result. The editor shows these in terminals too.
import type { Range } from "../../core/position";
import { terminalSafe } from "../../report/escape";
import { failureSummary, VERDICT_TEXTS } from "../../report/tests";
import { EDITOR_NAMES, plural } from "../../report/wording";
import type { FailingSides, FailureReport, RunReport, TestFileReport } from "../../syntax-test/report";
import { inEditorWords } from "../common/next-steps";
import { shortened } from "../common/plain-text";

/** A broken syntax fails thousands of assertions, and the editor draws a decoration for each message. */
export const MAX_FILE_MESSAGES = 100;

/** Enough to recognise the text, which is in sight anyway. */
const MAX_QUOTED = 60;

const VERDICT_LEADS: Readonly<Record<FailingSides, string>> = {
  "vscode-only": "The grammars differ. ",
  "sublime-only": "Only Sublime fails. ",
  both: "Both editors fail. ",
};

const HEADER: Range = { start: { line: 0, column: 0 }, end: { line: 0, column: 0 } };

export interface Message {
  /** The editor shows the first line beside the code, and all of it in the peek. */
  readonly text: string;
  readonly range: Range;
  /** Absent for a remark on the whole file. */
  readonly failure?: FailureReport;
}

export function messagesOf({ reason, code, dialect, failures }: TestFileReport): Message[] {
  const left = failures.length - MAX_FILE_MESSAGES;
  const remarks = [
    ...(reason === undefined ? [] : [inEditorWords(reason, code).split("\n").map(terminalSafe).join("\n")]),
    ...(left > 0 ? [`${plural(left, "later failure")} not shown. Fix these first.`] : []),
  ];
  return [
    ...failures.slice(0, MAX_FILE_MESSAGES).map((failure) => messageOf(failure, dialect)),
    ...remarks.map((text) => ({ text, range: HEADER })),
  ];
}

/** Not the editor's diff message: a selector and a stack are not meant to be equal, and its one line drops the verdict. */
function messageOf(failure: FailureReport, dialect: TestFileReport["dialect"]): Message {
  const { check, line, column, endColumn } = failure;
  const range = { start: { line: line - 1, column: column - 1 }, end: { line: line - 1, column: endColumn - 1 } };
  const lines =
    check === "scope" ? scopeLines(failure) : check === "snapshot" ? snapshotLines(failure) : [failureSummary(failure)];
  // vscode-tmgrammar-test matches only whole names, among other surprises, and the message says which rule was broken.
  if (dialect && check === "scope") lines.splice(1, 0, `${failure.message}.`);
  return { text: lines.map(terminalSafe).join("\n"), range, failure };
}

function scopeLines({ expected, actual, side, verdict, runs, vscodeRuns = [], text }: FailureReport): string[] {
  const stacks = (editor: string, found: readonly RunReport[]) =>
    found.flatMap((run) => [
      `Actual in ${editor}, ${describeRun(run, text)}`,
      ...run.scopes.map((scope) => `  ${scope}`),
    ]);
  // The base scope is the same everywhere, and the line is short of room.
  const scopes = (actual.length > 1 ? actual.slice(1) : actual).join(" ");
  return [
    `${verdict ? VERDICT_LEADS[verdict] : ""}Expected ${expected}, but ${EDITOR_NAMES[side]} has ${scopes}`,
    "",
    ...stacks(EDITOR_NAMES[side], runs),
    ...stacks(EDITOR_NAMES.vscode, vscodeRuns),
    ...(verdict ? ["", `Verdict: ${VERDICT_TEXTS[verdict]}.`] : []),
  ];
}

/** The first line leaves out the outer scopes, which both have. */
function snapshotLines({ message, expected, actual }: FailureReport): string[] {
  let [was, is] = [expected, actual];
  for (; is.length > 1 && was.startsWith(`${is[0]} `); is = is.slice(1)) was = was.slice(was.indexOf(" ") + 1);
  const found = is.join(" ") || "no token";
  return [
    was === found ? `Differs from the snapshot: ${message}` : `The snapshot has ${was}, but now it is ${found}`,
    "",
    `Snapshot: ${expected}`,
    `Now:      ${actual.join(" ")}`,
  ];
}

function describeRun({ column, endColumn }: RunReport, line: string): string {
  const text = shortened(line.slice(column - 1, endColumn - 1), MAX_QUOTED);
  if (text !== "") return `column ${column}: ${text.trim() === text ? text : JSON.stringify(text)}`;
  return `column ${column}: ${column === line.length + 1 ? "the newline" : "past the end of the line"}`;
}
