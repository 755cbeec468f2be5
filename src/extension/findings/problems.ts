import { basename } from "node:path";
import * as vscode from "vscode";
import { InputError, isCancellation } from "../../core/errors";
import { SEVERITIES } from "../../core/finding";
import type { FileComparison, UncomparedFile } from "../../core/results";
import { isTestFile } from "../../packages/file-kinds";
import { summarize, summarySentences } from "../../report/summary";
import { plural } from "../../report/wording";
import { compareFiles } from "../../service/compare";
import { diskPathOf, isTestDocument, workspacePaths } from "../common/documents";
import { registerCommand, withProgress, type FeatureContext } from "../common/feature";
import type { LiveDocument, LiveDocuments } from "../common/live-documents";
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

export function register(context: FeatureContext): vscode.Disposable {
  const problems = new ProblemsPanel(context.documents);
  let running: Promise<void> | undefined;
  return vscode.Disposable.from(
    problems,
    registerCommand(context, "scopediff.compareWorkspace", () => {
      return (running ??= compareWorkspace(context, problems).finally(() => (running = undefined)));
    }),
    registerCommand(context, "scopediff.clearWorkspaceFindings", () => problems.clearStored()),
  );
}

async function compareWorkspace({ service }: FeatureContext, problems: ProblemsPanel): Promise<void> {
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

  const lacksPackages = finished.some((file) => file.status !== "compared" && file.code === "no-packages");
  if (lacksPackages && finished.every(({ status }) => status !== "compared")) {
    throw new InputError("no-packages", "Nothing was compared, because Sublime's packages were not found.");
  }
  if (room < MAX_WORKSPACE_DIAGNOSTICS) await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  const skipped = finished.filter((file) => file.status !== "compared").filter(({ status }) => status === "skipped");
  const failed = finished.filter(({ status }) => status === "error").length;
  const sentences = [
    wasCancelled && "Cancelled. So far:",
    summarySentences(finished)[0],
    failed > 0 && `${plural(failed, "file")} could not be compared.`,
    skipped.length > 0 && `Skipped ${firstNames(skipped)}.`,
    room < 0 && "Not all fit in the Problems panel. Open a file to see its own.",
  ];
  void announce(sentences.filter(Boolean).join(" "), skipped);
}

function firstNames(files: readonly UncomparedFile[]): string {
  const names = files.slice(0, MAX_NAMED_FILES).map(({ path }) => basename(path));
  return names.join(", ") + (files.length > names.length ? ` and ${files.length - names.length} more` : "");
}

async function announce(summary: string, skipped: readonly UncomparedFile[]): Promise<void> {
  const buttons = skipped.length > 0 ? ["Show Skipped Files"] : [];
  if (!(await vscode.window.showInformationMessage(notificationText(summary), ...buttons))) return;
  const items = skipped.map(({ path, reason, code }) => ({
    path,
    label: labelText(vscode.workspace.asRelativePath(path)),
    detail: labelText(inEditorWords(reason, code)),
  }));
  const picked = await vscode.window.showQuickPick(items, { title: "Files that were skipped", matchOnDetail: true });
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

/**
 * The Problems panel. An open document shows the findings of its text as it is now; any other file shows what
 * Compare Workspace found in it, brought up to date whenever it was saved since.
 */
class ProblemsPanel implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection("scopediff");
  /** Both are keyed by URI. */
  private readonly live = new Map<string, readonly vscode.Diagnostic[]>();
  private readonly stored = new Map<string, readonly vscode.Diagnostic[]>();
  private readonly subscriptions: vscode.Disposable;

  constructor(documents: LiveDocuments) {
    const deletions = vscode.workspace.createFileSystemWatcher("**/*", true, true, false);
    this.subscriptions = vscode.Disposable.from(
      this.collection,
      deletions,
      deletions.onDidDelete((uri) => this.forget(uri)),
      documents.onDidChange((live) => this.update(live)),
      vscode.workspace.onDidSaveTextDocument(({ uri }) => this.keepLive(uri.toString())),
    );
  }

  store(uri: vscode.Uri, diagnostics: readonly vscode.Diagnostic[]): void {
    const key = uri.toString();
    if (this.stored.size === 0) setHasStored(true);
    this.stored.set(key, diagnostics);
    if (diagnostics.length > 0) this.show(key);
  }

  clearStored(): void {
    for (const key of this.stored.keys()) this.drop(key);
    setHasStored(false);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private update({ document, comparison }: LiveDocument): void {
    const key = document.uri.toString();
    // Where there is no answer, the status item says why. A syntax test is made of edge cases and broken code, and
    // its findings would bury its failing assertions.
    const isListed = comparison?.status === "compared" && !isTestDocument(document);
    if (!comparison) this.live.delete(key);
    else this.live.set(key, isListed ? diagnosticsOf(document.uri, comparison) : []);
    if (!document.isDirty) this.keepLive(key);
    this.show(key);
  }

  private keepLive(key: string): void {
    const diagnostics = this.live.get(key);
    if (diagnostics && this.stored.has(key)) this.stored.set(key, diagnostics);
  }

  /** Deleting a folder gives one event, for the folder. */
  private forget(deleted: vscode.Uri): void {
    const gone = deleted.toString();
    for (const key of this.stored.keys()) if (key === gone || key.startsWith(`${gone}/`)) this.drop(key);
  }

  private drop(key: string): void {
    const wasShown = this.stored.get(key)?.length !== 0;
    this.stored.delete(key);
    if (wasShown) this.show(key);
  }

  private show(key: string): void {
    const diagnostics = this.live.get(key) ?? this.stored.get(key) ?? [];
    const uri = vscode.Uri.parse(key);
    if (diagnostics.length > 0) this.collection.set(uri, diagnostics);
    else if (this.collection.has(uri)) this.collection.delete(uri);
  }
}

function setHasStored(value: boolean): void {
  void vscode.commands.executeCommand("setContext", "scopediff.hasWorkspaceFindings", value);
}
