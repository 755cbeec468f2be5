import { readdirSync, statSync } from "node:fs";
import { sep } from "node:path";
import { fileError } from "../files/file-error";
import { pathWithin, realPath } from "../files/paths";
import type { SourceProblem } from "../files/workspace";

/** The largest packages, which are icon themes, have a few thousand files. A home folder given by mistake has more. */
const MAX_PACKAGE_ENTRIES = 100_000;

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
  readonly isLink: boolean;
}

/** Files and folders, with links followed. Hidden names and `node_modules` hold nothing that Sublime reads. */
export function readFolder(folder: string, problems: SourceProblem[] = []): FolderEntry[] {
  const entries: FolderEntry[] = [];
  for (const entry of attempt(folder, problems, () => readdirSync(folder, { withFileTypes: true })) ?? []) {
    const { name } = entry;
    if (name.startsWith(".") || name === "node_modules") continue;
    const path = folder.endsWith(sep) ? folder + name : folder + sep + name;
    const isLink = entry.isSymbolicLink();
    const target = isLink ? attempt(path, problems, () => statSync(path)) : entry;
    if (target?.isFile() || target?.isDirectory()) entries.push({ name, path, isLink, isFolder: target.isDirectory() });
  }
  return entries;
}

/** All files below a folder: relative, with forward slashes. */
export function listFiles(root: string, problems: SourceProblem[] = []): string[] {
  const files: string[] = [];
  const followed = new Set<string>();
  const folders = [{ folder: root, prefix: "" }];
  for (const { folder, prefix } of folders) {
    if (files.length + folders.length > MAX_PACKAGE_ENTRIES) {
      const message = `${root} holds more than ${MAX_PACKAGE_ENTRIES} files, and the rest were left out. Name the package's own folder.`;
      problems.push({ path: root, message });
      break;
    }
    for (const { name, path, isFolder, isLink } of readFolder(folder, problems)) {
      if (!isFolder) {
        files.push(prefix + name);
        continue;
      }
      if (isLink) {
        const target = realPath(path);
        if (followed.has(target) || pathWithin(target, realPath(folder)) !== undefined) {
          problems.push({ path, message: `${path} links to a folder that was read already, so it was not followed.` });
          continue;
        }
        followed.add(target);
      }
      folders.push({ folder: path, prefix: `${prefix}${name}/` });
    }
  }
  return files;
}

/** Turns a failure to read into a problem, so that the rest goes on. Bugs are thrown on. */
export function attempt<T>(path: string, problems: SourceProblem[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    problems.push({ path, message: fileError(error, "read", path).message });
    return undefined;
  }
}
