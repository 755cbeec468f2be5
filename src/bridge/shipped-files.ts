import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { installedPath } from "../files/installation";

/** The files under a folder that ships with Scopediff, by their paths in it, in a fixed order. */
export function shippedFiles(...folder: string[]): Map<string, Buffer> {
  const root = installedPath(...folder);
  const paths = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)).replaceAll(sep, "/"))
    .filter((path) => !path.includes("__pycache__"));
  return new Map(paths.sort().map((path) => [path, readFileSync(join(root, path))]));
}
