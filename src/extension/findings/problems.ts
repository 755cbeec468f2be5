import * as vscode from "vscode";
import type { DocumentComparison } from "../../core/results";
import { isTestDocument } from "../common/documents";
import { registerCommand, type FeatureContext } from "../common/feature";
import type { LiveDocument } from "../common/live-document";
import type { LiveDocuments } from "../common/live-documents";
import { compareWorkspace, type FindingsStore } from "./compare-workspace";
import { diagnosticsOf, notComparedDiagnostic } from "./diagnostics";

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

interface LiveDiagnostics {
  readonly diagnostics: readonly vscode.Diagnostic[];
  readonly hasFailed?: boolean;
}

/**
 * The Problems panel. An open document shows the findings of its text as it is now; any other file shows what
 * Compare Workspace found in it, brought up to date whenever it was saved since.
 */
class ProblemsPanel implements FindingsStore, vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection("scopediff");
  /** Both are keyed by URI. */
  private readonly live = new Map<string, LiveDiagnostics>();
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
    if (comparison) this.live.set(key, liveDiagnosticsOf(document, comparison));
    else this.live.delete(key);
    if (!document.isDirty) this.keepLive(key);
    this.show(key);
  }

  private keepLive(key: string): void {
    const live = this.live.get(key);
    if (live && this.stored.has(key)) this.stored.set(key, live.diagnostics);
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
    const [live, stored] = [this.live.get(key), this.stored.get(key)];
    // The status item says why an open file was not compared. Among a workspace's results, it must not pass for clean.
    const diagnostics = live?.hasFailed && !stored ? [] : (live?.diagnostics ?? stored ?? []);
    const uri = vscode.Uri.parse(key);
    if (diagnostics.length > 0) this.collection.set(uri, diagnostics);
    else if (this.collection.has(uri)) this.collection.delete(uri);
  }
}

function liveDiagnosticsOf(document: vscode.TextDocument, comparison: DocumentComparison): LiveDiagnostics {
  // A syntax test is made of edge cases and broken code, and its findings would bury its failing assertions.
  if (isTestDocument(document) || comparison.status === "skipped") return { diagnostics: [] };
  if (comparison.status === "compared") return { diagnostics: diagnosticsOf(document.uri, comparison) };
  return { diagnostics: [notComparedDiagnostic(comparison.reason, comparison.code)], hasFailed: true };
}

function setHasStored(value: boolean): void {
  void vscode.commands.executeCommand("setContext", "scopediff.hasWorkspaceFindings", value);
}
