import * as vscode from "vscode";
import { isCancellation, unavailable } from "../../core/errors";
import { coverageText } from "../../report/coverage";
import { detailsOf, failureText, summaryOf } from "../../report/tests";
import { colorsOf } from "../../report/text-style";
import type { Service } from "../../service/service";
import { runTests, type TestOptions, type TestSource } from "../../service/tests";
import type { TestFileReport, TestReport } from "../../syntax-test/report";
import { toEditorRange } from "../common/documents";
import { signalOf } from "../common/feature";
import { inEditorWords } from "../common/next-steps";
import { addCoverage } from "./coverage";
import { explainedMessages, type ExplainedMessage } from "./failures";
import { MAX_FILE_MESSAGES } from "./messages";

const COLORS = colorsOf({ color: true });

export type RunMode = Pick<TestOptions, "side" | "coverage" | "updateSnapshots">;

interface Batch {
  readonly tests: readonly { readonly item: vscode.TestItem; readonly source: TestSource }[];
  readonly mode: RunMode;
  readonly signal: AbortSignal;
}

/** Runs the tests, reports each to `run` as it finishes, and ends `run`. Undefined if it was cancelled. */
export async function perform(service: Service, run: vscode.TestRun, batch: Batch): Promise<TestReport | undefined> {
  const signal = AbortSignal.any([batch.signal, signalOf(run.token)]);
  const items = new Map(batch.tests.map(({ source, item }) => [source, item]));
  const reports: Promise<void>[] = [];
  const onFile = (file: TestFileReport, _done: number, _total: number, source: TestSource) => {
    const item = items.get(source);
    if (!item || signal.aborted) return;
    const reported = explainedMessages(service, { source, file, signal }).then((messages) => {
      items.delete(source);
      report(run, item, file, messages);
    });
    // A failure is thrown once all have ended.
    reported.catch(() => undefined);
    reports.push(reported);
  };
  for (const item of items.values()) run.started(item);
  try {
    const result = await runTests(service, [...items.keys()], { ...batch.mode, signal, onFile });
    await Promise.all(reports);
    print(run, inEditorWords(summaryOf(result.files, COLORS).join("\n")));
    if (result.coverage) {
      const files = result.coverage.map((file) => ({ ...file, path: vscode.workspace.asRelativePath(file.path) }));
      print(run, coverageText(files, { color: true }));
      for (const file of result.coverage) addCoverage(run, file);
    }
    return result;
  } catch (error) {
    if (!isCancellation(error, signal)) {
      const { reason, code } = unavailable(error);
      for (const item of items.values()) run.errored(item, new vscode.TestMessage(inEditorWords(reason, code)));
      throw error;
    }
    print(run, "Cancelled.");
    return undefined;
  } finally {
    run.end();
  }
}

function report(
  run: vscode.TestRun,
  item: vscode.TestItem,
  file: TestFileReport,
  explained: readonly ExplainedMessage[],
): void {
  const messages = explained.map(({ text, range, failure, rules }) => {
    const message = new vscode.TestMessage(text);
    message.location = item.uri && new vscode.Location(item.uri, toEditorRange(range));
    // The manifest puts the button that updates the snapshot on these.
    if (failure?.check === "snapshot") message.contextValue = "scopediff.snapshot";
    if (rules.length > 0) {
      message.stackTrace = rules.map(
        ({ label, location }) => new vscode.TestMessageStackFrame(label, location.uri, location.range.start),
      );
    }
    return message;
  });
  const path = vscode.workspace.asRelativePath(file.path);
  const reason = file.reason && inEditorWords(file.reason, file.code);
  const details = [
    ...file.failures.slice(0, MAX_FILE_MESSAGES).map((failure) => failureText(path, failure, COLORS)),
    ...detailsOf(
      [{ ...file, path, reason, notes: file.notes?.map((note) => inEditorWords(note)), failures: [] }],
      COLORS,
    ),
  ];
  if (details.length > 0) print(run, `${details.join("\n\n")}\n`, item);

  if (file.status === "passed") run.passed(item);
  else if (file.status === "skipped") run.skipped(item);
  else if (file.status === "failed") run.failed(item, messages);
  else run.errored(item, messages);
}

function print(run: vscode.TestRun, text: string, item?: vscode.TestItem): void {
  run.appendOutput(`${text}\n`.replaceAll("\n", "\r\n"), undefined, item);
}
