import { existsSync } from "node:fs";
import { join, sep } from "node:path";

const WILDCARD = /[*?[{]/;

/**
 * Replaces each glob with the paths that it matches, as a Unix shell does and the shells of Windows do not. A path that
 * exists is never a glob. One that matches nothing stays, so that it is reported as a missing file.
 */
export async function expandGlobs(paths: readonly string[]): Promise<string[]> {
  const expanded = paths.map(async (path) => {
    const matches = WILDCARD.test(path) && !existsSync(path) ? await matchesOf(path) : [];
    return matches.length > 0 ? matches : [path];
  });
  return (await Promise.all(expanded)).flat();
}

async function matchesOf(path: string): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const written = path.replaceAll(sep, "/");
  const patternStart = written.lastIndexOf("/", written.search(WILDCARD)) + 1;
  const folder = path.slice(0, patternStart) || ".";
  // Parentheses are common in names, and are no pattern to a shell.
  const pattern = written.slice(patternStart).replace(/[()]/g, "\\$&");
  const isDeep = pattern.includes("**");
  const matches = await glob(pattern, {
    cwd: folder,
    expandDirectories: false,
    // A folder that `**` matches would bring back the files that the rest of the pattern leaves out.
    onlyFiles: isDeep,
    ignore: isDeep && !pattern.includes("node_modules") ? ["**/node_modules/**"] : [],
  });
  return matches.map((match) => join(folder, match.replace(/\/$/, ""))).sort();
}
