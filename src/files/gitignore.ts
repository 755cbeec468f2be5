import ignore, { type Ignore } from "ignore";
import { dirname, join } from "node:path";
import { ifReadable } from "./file-error";
import { foldersUpFrom, isRepositoryRoot, portablePath } from "./paths";
import { readTextFile } from "./text";

export const GITIGNORE = ".gitignore";

/** The patterns of one file, on top of those of the folders above it. */
export interface IgnoreRules {
  readonly folder: string;
  readonly patterns: Ignore;
  readonly outer: IgnoreRules | undefined;
}

/** As in Git, the innermost file that says anything about a path decides. */
export function isIgnored(rules: IgnoreRules | undefined, path: string, isFolder: boolean): boolean {
  for (; rules; rules = rules.outer) {
    const { ignored, unignored } = rules.patterns.test(portablePath(rules.folder, path) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}

export function compilePatterns(patterns: string | readonly string[]): Ignore {
  // Without the last option, a file named "..." is an exception.
  return ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
}

export function withGitignoreOf(folder: string, outer: IgnoreRules | undefined, file = GITIGNORE) {
  // Git too goes on without a file that it cannot read.
  const text = ifReadable(() => readTextFile(join(folder, file)).text);
  return text === undefined ? outer : { folder, patterns: compilePatterns(text.split(/\r\n?|\n/)), outer };
}

/** The rules of the folders above `start`. None if they ignore `start` itself: a user who names it wants its files. */
export function inheritedRules(start: string): IgnoreRules | undefined {
  const folders = foldersUpFrom(start);
  const [root, ...below] = folders.slice(0, folders.findIndex(isRepositoryRoot) + 1).reverse();
  if (root === undefined) return undefined;
  let rules = withGitignoreOf(root, undefined, join(".git", "info", "exclude"));
  for (const folder of below) {
    rules = withGitignoreOf(dirname(folder), rules);
    if (isIgnored(rules, folder, true)) return undefined;
  }
  return rules;
}
