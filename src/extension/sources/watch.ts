import * as vscode from "vscode";
import { diskPathOf } from "../common/documents";
import type { FeatureContext } from "../common/feature";

/** A checkout or a build changes many files in a burst. */
const BATCH_MS = 100;

/** Tells the service about syntaxes, grammars and configuration, as they are typed and as they change on disk. */
export function register({ service }: FeatureContext): vscode.Disposable {
  const overlaid = new Set<string>();
  const changed = new Set<string>();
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

  const changedOnDisk = (uri: vscode.Uri) => {
    const path = diskPathOf(uri);
    // An install writes thousands of package.json files, and none of them counts.
    if (path === undefined || uri.path.includes("/node_modules/") || !service.sources.isSource(path)) return;
    changed.add(path);
    batch ??= setTimeout(() => {
      batch = undefined;
      service.sources.filesChanged([...changed]);
      changed.clear();
    }, BATCH_MS);
  };

  // Any file can be a grammar, if a package.json says so. This shares the editor's own watcher.
  const watcher = vscode.workspace.createFileSystemWatcher("**/*");
  vscode.workspace.textDocuments.forEach(overlay);
  return vscode.Disposable.from(
    watcher,
    watcher.onDidCreate(changedOnDisk),
    watcher.onDidChange(changedOnDisk),
    watcher.onDidDelete(changedOnDisk),
    // The watcher reports late, and not at all outside the workspace, where a link to a default syntax leads.
    vscode.workspace.onDidSaveTextDocument(({ uri }) => {
      const path = diskPathOf(uri);
      if (path !== undefined && service.sources.isSource(path)) service.sources.filesChanged([path]);
    }),
    vscode.workspace.onDidOpenTextDocument(overlay),
    vscode.workspace.onDidChangeTextDocument(({ document }) => overlay(document)),
    vscode.workspace.onDidCloseTextDocument(overlay),
    { dispose: () => clearTimeout(batch) },
  );
}
