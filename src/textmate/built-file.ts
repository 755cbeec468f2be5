// Chooses between a built grammar and the YAML that it is built from.
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../core/errors";
import { isDictionary } from "../core/plist";
import type { ReadingNote } from "../core/reading";
import { ifReadable } from "../files/file-error";
import type { Overlays } from "../files/text";
import type { GrammarContribution, GrammarFields } from "./catalog";
import { formatOf } from "./file-kinds";
import { parseGrammar, readGrammarText } from "./grammar-file";

/** A checkout writes a source and its built file moments apart, in either order. */
const CHECKOUT_MILLISECONDS = 2_000;

/** One edit can remove most of this many rules. */
const SMALL_REPOSITORY = 10;

/** As in `{{.key}}`, `{{ #rule.begin }}`, `${key}` and `<%= key %>`. A scope's `${1:/downcase}` is none. */
const PLACEHOLDER = /\{\{ ?[#.$]?[a-z_][\w.-]* ?\}\}|\$\{[a-z_][\w.-]*\}|<%= ?[a-z_][\w.-]* ?%>/gi;
const SCOPE_FIELD = /"(?:name|contentName)":"[^"]*"/g;
const RULE_FIELD = /"(?:match|begin|end|while|include)":"(?:[^"\\]|\\.)*"/g;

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
  const builtFrom = (inputs: readonly string[]): CurrentFile => {
    if (isBuilt) return { path, note: staleBuildNote(path, [...inputs, ...scripts], overlays) };
    throw new InputError("file-not-found", `The grammar ${path} does not exist. If it is a built file, run the build.`);
  };
  const source = sourcePath === undefined ? undefined : ifReadable(() => readGrammarText(sourcePath, overlays));
  if (sourcePath === undefined || source === undefined) return builtFrom([]);
  if (needsBuildScript(source)) return builtFrom([sourcePath, ...partsOf(sourcePath, source)]);
  if (isBuilt && !isNewer(sourcePath, path, overlays)) return builtFrom([]);

  const rulesOf = (file: string) => ifReadable(() => rulesIn(parseGrammar(readGrammarText(file, overlays), file)));
  const [edited, built] = [rulesOf(sourcePath), isBuilt ? rulesOf(path) : undefined];
  if (edited && hasPlaceholders(edited, built)) return builtFrom([sourcePath]);
  if (!isBuilt) return { path: sourcePath };
  // Switching branches, or undoing an edit, changes only the time.
  if (edited && isDeepStrictEqual(edited, built)) return { path };
  // A source with so few of the rules is laid over another grammar by its build.
  if (edited && built && sizeOf(edited.repository) * 2 < sizeOf(built.repository) - SMALL_REPOSITORY) {
    return builtFrom([sourcePath]);
  }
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

/** The YAML files that a source names, and those beside it that hold rules but are no grammar of their own. */
function partsOf(sourcePath: string, source: string): string[] {
  const folder = dirname(sourcePath);
  const named = source.match(/(?<![\w./-])[\w./-]+\.(yaml-tmlanguage|ya?ml)\b/gi) ?? [];
  const beside = (ifReadable(() => readdirSync(folder)) ?? []).filter((name) => {
    const text = formatOf(name) === "yaml" ? ifReadable(() => readGrammarText(join(folder, name))) : undefined;
    return text !== undefined && /^(patterns|repository):/m.test(text) && !/^scopeName:/m.test(text);
  });
  return [...new Set([...named, ...beside])].map((name) => join(folder, name));
}

const sizeOf = (repository: unknown): number => (isDictionary(repository) ? Object.keys(repository).length : 0);

function rulesIn({ patterns, repository, injections, injectionSelector }: GrammarFields) {
  return { patterns, repository, injections, injectionSelector };
}

/**
 * Whether a script has yet to fill something in. The grammar of a template language may match such text, so in a pattern
 * it counts only if the built file lacks it.
 */
function hasPlaceholders(source: object, built: object | undefined): boolean {
  const sourceText = JSON.stringify(source);
  const placeholdersIn = (fields: RegExp) => sourceText.match(fields)?.join().match(PLACEHOLDER) ?? [];
  if (built === undefined) return placeholdersIn(SCOPE_FIELD).length > 0;
  const builtText = JSON.stringify(built);
  return [SCOPE_FIELD, RULE_FIELD].flatMap(placeholdersIn).some((placeholder) => !builtText.includes(placeholder));
}

/** Whether YAML is only a part of its grammar, or holds directives or placeholders for a script. */
function needsBuildScript(text: string): boolean {
  const isFragment = /^scopeName:|^repository:/m.test(text) && !/^(patterns|injections):/m.test(text);
  const hasDirectives = /^[\s-]*\$(?!schema:)\w+:/m.test(text);
  // As in `- insertKeywords: ''`, which is no rule.
  const hasMarkers = /^\s*- (?!(?:match|begin|end|while|name|contentName|comment):)\w+: *(''|"")\s*$/m.test(text);
  const placeholders = [...text.matchAll(/^[ \t]*\{\{(\w+)\}\}\s*$/gm)].map(([, name = ""]) => name);
  return isFragment || hasDirectives || hasMarkers || placeholders.some((name) => !text.includes(`${name}:`));
}
