// Compare Workspace: every file's findings in the Problems panel, and a summary that names what was not compared.
import { basename } from "node:path";
import * as vscode from "vscode";
import { InputError, isCancellation } from "../../core/errors";
import { SEVERITIES } from "../../core/finding";
import type { FileComparison, UncomparedFile } from "../../core/results";
import { isTestFile } from "../../packages/file-kinds";
import { summarize, summarySentences } from "../../report/summary";
import { plural } from "../../report/wording";
import { compareFiles } from "../../service/compare";
import { diskPathOf, workspacePaths } from "../common/documents";
import { withProgress, type FeatureContext } from "../common/feature";
import { inEditorWords } from "../common/next-steps";
import { labelText, notificationText } from "../common/plain-text";
import { diagnosticsOf, notComparedDiagnostic } from "./diagnostics";

/** Tens of thousands of diagnostics slow the whole editor down. */
const MAX_WORKSPACE_DIAGNOSTICS = 5_000;

/** So that one generated file does not use up the workspace's allowance. */
const MAX_FILE_FINDINGS = 500;

const SKIPPED_TEST = {
  status: "skipped",
  code: "syntax-test",
  reason: "It is a syntax test. Run it instead.",
} as const;

/** More than this many would not fit in a notification. */
const MAX_NAMED_FILES = 3;

/** Where the results are kept and shown. */
export interface FindingsStore {
  store(uri: vscode.Uri, diagnostics: readonly vscode.Diagnostic[]): void;
  clearStored(): void;
}

export async function compareWorkspace({ service }: FeatureContext, problems: FindingsStore): Promise<void> {
  const folders = workspacePaths();
  if (folders.length === 0) throw new InputError("no-workspace", "Open a folder on disk first, then compare it.");
  problems.clearStored();

  const finished: FileComparison[] = [];
  let room = MAX_WORKSPACE_DIAGNOSTICS;
  const wasCancelled = await withProgress("Comparing the workspace", async (report, signal) => {
    const onFile = (result: FileComparison, done: number, total: number) => {
      if (signal.aborted) return;
      const file = isTestFile(result.path) ? { ...SKIPPED_TEST, path: result.path } : result;
      finished.push(file);
      report(`${done} of ${plural(total, "file")}`, done / total);
      if (file.status === "skipped") return;
      const uri = vscode.Uri.file(file.path);
      const diagnostics = diagnosticsOfFile(uri, file);
      room -= diagnostics.length;
      if (room >= 0) problems.store(uri, diagnostics);
    };
    const { warnings } = await compareFiles(service, folders, { unsaved: unsavedTexts(), signal, onFile });
    for (const warning of warnings) service.log.write("WARNING", "editor", warning);
    return false;
  }).catch((error: unknown) => {
    if (!isCancellation(error)) throw error;
    return true;
  });

  const uncompared = finished.filter((file) => file.status !== "compared");
  if (uncompared.length === finished.length && uncompared.some(({ code }) => code === "no-packages")) {
    throw new InputError("no-packages", "Nothing was compared, because Sublime's packages were not found.");
  }
  if (room < MAX_WORKSPACE_DIAGNOSTICS) await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  const failed = uncompared.filter(({ status }) => status === "error");
  const skipped = uncompared.filter(({ status }) => status === "skipped");
  const sentences = [
    room < 0 && "Not all findings fit in the Problems panel. Open a file to see its own.",
    wasCancelled && "Cancelled. So far:",
    summarySentences(finished)[0],
    failed.length > 0 && `Could not compare ${firstNames(failed)}.`,
    skipped.length > 0 && `Skipped ${firstNames(skipped)}.`,
  ];
  void announce(sentences.filter(Boolean).join(" "), [...failed, ...skipped]);
}

function firstNames(files: readonly UncomparedFile[]): string {
  const names = files.slice(0, MAX_NAMED_FILES).map(({ path }) => basename(path));
  return names.join(", ") + (files.length > names.length ? ` and ${files.length - names.length} more` : "");
}

/** Without a button, the editor shows only the first line of a notification. */
async function announce(summary: string, uncompared: readonly UncomparedFile[]): Promise<void> {
  const buttons = uncompared.length > 0 ? ["Show Files Not Compared"] : [];
  if (!(await vscode.window.showInformationMessage(notificationText(summary), ...buttons))) return;
  const items = uncompared.map(({ path, reason, code }) => ({
    path,
    label: labelText(vscode.workspace.asRelativePath(path)),
    detail: labelText(inEditorWords(reason, code)),
  }));
  const picked = await vscode.window.showQuickPick(items, { title: "Not compared", matchOnDetail: true });
  if (picked) await vscode.commands.executeCommand("vscode.open", vscode.Uri.file(picked.path));
}

function diagnosticsOfFile(uri: vscode.Uri, file: FileComparison): vscode.Diagnostic[] {
  if (file.status !== "compared") return [notComparedDiagnostic(file.reason, file.code ?? "error")];
  const mostSevereFirst = SEVERITIES.flatMap((each) => file.findings.filter(({ severity }) => severity === each));
  const findings = mostSevereFirst.slice(0, MAX_FILE_FINDINGS);
  return diagnosticsOf(uri, { findings, counts: summarize([file]).findings, notes: file.notes });
}

function unsavedTexts(): Map<string, string> {
  const texts = new Map<string, string>();
  for (const document of vscode.workspace.textDocuments) {
    const path = diskPathOf(document.uri);
    if (path !== undefined && document.isDirty) texts.set(path, document.getText());
  }
  return texts;
}
