import { toCodePointColumn } from "../../../src/core/code-points";
import { InputError } from "../../../src/core/errors";
import { splitLines } from "../../../src/core/lines";
import { runTestFile } from "../../../src/syntax-test/run";
import { parseTestFile, type TestFailure } from "../../../src/syntax-test/test-file";
import type { Application } from "./application";

/** `sublime_api.run_syntax_test`: a count of tested columns, and a message for each failure. */
export function runSyntaxTest({ resources, syntaxes, faults }: Application, resource: string): [number, string[]] {
  const text = resources.read(resource);
  if (text === undefined) return [0, [`${resource}: unable to read file`]];
  try {
    const file = parseTestFile(splitLines(text));
    const { syntax } = file.header;
    if (!syntaxes.has(syntax)) {
      faults.showDialog();
      return [0, [`${resource}: unable to load syntax`]];
    }
    const { failures } = runTestFile(file, (lines) => syntaxes.read(syntax, lines), syntaxes.preferences);
    const columns = file.assertions.reduce((sum, { start, end }) => sum + end - start, 0);
    return [columns, failures.map((failure) => describe(failure, resource, file.lines))];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [0, error.code === "no-assertions" ? [] : [`${resource}: ${error.message}`]];
  }
}

/** The layout of builds from 4181 on. */
function describe(
  { check, range, assertion, actual, message }: TestFailure,
  resource: string,
  lines: readonly string[],
) {
  const { line } = range.start;
  const column = (utf16: number) => toCodePointColumn(lines[line] ?? "", utf16);
  const quoted = assertion && assertion.line !== line ? [line, assertion.line] : [line];
  const width = String(quoted.at(-1)! + 1).length;
  const row = (number: number | "", text: string) => `${String(number).padStart(width)} | ${text}`;
  const carets = (runs: readonly { start: number; end: number }[]) =>
    runs.reduce((marks, { start, end }) => marks.padEnd(column(start)).padEnd(column(end), "^"), "");

  const marks = carets(check === "scope" ? actual : [{ start: range.start.column, end: range.end.column }]);
  const scopes = actual.map((run) => row("", `${carets([run]).padEnd(marks.length)} ${run.scopes.join(" ")} `));
  return [
    `${resource}:${line + 1}:${column(range.start.column) + 1}`,
    `error: ${message}`,
    ...quoted.map((index) => row(index + 1, lines[index] ?? "")),
    row("", `${marks} ${marks.trim().length > 1 ? "these locations" : "this location"} did not match`),
    ...(check === "scope" ? ["actual:", ...scopes] : []),
    "",
  ].join("\n");
}
