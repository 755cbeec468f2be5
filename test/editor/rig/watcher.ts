import type * as vscode from "vscode";

/**
 * Runs in the extension host, and returns once the extension has acted on every change made so far in these folders.
 * A folder's events come in order, so that of a marker file is the last.
 */
export async function watcherHasCaughtUp({ workspace }: typeof vscode, folders: readonly string[]): Promise<void> {
  const { rmSync, writeFileSync } = process.getBuiltinModule("fs");
  const { join } = process.getBuiltinModule("path");
  const watcher = workspace.createFileSystemWatcher("**/marker-*");
  const reported = async (marker: string) => {
    // A watcher that has not started yet misses the first.
    const again = setInterval(() => writeFileSync(marker, ""), 2_000);
    await new Promise((resolve) => {
      watcher.onDidCreate(({ fsPath }) => fsPath === marker && resolve(undefined));
      watcher.onDidChange(({ fsPath }) => fsPath === marker && resolve(undefined));
      writeFileSync(marker, "");
    });
    clearInterval(again);
    rmSync(marker);
  };
  await Promise.all(folders.map((folder) => reported(join(folder, `marker-${Date.now()}`))));
  watcher.dispose();
  // The extension gathers events on a shorter timer, in this same thread.
  await new Promise((resolve) => setTimeout(resolve, 120));
}
