import * as vscode from "vscode";
import { isInForeignFolder } from "../../files/walk";
import { diskPathOf } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { newFilesAt } from "./new-files";

/** A checkout or a build changes many files in a burst. */
const BATCH_MS = 100;

/** Tells the service about syntaxes, grammars and configuration, as they are typed and as they change on disk. */
export function register({ service }: FeatureContext): vscode.Disposable {
  const overlaid = new Set<string>();
  const changed: Promise<readonly string[]>[] = [];
  let batch: NodeJS.Timeout | undefined;

  // Not debounced, so that whatever the user does next sees what they have just typed.
  const overlay = (document: vscode.TextDocument) => {
    const path = diskPathOf(document.uri);
    if (path === undefined) return;
    if (document.isDirty && !document.isClosed && service.sources.isSource(path)) {
      overlaid.add(path);
      service.sources.setOverlay(path, document.getText());
    } else if (overlaid.delete(path)) {
      service.sources.setOverlay(path, undefined);
    }
  };

  const report = async () => {
    batch = undefined;
    service.sources.filesChanged((await Promise.all(changed.splice(0))).flat());
  };
  const gather = (files: Promise<readonly string[]>) => {
    changed.push(files);
    batch ??= setTimeout(() => void report(), BATCH_MS);
  };
  const isSource = (path: string) => service.sources.isSource(path);
  const created = (uri: vscode.Uri) => {
    const path = diskPathOf(uri);
    if (path !== undefined) gather(newFilesAt(path, isSource));
  };
  // A folder that held a source counts as one, so its deletion needs no more than this.
  const changedOnDisk = (uri: vscode.Uri) => {
    const path = diskPathOf(uri);
    if (path !== undefined && !isInForeignFolder(path) && isSource(path)) gather(Promise.resolve([path]));
  };

  // Any file can be a grammar, if a package.json says so. This shares the editor's own watcher.
  const watcher = vscode.workspace.createFileSystemWatcher("**/*");
  vscode.workspace.textDocuments.forEach(overlay);
  return vscode.Disposable.from(
    watcher,
    watcher.onDidCreate(created),
    watcher.onDidChange(changedOnDisk),
    watcher.onDidDelete(changedOnDisk),
    // The watcher reports late, and not at all outside the workspace, where a link to a default syntax leads.
    vscode.workspace.onDidSaveTextDocument(({ uri }) => {
      const path = diskPathOf(uri);
      if (path !== undefined) service.sources.filesChanged([path]);
    }),
    vscode.workspace.onDidOpenTextDocument(overlay),
    vscode.workspace.onDidChangeTextDocument(({ document }) => overlay(document)),
    vscode.workspace.onDidCloseTextDocument(overlay),
    { dispose: () => clearTimeout(batch) },
  );
}
