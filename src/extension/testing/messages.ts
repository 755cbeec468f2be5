// What the Test Explorer says of a file's result. The editor shows these in terminals too.
import { terminalSafe } from "../../report/escape";
import { failureSummary } from "../../report/tests/failure-text";
import type { FailureReport, RunReport, TestFileReport, Verdict } from "../../report/tests/json";
import { EDITOR_NAMES, plural } from "../../report/wording";
import type { Range } from "../../scopes/position";

/** A broken syntax fails thousands of assertions, and the editor draws a decoration for each message. */
export const MAX_FILE_MESSAGES = 100;

const VERDICT_LEADS: Readonly<Record<Verdict, string>> = {
  "vscode-only": "The grammars differ. ",
  "sublime-only": "Only Sublime fails. ",
  both: "Both editors fail. ",
};

const HEADER: Range = { start: { line: 0, column: 0 }, end: { line: 0, column: 0 } };

export interface Message {
  /** Shown at the end of the line, where there is little room. */
  readonly text: string;
  readonly range: Range;
  readonly diff?: { readonly expected: string; readonly actual: string };
}

export function messagesOf({ reason, failures }: TestFileReport): Message[] {
  const left = failures.length - MAX_FILE_MESSAGES;
  const remarks = [
    ...(reason === undefined ? [] : [reason.split("\n").map(terminalSafe).join("\n")]),
    ...(left > 0 ? [`${plural(left, "later failure")} not shown. \`scopediff test\` lists them all.`] : []),
  ];
  return [...failures.slice(0, MAX_FILE_MESSAGES).map(messageOf), ...remarks.map((text) => ({ text, range: HEADER }))];
}

function messageOf(failure: FailureReport): Message {
  const { check, line, column, endColumn, expected, actual, side, verdict } = failure;
  const range = { start: { line: line - 1, column: column - 1 }, end: { line: line - 1, column: endColumn - 1 } };
  if (check !== "scope") {
    return { text: terminalSafe(failureSummary(failure)), range, diff: { expected, actual: actual.join(" ") } };
  }
  const stacks = (editor: string, runs: readonly RunReport[] = []) =>
    runs.map((run) => [`${editor}, ${placeOf(run, failure.text)}`, ...run.scopes].join("\n  "));
  const found = [...stacks(EDITOR_NAMES[side], failure.runs), ...stacks(EDITOR_NAMES.vscode, failure.vscodeRuns)];
  const scopes = (actual.length > 1 ? actual.slice(1) : actual).join(" ");
  const text = `${verdict ? VERDICT_LEADS[verdict] : ""}Expected ${expected}, but ${EDITOR_NAMES[side]} has ${scopes}`;
  return { text: terminalSafe(text), range, diff: { expected, actual: found.join("\n") } };
}

function placeOf({ column, endColumn }: RunReport, line: string): string {
  const text = line.slice(column - 1, endColumn - 1);
  if (text !== "") return `column ${column}: ${text.trim() === text ? text : JSON.stringify(text)}`;
  return `column ${column}: ${column === line.length + 1 ? "the newline" : "past the end of the line"}`;
}
