import { generate } from "oniguruma-parser/generator";
import {
  createAlternative,
  createRegex,
  parse,
  type AlternativeElementNode,
  type AlternativeNode,
  type AssertionNode,
  type CharacterClassElementNode,
  type CharacterClassNode,
  type CharacterSetNode,
  type FlagsNode,
  type GroupNode,
  type QuantifierNode,
  type RegexNode,
} from "oniguruma-parser/parser";
import { remember } from "../../core/cache";
import { InputError, messageOf } from "../../core/errors";
import {
  ALL_CHARS,
  askOniguruma,
  charRange,
  complement,
  ignoringCase,
  intersection,
  NO_CHARS,
  union,
  type CharSet,
} from "./char-set";
import { withSublimeEscapes } from "./dialect";
import { Regex } from "./oniguruma";
import type { Anchor, Tree } from "./tree";

interface Flags {
  readonly ignoreCase: boolean;
  readonly dotAll: boolean;
}

const OPAQUE: Tree = { kind: "opaque" };
const NOT_NEWLINE = complement(charRange(10));

/** A subject is one line, with a newline at most at its end. So `^` is `\A`, and `$` is `\Z`. */
const ANCHORS: Partial<Record<AssertionNode["kind"], Anchor>> = {
  line_start: "start",
  string_start: "start",
  line_end: "line-end",
  string_end_newline: "line-end",
  string_end: "end",
};

/** The ASCII texts that one character beyond ASCII folds to, such as `ss` for `ß`. */
const LIGATURES = ["ss", "ff", "fi", "fl", "ffi", "ffl", "st"];

/** Throws an `InputError` if the regex is invalid, or uses syntax that the parser lacks. */
export function parseRegex(source: string): RegexNode {
  try {
    return parse(withSublimeEscapes(source), { rules: { captureGroup: true }, skipLookbehindValidation: true });
  } catch (cause) {
    throw new InputError("bad-regex", messageOf(cause), { cause });
  }
}

/** Throws as `parseRegex` does. */
export function lowerRegex(source: string): Tree {
  return lowerAlternatives(parseRegex(source).body, { ignoreCase: false, dotAll: false });
}

