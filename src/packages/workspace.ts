import { basename, dirname, join, resolve } from "node:path";
import { isTmLanguage } from "../engine/parse/parse";
import { ifReadable } from "../files/file-error";
import { isRegularFile, pathWithin } from "../files/paths";
import { readTextFile } from "../files/text";
import { isPreferencesFile, isSyntaxFile, mayBeTestFile } from "./file-kinds";
import type { SinglePackage } from "./package-source";

const SYNTAX_PATH = /(?<![\w/])Packages\/([^/\n\r"]{1,255})\/([^\n\r"]{1,1024}?\.(?:sublime-syntax|tmLanguage))(#?)/g;

/** A test names a syntax of its own package. A syntax may also name another package's file that is called like its own. */
const WEIGHTS = { folderName: 1_000_000, testHeader: 1_000, syntax: 1, inheritsFromNamesake: -Infinity };

/** Evidence that the folder `root` is the package `name`. */
interface Clue {
  readonly root: string;
  readonly name: string;
  readonly weight: number;
}

/**
 * Groups the files found in a folder into packages. A repository is rarely named as its package is, and may keep it in
 * a subfolder or keep several. So names and roots come from the `Packages/NAME/…` paths that its tests and syntaxes use
 * for its own files. What is left over is a package named after the folder.
 * @param files Absolute paths. Those that `isPackageFile` accepts are enough.
 * @param tests Further tests, which are not named as tests are.
 */
export function workspacePackages(
  folder: string,
  files: readonly string[],
  tests: readonly string[] = [],
): SinglePackage[] {
  const syntaxes = files.filter(isSyntaxFile);
  const isTest = (file: string) => mayBeTestFile(file) || tests.includes(file);
  const names = bestNames([...new Set([...files, ...tests])].flatMap((file) => cluesIn(file, isTest(file), syntaxes)));
  // The folders beside a package that bears its folder's name are packages too, as in Sublime's own Packages folder.
  const packagesFolders = new Set(
    [...names].filter(([root, name]) => basename(root) === name).map(([root]) => dirname(root)),
  );

  const rootOf = (file: string): string => {
    let beside: string | undefined;
    for (let at = dirname(file); at !== dirname(at); at = dirname(at)) {
      if (names.has(at)) return at;
      if (packagesFolders.has(dirname(at)) && pathWithin(folder, at) !== undefined) beside ??= at;
    }
    return beside ?? resolve(folder);
  };

  const members = new Map<string, string[]>();
  for (const file of files) {
    const root = rootOf(file);
    const steps = pathWithin(root, file);
    if (!members.has(root)) members.set(root, []);
    if (steps) members.get(root)?.push(steps);
  }
  return [...members]
    .filter(([, inside]) => inside.some((file) => isSyntaxFile(file) || isPreferencesFile(file)))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, inside]) => {
      const name = names.get(path) ?? (basename(path) || "Workspace");
      return { kind: "package", origin: "workspace", name, path, files: inside };
    });
}

// Whoever loads a file or runs it reports that it cannot be read.
const textOf = (file: string): string => (isRegularFile(file) && ifReadable(() => readTextFile(file).text)) || "";

export function testHeaderOf(file: string): string | undefined {
  return testHeaderIn(textOf(file));
}

export function testHeaderIn(text: string): string | undefined {
  return /^.*SYNTAX TEST.*/.exec(text.slice(0, 4096))?.[0];
}

function cluesIn(file: string, isTest: boolean, syntaxes: readonly string[]): Clue[] {
  if (syntaxes.length === 0) return [];
  const header = isTest ? testHeaderOf(file) : undefined;
  const text = header ?? (isSyntaxFile(file) && !isTmLanguage(file) ? textOf(file) : "");

  const clues: Clue[] = [];
  for (const [, name = "", steps = "", context] of text.matchAll(SYNTAX_PATH)) {
    const ending = join("/", steps);
    const targets = syntaxes.filter((syntax) => syntax.endsWith(ending));
    const roots = targets.map((target) => resolve(target.slice(0, 1 - ending.length)));
    const near = roots.filter((root) => basename(root) === name || pathWithin(root, file) !== undefined);
    for (const root of near.length > 0 || header === undefined ? near : roots) {
      const namesItself = join(root, steps) === file && !context;
      const evidence = header ? "testHeader" : namesItself ? "inheritsFromNamesake" : "syntax";
      clues.push({ root, name, weight: WEIGHTS[basename(root) === name ? "folderName" : evidence] });
    }
  }
  return clues;
}

/** The best supported name of each root. */
function bestNames(clues: readonly Clue[]): Map<string, string> {
  const totals = new Map<string, Clue>();
  for (const clue of clues) {
    const key = `${clue.root}\0${clue.name}`;
    totals.set(key, { ...clue, weight: clue.weight + (totals.get(key)?.weight ?? 0) });
  }
  const rising = [...totals.values()].filter(({ weight }) => weight > 0).sort((a, b) => a.weight - b.weight);
  return new Map(rising.map(({ root, name }) => [root, name]));
}
