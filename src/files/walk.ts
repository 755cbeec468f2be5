import { readdirSync, statSync, type Dirent } from "node:fs";
import { resolve, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { InputError } from "../core/errors";
import { fileError, ifReadable } from "./file-error";
import { GITIGNORE, inheritedRules, isIgnored, withGitignoreOf, type IgnoreRules } from "./gitignore";
import { isWithin, realPath } from "./paths";

/** Nobody's own source lies in these, whether or not a .gitignore says so. */
const FOREIGN_FOLDERS = new Set([".git", ".hg", ".svn", "node_modules"]);

/** Outside its own file systems, macOS keeps the attributes of `name` in a binary file `._name`. */
const APPLE_DOUBLE = "._";

/** Waiting for each folder takes several times as long as reading it, so the walk blocks, but for less than a frame. */
const MILLISECONDS_PER_TURN = 5;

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
  /** With links resolved. */
  readonly target: string;
  readonly rules: IgnoreRules | undefined;
}

/** The regular files below a folder that Git would not ignore. Each folder is entered once, however many links lead to it. */
export async function walk(start: string, options: WalkOptions = {}): Promise<Walk> {
  const { keep = () => true, followLinks = true, maxEntries = Infinity, signal } = options;
  const path = resolve(start);
  const root = { path, target: realPath(path), rules: inheritedRules(path) };
  const queue: Folder[] = [root];
  const entered = new Set([root.target]);
  const files: string[] = [];
  const failures: Walk["failures"][number][] = [];
  const ignored = { files: new Array<string>(), folders: new Array<string>() };
  let seen = 0;
  const result = (complete: boolean) => ({ files: files.sort(), ignored, entries: seen, failures, complete });

  const visit = (folder: Folder, entries: readonly Dirent[]) => {
    const hasRules = entries.some(({ name }) => name === GITIGNORE);
    const rules = hasRules ? withGitignoreOf(folder.path, folder.rules) : folder.rules;
    for (const entry of entries) {
      const path = childOf(folder.path, entry.name);
      const link = entry.isSymbolicLink();
      const kind = link ? ifReadable(() => statSync(path)) : entry;
      const isFolder = kind?.isDirectory() === true;
      if (isFolder ? FOREIGN_FOLDERS.has(entry.name) || (link && !followLinks) : !kind?.isFile()) continue;
      if (entry.name.startsWith(APPLE_DOUBLE) || !keep(path, isFolder)) continue;
      if (isIgnored(rules, path, isFolder)) {
        ignored[isFolder ? "folders" : "files"].push(path);
        continue;
      }
      if (!isFolder) {
        files.push(path);
        continue;
      }
      const target = link ? realPath(path) : childOf(folder.target, entry.name);
      // A link into the tree leads to files that have a name of their own; one to a folder above it is a loop.
      const circles = link && (isWithin(root.target, target) || isWithin(target, root.target));
      if (circles || entered.has(target)) continue;
      entered.add(target);
      queue.push({ path, target, rules });
    }
  };

  const list = ({ path }: Folder) => {
    try {
      return readdirSync(path, { withFileTypes: true });
    } catch (cause) {
      failures.push({ path, error: fileError(cause, "read", path) });
      return [];
    }
  };

  let turnStart = performance.now();
  for (const folder of queue) {
    if (performance.now() - turnStart > MILLISECONDS_PER_TURN) {
      await setImmediate();
      turnStart = performance.now();
    }
    signal?.throwIfAborted();
    if (seen >= maxEntries) return result(false);
    const entries = list(folder);
    seen += entries.length;
    visit(folder, entries);
  }
  return result(true);
}

/** `join`, without the normalizing that neither part needs. */
function childOf(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}