/** Undefined if `analyse` meets a regex that cannot be parsed, or that nests deeper than the call stack allows. */
export function unlessUnparsable<T>(analyse: () => T): T | undefined {
  try {
    return analyse();
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function withFlags(flags: Flags, { enable, disable }: GroupNode["flags"] = {}): Flags {
  const value = (name: keyof Flags) => !disable?.[name] && (enable?.[name] ?? flags[name]);
  return { ignoreCase: value("ignoreCase"), dotAll: value("dotAll") };
}

function joined(kind: "sequence" | "choice", parts: readonly Tree[]): Tree {
  const items = parts.flatMap((part) => (part.kind === kind ? part.items : part));
  return items.length === 1 && items[0] ? items[0] : { kind, items };
}

function lowerAlternatives(alternatives: readonly AlternativeNode[], flags: Flags): Tree {
  const options: Tree[] = [];
  for (const [index, { body }] of alternatives.entries()) {
    const items: Tree[] = [];
    for (const [place, element] of body.entries()) {
      if (element.type === "Directive" && element.kind === "flags") {
        // Oniguruma reads `a(?i)b|c` as `a(?i:b|c)`.
        const rest = [createAlternative({ body: body.slice(place + 1) }), ...alternatives.slice(index + 1)];
        items.push(lowerAlternatives(rest, withFlags(flags, element.flags)));
        return joined("choice", [...options, joined("sequence", items)]);
      }
      items.push(lowerElement(element, flags));
    }
    options.push(joined("sequence", items));
  }
  return joined("choice", options);
}

function lowerElement(node: AlternativeElementNode, flags: Flags): Tree {
  switch (node.type) {
    case "Character":
      if (!flags.ignoreCase) return chars(charRange(node.value), node, flags);
      return node.value > 127 ? OPAQUE : chars(ignoringCase(charRange(node.value)), node, flags);
    case "CharacterSet":
      if (node.variableLength) return OPAQUE;
      return chars(node.kind === "dot" && flags.dotAll ? ALL_CHARS : namedSet(node), node, flags);
    case "CharacterClass":
      return flags.ignoreCase ? caselessClass(node, flags) : chars(classSet(node), node, flags);
    case "Assertion": {
      const at = node.kind === "word_boundary" ? (node.negate ? "no-boundary" : "boundary") : ANCHORS[node.kind];
      return at ? { kind: "anchor", at } : OPAQUE;
    }
    case "LookaroundAssertion": {
      const body = lowerAlternatives(node.body, flags);
      return { kind: "look", behind: node.kind === "lookbehind", negate: node.negate, body };
    }
    case "CapturingGroup":
      return { kind: "group", number: node.number, body: lowerAlternatives(node.body, flags) };
    case "Group": {
      const body = lowerAlternatives(node.body, withFlags(flags, node.flags));
      return node.atomic ? atomic(body) : body;
    }
    case "Quantifier":
      return lowerQuantifier(node, flags);
    case "Directive":
    case "NamedCallout":
      throw new InputError("bad-regex", "`\\K` and callouts can move the start of a match.");
    default:
      return OPAQUE;
  }
}

function lowerQuantifier(node: QuantifierNode, flags: Flags): Tree {
  const { min, max, kind } = node;
  // Oniguruma reads `x{2}?` as `(?:x{2})?`, but the parser gives the same tree as for `x{2,2}?`.
  if (kind === "lazy" && min === max) return OPAQUE;
  let body = lowerElement(node.body, flags);
  // A greedy run of a class covers its ligatures letter by letter.
  if (
    node.body.type === "CharacterClass" &&
    body.kind === "choice" &&
    kind !== "lazy" &&
    min <= 1 &&
    max === Infinity
  ) {
    const [letters] = body.items;
    if (letters?.kind === "chars" && (letters.set.ascii & LIGATURE_LETTERS) === LIGATURE_LETTERS) body = letters;
  }
  const repeat: Tree = { kind: "repeat", body, min, max, lazy: kind === "lazy" };
  return kind === "possessive" ? atomic(repeat) : repeat;
}

/** `a*+` matches what `a*(?!a)` does, and the second needs no emulated atomic group. */
function atomic(body: Tree): Tree {
  const isRun = body.kind === "repeat" && body.body.kind === "chars" && body.max === Infinity && !body.lazy;
  if (!isRun) return { kind: "atomic", body };
  return { kind: "sequence", items: [body, { kind: "look", behind: false, negate: true, body: body.body }] };
}

const LIGATURE_LETTERS = ignoringCase(
  Array.from(LIGATURES.join(""), (letter) => charRange(letter.charCodeAt(0))).reduce(union),
).ascii;

const SHORTHANDS: Partial<Record<CharacterSetNode["kind"], string>> = { digit: "\\d", space: "\\s", word: "\\w" };
const HEX_DIGITS = [charRange(48, 57), charRange(65, 70), charRange(97, 102)].reduce(union);

function namedSet(node: CharacterSetNode): CharSet {
  if (node.kind === "any") return ALL_CHARS;
  if (node.kind === "dot" || node.kind === "newline") return NOT_NEWLINE;
  const source = SHORTHANDS[node.kind] ?? (node.kind === "posix" ? `[[:${node.value}:]]` : `\\p{${node.value ?? ""}}`);
  const set: CharSet = node.kind === "hex" ? HEX_DIGITS : { ascii: askOniguruma(source), beyond: "some" };
  return node.negate ? complement(set) : set;
}

function classSet(node: CharacterClassElementNode): CharSet {
  if (node.type === "Character") return charRange(node.value);
  if (node.type === "CharacterClassRange") return charRange(node.min.value, node.max.value);
  if (node.type === "CharacterSet") return namedSet(node);
  const members = node.body.map(classSet);
  const set = node.kind === "union" ? members.reduce(union, NO_CHARS) : members.reduce(intersection, ALL_CHARS);
  return node.negate ? complement(set) : set;
}

const caselessClasses = new Map<string, Tree>();

/** Members beyond ASCII can fold into it, even to several letters. Oniguruma is asked which do. */
function caselessClass(node: CharacterClassNode, flags: Flags): Tree {
  const members = classSet({ ...node, negate: false });
  if (members.beyond === "none") {
    return chars(node.negate ? complement(ignoringCase(members)) : ignoringCase(members), node, flags);
  }
  const source = sourceOf(node, flags);
  return remember(caselessClasses, source, () => {
    const whole = new Regex(`\\A${source}\\z`);
    let ascii = 0n;
    for (let code = 0; code < 128; code++) if (whole.search(String.fromCharCode(code))) ascii |= charRange(code).ascii;
    const ligatures = LIGATURES.filter((text) => whole.search(text)).map((text) => lowerRegex(`(?i)${text}`));
    return joined("choice", [chars({ ascii, beyond: "some" }, node, flags), ...ligatures]);
  });
}

function chars(set: CharSet, node: AlternativeElementNode, flags: Flags): Tree {
  const source = set.beyond === "some" ? () => sourceOf(node, flags) : undefined;
  return { kind: "chars", set, ignoreCase: flags.ignoreCase, source };
}

function sourceOf(node: AlternativeElementNode, { ignoreCase }: Flags): string {
  const { pattern } = generate(
    createRegex({ type: "Flags" } as FlagsNode, { body: [createAlternative({ body: [node] })] }),
  );
  return ignoreCase ? `(?i:${pattern})` : pattern;
}
