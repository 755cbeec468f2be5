// Chooses between a built grammar and the YAML that it is built from.
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../core/errors";
import type { ReadingNote } from "../core/reading";
import { ifReadable } from "../files/file-error";
import type { Overlays } from "../files/text";
import type { GrammarContribution, GrammarFields } from "./catalog";
import { parseGrammar, readGrammarText } from "./grammar-file";

/** A checkout writes a source and its built file moments apart, in either order. */
const CHECKOUT_MILLISECONDS = 2_000;

const NOT_BUILT = "grammar-not-built";

export interface CurrentFile {
  readonly path: string;
  /** Present if the built file is out of date. */
  readonly note?: ReadingNote;
}

/** The built file, unless it is missing or its source has been edited since. Throws `InputError` if neither will do. */
export function currentFileOf(
  { path, sourcePath, scripts = [] }: GrammarContribution,
  overlays: Overlays,
): CurrentFile {
  const isBuilt = overlays.has(path) || existsSync(path);
  const source = sourcePath === undefined ? undefined : ifReadable(() => readGrammarText(sourcePath, overlays));
  if (sourcePath === undefined || source === undefined || !standsAlone(source)) {
    if (!isBuilt) {
      throw new InputError(
        "file-not-found",
        `The grammar ${path} does not exist. If it is a built file, run the build.`,
      );
    }
    const inputs = sourcePath === undefined ? [] : [sourcePath, ...partsOf(sourcePath, source ?? "")];
    return { path, note: staleBuildNote(path, [...inputs, ...scripts], overlays) };
  }
  if (!isBuilt) return { path: sourcePath };
  if (!isNewer(sourcePath, path, overlays)) return { path, note: staleBuildNote(path, scripts, overlays) };

  const rulesOf = (file: string) => ifReadable(() => rulesIn(parseGrammar(readGrammarText(file, overlays), file)));
  const rules = rulesOf(sourcePath);
  // Switching branches, or undoing an edit, changes only the time.
  if (rules && isDeepStrictEqual(rules, rulesOf(path))) return { path };
  const message = `${sourcePath} was read in place of ${path}, which has not been built from it since it changed.`;
  return { path: sourcePath, note: { code: NOT_BUILT, message } };
}

/** For a definition of either editor. Of `inputs`, those that do not exist are passed over. */
export function staleBuildNote(built: string, inputs: readonly string[], overlays: Overlays): ReadingNote | undefined {
  // Whoever edits the built file means that text to be read.
  const edited = overlays.has(built) ? undefined : inputs.find((input) => isNewer(input, built, overlays));
  if (edited === undefined) return undefined;
  const message = `${edited} has changed since ${built} was built, and cannot be read without its build script. Run the build.`;
  return { code: NOT_BUILT, message };
}

function isNewer(input: string, built: string, overlays: Overlays): boolean {
  const changed = (file: string) => (overlays.has(file) ? Infinity : ifReadable(() => statSync(file).mtimeMs));
  const [edited, written] = [changed(input), changed(built)];
  return edited !== undefined && written !== undefined && edited >= written + CHECKOUT_MILLISECONDS;
}

/** The YAML files that a source names, for its build script to put in. */
function partsOf(sourcePath: string, source: string): string[] {
  const names = new Set(source.match(/(?<![\w./-])[\w./-]+\.ya?ml\b/g));
  return [...names].map((name) => join(dirname(sourcePath), name));
}

function rulesIn({ patterns, repository, injections, injectionSelector }: GrammarFields) {
  return { patterns, repository, injections, injectionSelector };
}

/** False for YAML that is only a part of the grammar, or holds directives or placeholders for a build script. */
function standsAlone(text: string): boolean {
  const isFragment = /^repository:/m.test(text) && !/^(patterns|injections):/m.test(text);
  const hasDirectives = /^[\s-]*\$(?!schema:)\w+:/m.test(text);
  const placeholders = [...text.matchAll(/^[ \t]*\{\{(\w+)\}\}\s*$/gm)].map(([, name = ""]) => name);
  return !isFragment && !hasDirectives && placeholders.every((name) => text.includes(`${name}:`));
}
