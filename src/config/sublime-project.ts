import { homedir } from "node:os";
import { basename, dirname, resolve, sep } from "node:path";
import { isWithin, portablePath } from "../files/paths";
import type { WalkOptions } from "../files/walk";
import { JsonFile } from "./json-file";

interface ProjectFolder extends Required<Pick<WalkOptions, "keep" | "followLinks">> {
  readonly path: string;
}

export function isSublimeProject(path: string): boolean {
  return /\.sublime-project$/i.test(path);
}

/** The folders of a `.sublime-project`, each with what its patterns let through. Throws `InputError`. */
export function parseSublimeProject(text: string, path: string): ProjectFolder[] {
  const file = new JsonFile(text, path, "bad-project");
  const folders = field(file.value, "folders");
  if (!Array.isArray(folders) || folders.length === 0) {
    throw file.error(["folders"], 'This project lists no "folders", so it has no files.');
  }
  return folders.map((entry: unknown, index) => {
    const written = field(entry, "path");
    if (typeof written !== "string") throw file.error(["folders", index], 'This folder has no "path".');
    const root = resolve(dirname(path), nativePath(written));

    const patterns = (name: string) => {
      const list = field(entry, name) ?? [];
      if (Array.isArray(list) && list.every((item) => typeof item === "string")) {
        return list.map((pattern) => compilePattern(pattern, root));
      }
      throw file.error(["folders", index, name], `"${name}" must be a list of patterns.`);
    };
    const filter = (kind: "file" | "folder") => {
      const [include, exclude] = [patterns(`${kind}_include_patterns`), patterns(`${kind}_exclude_patterns`)];
      return (candidate: string) => {
        // Whatever lies in an included folder is included with it.
        const subjects = kind === "folder" ? routeTo(candidate, root) : [candidate];
        const included = include.length === 0 || include.some((matches) => subjects.some(matches));
        return included && !exclude.some((matches) => matches(candidate));
      };
    };
    const [keepFile, keepFolder] = [filter("file"), filter("folder")];
    return {
      path: root,
      followLinks: field(entry, "follow_symlinks") !== false,
      keep: (candidate, isFolder) => (isFolder ? keepFolder : keepFile)(candidate),
    };
  });
}

function field(object: unknown, name: string): unknown {
  return typeof object === "object" && object !== null ? Reflect.get(object, name) : undefined;
}

/** Sublime writes `C:\code` as `/C/code`, and projects move between systems. */
function nativePath(written: string): string {
  const path = written.replaceAll("\\", "/").replace(/^~(?=\/|$)/, homedir);
  return process.platform === "win32" ? path.replace(/^\/([a-z])(?:\/|$)/i, "$1:/") : path;
}

function routeTo(folder: string, root: string): string[] {
  return folder !== root && isWithin(root, folder) ? [folder, ...routeTo(dirname(folder), root)] : [];
}

/**
 * Sublime's file patterns are not shell globs: they have only `*` and `?`. One without a slash is for a name. One with
 * a slash is for any stretch of the path, unless it starts at the project's folder (`//`) or the disk's root (`/`).
 */
function compilePattern(pattern: string, root: string): (path: string) => boolean {
  const translate = (text: string) =>
    text
      .replace(/[.+^${}()|[\]\\]/g, "\\$&")
      .replaceAll("?", "[^/]")
      .replace(/\*+/g, "[^/]*");
  if (!pattern.includes("/")) {
    const regex = new RegExp(`^${translate(pattern)}$`);
    return (path) => regex.test(basename(path));
  }
  const fromProject = pattern.startsWith("//");
  const body = translate(pattern.slice(fromProject ? 1 : 0).replace(/\/$/, ""));
  const regex = new RegExp(`${pattern.startsWith("/") ? "^" : "(?:^|/)"}${body}(?:/|$)`);
  return (path) => regex.test(fromProject ? `/${portablePath(root, path)}` : path.replaceAll(sep, "/"));
}
