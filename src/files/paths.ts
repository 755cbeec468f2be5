import { existsSync, realpathSync, statSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { ifReadable } from "./file-error";

/** An empty step, `.` or `..`, or a separator that is not this system's. */
const NEEDS_NORMALIZING = sep === "/" ? /(^|\/)\.{0,2}(\/|$)/ : /(^|\\)\.{0,2}(\\|$)|\//;

/** Node's `relative`, which is slow enough to take most of a walk's time, so the usual case goes without it. */
function routeTo(folder: string, path: string): string {
  const rest = isAbsolute(folder) && path.startsWith(folder + sep) ? path.slice(folder.length + 1) : "";
  return NEEDS_NORMALIZING.test(rest) ? relative(folder, path) : rest;
}

/** The path from a folder to something in it, with forward slashes. Undefined if it lies elsewhere. */
export function pathWithin(folder: string, path: string): string | undefined {
  const steps = routeTo(folder, path);
  return isAbsolute(steps) || steps.split(sep)[0] === ".." ? undefined : steps.replaceAll(sep, "/");
}

/** With links resolved, if it exists. */
export function realPath(path: string): string {
  return ifReadable(() => realpathSync.native(path)) ?? path;
}

export const CONFIG_FILE_NAME = "scopediff.config.json";

/** The folder and those above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  return pathWithin(folder, path) !== undefined;
}

/** The route from a folder to a path, written the same way on every system. */
export function portablePath(folder: string, path: string): string {
  return routeTo(folder, path).replaceAll(sep, "/");
}

export function isRepositoryRoot(folder: string): boolean {
  return existsSync(join(folder, ".git"));
}

/**
 * The nearest folder, from `path` upwards, that holds a configuration file or a Git repository. A manifest counts only
 * without those, as in a downloaded copy of a repository.
 */
function projectRootOf(path: string): string | undefined {
  const folders = foldersUpFrom(path).filter((folder) => !isTooBroad(folder));
  return (
    folders.find((folder) => existsSync(join(folder, CONFIG_FILE_NAME)) || isRepositoryRoot(folder)) ??
    folders.find((folder) => existsSync(join(folder, "package.json")))
  );
}

/** The home and temporary folders, and those above them, hold unrelated projects and are never a workspace. */
function isTooBroad(folder: string): boolean {
  return isWithin(folder, homedir()) || isWithin(folder, tmpdir());
}

/** The workspace of a command: the projects of the working folder and of the arguments. A folder in none stands for itself. */
export function projectsOf(workingFolder: string, paths: readonly string[]): string[] {
  const roots: string[] = [];
  for (const path of [workingFolder, ...paths.map((given) => resolve(workingFolder, given))]) {
    if (roots.some((known) => isWithin(known, path))) continue;
    const root = projectRootOf(path) ?? (isFolder(path) && !isTooBroad(path) ? path : undefined);
    if (root !== undefined) roots.push(root);
  }
  // Within another repository, the working folder's own would count for less than the outer one.
  const staysApart = (root: string) => isWithin(root, workingFolder) && isRepositoryRoot(root);
  return roots.filter((root) => staysApart(root) || !roots.some((other) => other !== root && isWithin(other, root)));
}

/** Also false for a path that cannot be examined. Reading it gives the reason. */
export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** False for a pipe or a device, whose text is used up by looking at it. */
export function isRegularFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** A text that changes whenever the file does, for keying a cache without reading the file. */
export function fileStamp(path: string): string {
  const stats = ifReadable(() => statSync(path, { throwIfNoEntry: false }));
  // Unpacking and copying can keep the modification time of different content, but never the change time.
  return stats ? `${path}|${stats.size}|${stats.mtimeMs}|${stats.ctimeMs}` : path;
}
