import * as vscode from "vscode";
import type { LiveDocument } from "../documents/live-document";
import type { LiveDocuments } from "../documents/live-documents";
import { diagnosticsOf } from "./diagnostics";

/**
 * The Problems panel. An open document shows the findings of its text as it is now; any other file shows what
 * Compare Workspace found in it, brought up to date whenever it was saved since.
 */
export class Problems implements vscode.Disposable {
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
    // Where there is no answer, the status item says why.
    if (!comparison) this.live.delete(key);
    else this.live.set(key, comparison.status === "compared" ? diagnosticsOf(document.uri, comparison) : []);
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
