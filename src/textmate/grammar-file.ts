import { CORE_SCHEMA, load, mergeTag, YAMLException } from "js-yaml";
import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import { statSync } from "node:fs";
import { parseRawGrammar } from "vscode-textmate";
import { InputError, messageOf } from "../core/errors";
import { isDictionary } from "../core/plist";
import { formatPosition, LineIndex } from "../core/position";
import { readTextFile, type Overlays } from "../files/text";
import { formatOf, stringOf, type GrammarContribution, type GrammarFields, type GrammarFormat } from "./catalog";

/** Aliases let a small YAML file stand for a huge or endless one. The largest real grammars hold some 50,000 values. */
const MAX_YAML_VALUES = 1_000_000;
const MAX_YAML_DEPTH = 200;
/** Variables can double one another in the same way. The longest real patterns have some 30,000 characters. */
const MAX_EXPANDED_CHARACTERS = 50_000_000;

/** A checkout writes a source and its built file moments apart, in either order. */
const CHECKOUT_MILLISECONDS = 2_000;

/** The file that the manifest names, unless its YAML source has been edited since it was built. */
export function currentPathOf({ path, sourcePath }: GrammarContribution, overlays: Overlays): string {
  if (sourcePath === undefined) return path;
  if (overlays.has(sourcePath)) return sourcePath;
  if (overlays.has(path)) return path;
  const changed = (file: string) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;
  return changed(sourcePath) > changed(path) + CHECKOUT_MILLISECONDS ? sourcePath : path;
}

export function readGrammarText(path: string, overlays?: Overlays): string {
  return overlays?.get(path) ?? readTextFile(path).text;
}

export function parseGrammar(text: string, path: string): GrammarFields & { readonly scopeName: string } {
  const grammar = PARSERS[formatOf(path, text)](text, path);
  const scopeName = isDictionary(grammar) ? stringOf(grammar.scopeName) : undefined;
  if (!isDictionary(grammar) || scopeName === undefined) throw invalidGrammar(path, 'it has no "scopeName"');
  // The rest of its shape is checked only if vscode-textmate trips over it: the editor accepts many mistakes.
  return { ...grammar, scopeName };
}

export function invalidGrammar(place: string, cause: string): InputError {
  return new InputError("invalid-grammar", `${place}: the grammar cannot be used: ${cause}. Mend it and try again.`);
}

const PARSERS: Record<GrammarFormat, (text: string, path: string) => unknown> = {
  json(text, path) {
    try {
      return JSON.parse(text) as unknown;
    } catch (error) {
      const errors: ParseError[] = [];
      parse(text, errors, { disallowComments: true });
      const [first] = errors;
      if (!first) throw invalidGrammar(path, messageOf(error));
      const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
      throw invalidGrammar(placeOf(path, text, first.offset), `it is not JSON (${cause.toLowerCase()})`);
    }
  },

  // The editor's own parser, which accepts files that a strict XML parser refuses.
  plist(text, path) {
    try {
      return parseRawGrammar(text);
    } catch (error) {
      const [, offset = "0", cause = messageOf(error)] = /^Near offset (\d+): (.*?) ~~~/s.exec(messageOf(error)) ?? [];
      throw invalidGrammar(placeOf(path, text, Number(offset)), `it is not a property list (${cause})`);
    }
  },

  yaml(text, path) {
    try {
      return expandYaml(load(text, { schema: CORE_SCHEMA.withTags(mergeTag) }), path);
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      throw invalidGrammar(placeOf(path, text, error.mark?.position ?? 0), `it is not YAML (${error.reason})`);
    }
  },
};

function placeOf(path: string, text: string, offset: number): string {
  return `${path}:${formatPosition(new LineIndex(text).positionAt(offset))}`;
}

/** Does what the build scripts of YAML grammars do: copies aliases, and puts `variables` in for `{{name}}`. */
function expandYaml(document: unknown, path: string): unknown {
  const variables = isDictionary(document) && isDictionary(document.variables) ? document.variables : {};
  let values = 0;
  let characters = 0;
  const expand = (value: unknown, depth: number): unknown => {
    if (typeof value === "string") characters += value.length;
    if (++values > MAX_YAML_VALUES || depth > MAX_YAML_DEPTH || characters > MAX_EXPANDED_CHARACTERS) {
      throw invalidGrammar(path, "its aliases or variables expand without end");
    }
    if (typeof value === "string") {
      return value.replace(/\{\{(\w+)\}\}/g, (written, name: string) => {
        const variable = variables[name];
        return typeof variable === "string" ? String(expand(variable, depth + 1)) : written;
      });
    }
    if (Array.isArray(value)) return value.map((item) => expand(item, depth + 1));
    if (!isDictionary(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, expand(item, depth + 1)]));
  };
  return expand(document, 0);
}
