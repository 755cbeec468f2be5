import { CORE_SCHEMA, load, mergeTag, YAMLException } from "js-yaml";
import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import { parseRawGrammar } from "vscode-textmate";
import { InputError, messageOf } from "../core/errors";
import { isDictionary } from "../core/plist";
import { formatPosition, LineIndex, type Position } from "../core/position";
import { parseLeniently } from "../engine/parse/yaml";
import { readTextFile, type Overlays } from "../files/text";
import { stringOf, type GrammarFields } from "./catalog";
import { formatOf, type GrammarFormat } from "./file-kinds";

/** Aliases let a small YAML file stand for a huge or endless one. The largest real grammars hold some 50,000 values. */
const MAX_YAML_VALUES = 1_000_000;
const MAX_YAML_DEPTH = 200;
/** Variables can double one another in the same way. The longest real patterns have some 30,000 characters. */
const MAX_EXPANDED_CHARACTERS = 50_000_000;

export function readGrammarText(path: string, overlays?: Overlays): string {
  return overlays?.get(path) ?? readTextFile(path).text;
}

export function parseGrammar(text: string, path: string): GrammarFields & { readonly scopeName: string } {
  const grammar = PARSERS[formatOf(path, text)](text, path);
  const scopeName = isDictionary(grammar) ? stringOf(grammar.scopeName) : undefined;
  if (!isDictionary(grammar) || scopeName === undefined) throw new InvalidGrammarError(path, 'it has no "scopeName"');
  // The rest of its shape is checked only if vscode-textmate trips over it: the editor accepts many mistakes.
  return { ...grammar, scopeName };
}

export class InvalidGrammarError extends InputError {
  /** @param reason A clause, such as "it is not JSON". */
  constructor(
    path: string,
    readonly reason: string,
    readonly position?: Position,
  ) {
    const place = position ? `${path}:${formatPosition(position)}` : path;
    super("invalid-grammar", `${place}: the grammar cannot be used: ${reason}. Fix it and try again.`);
  }
}

const PARSERS: Record<GrammarFormat, (text: string, path: string) => unknown> = {
  json(text, path) {
    try {
      return JSON.parse(text) as unknown;
    } catch (error) {
      const errors: ParseError[] = [];
      parse(text, errors, { disallowComments: true });
      const [first] = errors;
      if (!first) throw new InvalidGrammarError(path, messageOf(error));
      const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
      throw new InvalidGrammarError(
        path,
        `it is not JSON (${cause.toLowerCase()})`,
        new LineIndex(text).positionAt(first.offset),
      );
    }
  },

  // The editor's own parser, which accepts files that a strict XML parser refuses.
  plist(text, path) {
    try {
      return parseRawGrammar(text);
    } catch (error) {
      const [, offset = "0", cause = messageOf(error)] = /^Near offset (\d+): (.*?) ~~~/s.exec(messageOf(error)) ?? [];
      throw new InvalidGrammarError(
        path,
        `it is not a property list (${cause})`,
        new LineIndex(text).positionAt(Number(offset)),
      );
    }
  },

  yaml(text, path) {
    try {
      // Most grammars are built with js-yaml 3 or 4, which take lines in brackets and quotes at any indentation.
      const { value } = parseLeniently(text, (mended) => load(mended, { schema: CORE_SCHEMA.withTags(mergeTag) }));
      return expandYaml(value, path);
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      throw new InvalidGrammarError(
        path,
        `it is not YAML (${error.reason})`,
        new LineIndex(text).positionAt(error.mark?.position ?? 0),
      );
    }
  },
};

/** Does what the build scripts of YAML grammars do: copies aliases, and puts `variables` in for `{{name}}`. */
function expandYaml(document: unknown, path: string): unknown {
  const variables = isDictionary(document) && isDictionary(document.variables) ? document.variables : {};
  let values = 0;
  let characters = 0;
  const expand = (value: unknown, depth: number): unknown => {
    if (typeof value === "string") characters += value.length;
    if (++values > MAX_YAML_VALUES || depth > MAX_YAML_DEPTH || characters > MAX_EXPANDED_CHARACTERS) {
      throw new InvalidGrammarError(path, "its aliases or variables expand without end");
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
