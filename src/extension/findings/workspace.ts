import * as vscode from "vscode";
import { InputError, isCancellation } from "../../core/errors";
import { SEVERITIES } from "../../core/finding";
import type { FileComparison } from "../../core/results";
import { summarize, summarySentences } from "../../report/summary";
import { plural } from "../../report/wording";
import { registerCommand, withProgress } from "../commands";
import type { Context } from "../context";
import { diskPathOf, workspacePaths } from "../documents/paths";
import { diagnosticsOf, notComparedDiagnostic } from "./diagnostics";
import { Problems } from "./problems";

/** The Problems panel slows the whole editor down well before ten times this. */
const MAX_WORKSPACE_DIAGNOSTICS = 5_000;

/** So that one generated file does not take all of that. */
const MAX_FILE_FINDINGS = 500;

export function register(context: Context): vscode.Disposable {
  const problems = new Problems(context.documents);
  let running: Promise<void> | undefined;
  return vscode.Disposable.from(
    problems,
    registerCommand(context, "scopediff.compareWorkspace", () => {
      return (running ??= compareWorkspace(context, problems).finally(() => (running = undefined)));
    }),
    registerCommand(context, "scopediff.clearWorkspaceFindings", () => problems.clearStored()),
  );
}

async function compareWorkspace({ service }: Context, problems: Problems): Promise<void> {
  const folders = workspacePaths();
  if (folders.length === 0) throw new InputError("no-workspace", "Open a folder on disk first, then compare it.");
  problems.clearStored();

  const finished: FileComparison[] = [];
  let room = MAX_WORKSPACE_DIAGNOSTICS;
  const wasCancelled = await withProgress("Comparing the workspace", async (report, signal) => {
    const onFile = (file: FileComparison, done: number, total: number) => {
      if (signal.aborted) return;
      finished.push(file);
      report(`${done} of ${plural(total, "file")}`, done / total);
      if (file.status === "skipped") return;
      const uri = vscode.Uri.file(file.path);
      const diagnostics = diagnosticsOfFile(uri, file);
      room -= diagnostics.length;
      if (room >= 0) problems.store(uri, diagnostics);
    };
    const { warnings } = await service.compare(folders, { unsaved: unsavedTexts(), signal, onFile });
    for (const warning of warnings) service.log.write("WARNING", "editor", warning);
    return false;
  }).catch((error: unknown) => {
    if (!isCancellation(error)) throw error;
    return true;
  });

  const lacksPackages = finished.find((file) => file.status !== "compared" && file.code === "no-packages");
  if (lacksPackages && finished.every(({ status }) => status !== "compared")) {
    throw new InputError("no-packages", "Nothing was compared, because Sublime's packages were not found.");
  }
  if (room < MAX_WORKSPACE_DIAGNOSTICS) await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  const sentences = [
    ...(wasCancelled ? ["Cancelled. So far:"] : []),
    ...summarySentences(finished),
    ...(room < 0 ? ["Not all fit in the Problems panel: `scopediff compare` lists every one."] : []),
  ];
  void vscode.window.showInformationMessage(sentences.join(" "));
}

function diagnosticsOfFile(uri: vscode.Uri, file: FileComparison): vscode.Diagnostic[] {
  if (file.status !== "compared") return [notComparedDiagnostic(file.reason, file.code ?? "error")];
  const gravestFirst = SEVERITIES.flatMap((each) => file.findings.filter(({ severity }) => severity === each));
  const findings = gravestFirst.slice(0, MAX_FILE_FINDINGS);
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
