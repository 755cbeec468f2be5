import { stat } from "node:fs/promises";
import { isInForeignFolder, walk } from "../../files/walk";

/** A folder that is larger is build output or data. */
const MAX_ENTRIES = 20_000;

/**
 * The wanted files among those that have appeared at a path. The editor's watcher reports a folder that is moved or
 * copied in as one event, and nothing of what it holds.
 */
export async function newFilesAt(path: string, isWanted: (file: string) => boolean): Promise<readonly string[]> {
  if (isInForeignFolder(path)) return [];
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return isWanted(path) ? [path] : [];
  const keep = (entry: string, isFolder: boolean) => isFolder || isWanted(entry);
  const { files, ignored } = await walk(path, { keep, maxEntries: MAX_ENTRIES });
  // A manifest may name a built grammar that Git ignores.
  return [...files, ...ignored.files];
}
