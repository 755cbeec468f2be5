import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

export const CONFIG_FILE_NAME = "scopediff.config.json";

/** The folder and those above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** The route from a folder to a path, written the same way on every system. */
export function portablePath(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}

export function isRepositoryRoot(folder: string): boolean {
  return existsSync(join(folder, ".git"));
}

/** The nearest folder, from `path` upwards, that holds a configuration file or a Git repository. */
export function projectRootOf(path: string): string | undefined {
  return foldersUpFrom(resolve(path)).find(
    (folder) => existsSync(join(folder, CONFIG_FILE_NAME)) || isRepositoryRoot(folder),
  );
}

/** The workspace of a command: the project of the working folder, else that folder, then the projects of its arguments. */
export function projectsOf(workingFolder: string, paths: readonly string[]): string[] {
  const roots = [projectRootOf(workingFolder) ?? workingFolder];
  for (const path of paths) {
    const absolute = resolve(workingFolder, path);
    const root = roots.some((known) => isWithin(known, absolute)) ? undefined : projectRootOf(absolute);
    if (root !== undefined) roots.push(root);
  }
  return roots;
}
