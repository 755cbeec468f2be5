// Chooses between a built grammar and the YAML that it is built from.
import { statSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../core/errors";
import type { ReadingNote } from "../core/reading";
import { ifReadable } from "../files/file-error";
import type { Overlays } from "../files/text";
import type { GrammarContribution, GrammarFields } from "./catalog";
import { parseGrammar, readGrammarText } from "./grammar-file";

/** A checkout writes a source and its built file moments apart, in either order. */
const CHECKOUT_MILLISECONDS = 2_000;

export interface CurrentFile {
  readonly path: string;
  /** Present if the built file is out of date. */
  readonly note?: ReadingNote;
}

/** The built file, unless it is missing or its source has been edited since. Throws `InputError` if neither will do. */
export function currentFileOf({ path, sourcePath }: GrammarContribution, overlays: Overlays): CurrentFile {
  const changed = (file: string) => (overlays.has(file) ? Infinity : ifReadable(() => statSync(file).mtimeMs));
  const [built, edited] = [changed(path), sourcePath === undefined ? undefined : changed(sourcePath)];
  if (built === undefined) {
    if (sourcePath !== undefined && standsAlone(readGrammarText(sourcePath, overlays))) return { path: sourcePath };
    throw new InputError("file-not-found", `The grammar ${path} does not exist. If it is a built file, run the build.`);
  }
  if (sourcePath === undefined || edited === undefined || edited < built + CHECKOUT_MILLISECONDS) return { path };

  const notBuilt = (message: string) => ({ code: "grammar-not-built", message });
  if (!standsAlone(readGrammarText(sourcePath, overlays))) {
    if (built === Infinity) return { path };
    const message = `${sourcePath} has changed since ${path} was built, and cannot be read without its build script. Run the build.`;
    return { path, note: notBuilt(message) };
  }
  const rulesOf = (file: string) => ifReadable(() => rulesIn(parseGrammar(readGrammarText(file, overlays), file)));
  const rules = rulesOf(sourcePath);
  // Switching branches, or undoing an edit, changes only the time.
  if (rules && isDeepStrictEqual(rules, rulesOf(path))) return { path };
  const message = `${sourcePath} was read in place of ${path}, which has not been built from it since it changed.`;
  return { path: sourcePath, note: notBuilt(message) };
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
