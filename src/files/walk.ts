import type { Dirent } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { InputError } from "../core/errors";
import { fileError } from "./file-error";
import { GITIGNORE, inheritedRules, isIgnored, withGitignoreOf, type IgnoreRules } from "./gitignore";
import { isWithin } from "./paths";

/** Nobody's own source lies in these, whether or not a .gitignore says so. */
const FOREIGN_FOLDERS = new Set([".git", ".hg", ".svn", "node_modules"]);

/** Outside its own file systems, macOS keeps the attributes of `name` in a binary file `._name`. */
const APPLE_DOUBLE = "._";

/** Whether a route leads through, or to, a folder that `walk` never enters. */
export function isInForeignFolder(route: string): boolean {
  return route.split(/[\\/]/).some((name) => FOREIGN_FOLDERS.has(name));
}

export interface WalkOptions {
  /** Says which files to list and which folders to enter. Paths are absolute. */
  readonly keep?: (path: string, isFolder: boolean) => boolean;
  /** True unless set. */
  readonly followLinks?: boolean;
  /** The walk ends once it has seen this many names. It goes level by level, so it leaves out the deepest. */
  readonly maxEntries?: number;
  readonly signal?: AbortSignal;
}

export interface Walk {
  /** Absolute, sorted. */
  readonly files: readonly string[];
  /** What `keep` accepted and Git ignores. */
  readonly ignored: { readonly files: readonly string[]; readonly folders: readonly string[] };
  /** How many names it saw. */
  readonly entries: number;
  /** The folders that could not be listed. */
  readonly failures: readonly { readonly path: string; readonly error: InputError }[];
  /** False if `maxEntries` ended it. */
  readonly complete: boolean;
}

interface Folder {
  readonly path: string;
  readonly realPath: string;
  readonly rules: IgnoreRules | undefined;
}

/** The regular files below a folder that Git would not ignore. Each folder is entered once, however many links lead to it. */
export async function walk(start: string, options: WalkOptions = {}): Promise<Walk> {
  const { keep = () => true, followLinks = true, maxEntries = Infinity, signal } = options;
  const path = resolve(start);
  const root = { path, realPath: await realpath(path).catch(() => path), rules: inheritedRules(path) };
  const queue: Folder[] = [root];
  const entered = new Set([root.realPath]);
  const files: string[] = [];
  const failures: Walk["failures"][number][] = [];
  const ignored = { files: new Array<string>(), folders: new Array<string>() };
  let seen = 0;
  const result = (complete: boolean) => ({ files: files.sort(), ignored, entries: seen, failures, complete });

  const visit = async (folder: Folder, entries: readonly Dirent[]) => {
    const hasRules = entries.some(({ name }) => name === GITIGNORE);
    const rules = hasRules ? withGitignoreOf(folder.path, folder.rules) : folder.rules;
    for (const entry of entries) {
      const path = join(folder.path, entry.name);
      const link = entry.isSymbolicLink();
      const target = link ? await stat(path).catch(() => undefined) : entry;
      const isFolder = target?.isDirectory() === true;
      if (isFolder ? FOREIGN_FOLDERS.has(entry.name) || (link && !followLinks) : !target?.isFile()) continue;
      if (entry.name.startsWith(APPLE_DOUBLE) || !keep(path, isFolder)) continue;
      if (isIgnored(rules, path, isFolder)) {
        ignored[isFolder ? "folders" : "files"].push(path);
        continue;
      }
      if (!isFolder) {
        files.push(path);
        continue;
      }
      const realPath = link ? await realpath(path).catch(() => path) : join(folder.realPath, entry.name);
      // A link into the tree leads to files that have a name of their own; one to a folder above it is a loop.
      const circles = link && (isWithin(root.realPath, realPath) || isWithin(realPath, root.realPath));
      if (circles || entered.has(realPath)) continue;
      entered.add(realPath);
      queue.push({ path, realPath, rules });
    }
  };

  for (const folder of queue) {
    signal?.throwIfAborted();
    if (seen >= maxEntries) return result(false);
    const entries = await readdir(folder.path, { withFileTypes: true }).catch((cause: unknown) => {
      failures.push({ path: folder.path, error: fileError(cause, "read", folder.path) });
      return [];
    });
    seen += entries.length;
    await visit(folder, entries);
  }
  return result(true);
}
