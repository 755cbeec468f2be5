import type { Position } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { hasPrefix } from "../core/selector";
import { lookUp, REGIONS, ROLES, STYLE_SCOPES, STYLES, type Literal, type Role } from "./vocabulary";

/**
 * What a stack says about its text, whichever editor's names it uses. A frame is the part of a stack up to the scope
 * that opens something. It stays the same object for as long as that is open.
 */
export interface Meaning {
  /** The innermost literal, also where code is nested in it. */
  readonly literal: Literal | undefined;
  readonly literalFrame: ScopeStack | undefined;
  /** Whether the text is code within a literal. Sublime clears the literal's own scope there. */
  readonly nested: boolean;
  /** Whether it is in a literal, or has the `meta.string` that Sublime leaves in the place of one. */
  readonly quoted: boolean;
  /** `quoted`, or in an interpolation, which some syntaxes do not mark as a part of a string. */
  readonly maybeQuoted: boolean;
  /** Whether a `meta` scope has opened within the literal, as one does for an interpolation of any name. */
  readonly hasStructure: boolean;
  /** The outermost language that is embedded in the document's own. */
  readonly languageFrame: ScopeStack | undefined;
  /** The name of the innermost language, as its scope spells it. */
  readonly language: string;
  /** The outermost substitution that is scoped as a string, and so painted as one, although it holds code. */
  readonly substitutionFrame: ScopeStack | undefined;
  /** Whether a literal holds another language here, as a string may hold SQL. */
  readonly quotesLanguage: boolean;
  /** The scope of the innermost language, interpolation or literal. */
  readonly regionScope: string;
  readonly prose: boolean;
  readonly role: Role;
  /** The scope that decided the role, or empty. */
  readonly roleScope: string;
  /** The scope that marks the text as an error, or empty. */
  readonly invalidScope: string;
  /** One bit for each index into `STYLES`. */
  readonly styles: number;
  readonly styleScope: string;
  /** Which delimiter of a literal the text is. Many grammars give both the same scope. */
  readonly delimiter: "begin" | "end" | "either" | undefined;
}

/** What one scope adds to the meaning of the stack beneath it. */
interface ScopeMeaning {
  readonly region: (typeof REGIONS)[string];
  readonly role: Role | undefined;
  readonly invalid: boolean;
  readonly styles: number;
  readonly delimiter: Meaning["delimiter"];
  /** It is a part of the token round it, as a sigil is of its variable and a point of its number. */
  readonly isPart: boolean;
}

const NOTHING: Meaning = {
  literal: undefined,
  literalFrame: undefined,
  nested: false,
  quoted: false,
  maybeQuoted: false,
  hasStructure: false,
  languageFrame: undefined,
  language: "",
  substitutionFrame: undefined,
  quotesLanguage: false,
  regionScope: "",
  prose: false,
  role: "plain",
  roleScope: "",
  invalidScope: "",
  styles: 0,
  styleScope: "",
  delimiter: undefined,
};

/** Some grammars put the document's own words into scope names, so there is no end to them. */
const MAX_CACHED_NAMES = 50_000;

const DELIMITER =
  /^punctuation\.(definition\.(string|comment|raw|heredoc|math)|section\.regexp)\b|^string\.definition\b/;

export const HEREDOC = /\b(heredoc|nowdoc)\b/;

const meanings = new WeakMap<ScopeStack, Meaning>();
const scopeMeanings = new Map<string, ScopeMeaning>();

export function meaningOf(stack: ScopeStack): Meaning {
  return meanings.get(stack) ?? workOut(stack);
}

/** Undefined where the reading has no token. */
export function meaningAt(tokens: readonly LineTokens[], { line, column }: Position): Meaning | undefined {
  const token = column < 0 ? undefined : tokenAt(tokens[line], column);
  return token && meaningOf(token.stack);
}

/** The literal that the text itself is, as opposed to code within one. */
export function ownLiteral({ literal, nested }: Meaning): Literal | undefined {
  return nested ? undefined : literal;
}

/** Sublime marks these as strings too, so they are no sign of a literal. */
export function isBareWord({ role, nested }: Meaning): boolean {
  return role === "word" && !nested;
}

/** Whether the grammar says nothing about the text. */
export function isSilent(meaning: Meaning): boolean {
  return meaning.role === "plain" && !meaning.literal && meaning.styles === 0 && !meaning.invalidScope;
}

/** Deprecated code is still valid. */
export function isInvalidScope(scope: string): boolean {
  return hasPrefix(scope, "invalid") && !hasPrefix(scope, "invalid.deprecated");
}

export function isLineComment({ literalFrame }: Meaning): boolean {
  return literalFrame !== undefined && hasPrefix(literalFrame.name, "comment.line");
}

export function isSign(role: Role): boolean {
  return role === "bracket" || role === "angle" || role === "punctuation";
}

function workOut(stack: ScopeStack): Meaning {
  const unknown: ScopeStack[] = [];
  for (; stack.parent && !meanings.has(stack); stack = stack.parent) unknown.push(stack);
  let meaning = meanings.get(stack) ?? NOTHING;
  for (const above of unknown.reverse()) meanings.set(above, (meaning = extend(meaning, above)));
  return meaning;
}

function extend(below: Meaning, stack: ScopeStack): Meaning {
  const scope = stack.name;
  const { region, role, invalid, styles, delimiter, isPart } = scopeMeaningOf(scope);
  if (stack.depth === 1)
    return { ...below, language: scope.split(".")[1] ?? "", regionScope: scope, prose: region === "prose" };

  const meaning: { -readonly [Key in keyof Meaning]: Meaning[Key] } = { ...below };
  if (invalid) meaning.invalidScope = scope;
  // Code quoted in a comment is still a comment.
  if (below.literal === "comment") {
    if (delimiter && !hasPrefix(scope, "punctuation.definition.string")) meaning.delimiter = delimiter;
    return meaning;
  }

  if (region) enter(meaning, region, stack);
  else if (below.literal && /^meta\.(?!string)/.test(scope)) meaning.hasStructure = true;
  if (hasPrefix(scope, "meta.string")) meaning.quoted = meaning.maybeQuoted = true;
  if (delimiter) meaning.delimiter = delimiter;
  if (role && !(isPart && below.role !== "plain" && below.role !== "word")) {
    meaning.role = role;
    meaning.roleScope = scope;
  }
  if (hasPrefix(scope, "punctuation.definition.variable") && meaning.role === "identifier") meaning.role = "variable";
  if (styles) {
    meaning.styles |= styles;
    meaning.styleScope = scope;
  }
  return meaning;
}

function enter(
  meaning: { -readonly [Key in keyof Meaning]: Meaning[Key] },
  region: NonNullable<ScopeMeaning["region"]>,
  stack: ScopeStack,
): void {
  // Some grammars repeat the language's scope on plain text, or on the sign that ends it.
  const isRepeat =
    region === "language" &&
    (stack.name === meaning.regionScope || meaning.delimiter !== undefined || meaning.role === "angle");
  // Only some grammars read the comments within a pattern.
  if (isRepeat || (region === "comment" && ownLiteral(meaning) === "regex")) return;
  if (region === "raw" && ownLiteral(meaning) === "string") return;
  meaning.regionScope = stack.name;
  meaning.role = "plain";
  meaning.roleScope = "";
  if (region === "language" || region === "prose" || region === "interpolation") {
    meaning.nested = meaning.maybeQuoted;
    meaning.prose = region === "prose";
    if (region === "language") meaning.languageFrame ??= stack;
    meaning.language = /^(?:source|text)\.([^.]+)/.exec(stack.name)?.[1] ?? meaning.language;
    if (hasPrefix(stack.name, "string")) meaning.substitutionFrame ??= stack;
    if (region === "interpolation") meaning.maybeQuoted = true;
    else meaning.quotesLanguage = meaning.quoted;
  } else {
    if (ownLiteral(meaning) === undefined || region === "comment") meaning.literalFrame = stack;
    meaning.literal = region;
    meaning.nested = meaning.hasStructure = false;
    meaning.quoted = meaning.maybeQuoted = true;
    meaning.delimiter = undefined;
  }
}

function scopeMeaningOf(scope: string): ScopeMeaning {
  let meaning = scopeMeanings.get(scope);
  if (meaning) return meaning;
  const style = lookUp(STYLE_SCOPES, scope);
  const end = /\.(begin|end)\b/.exec(scope)?.[1] as "begin" | "end" | undefined;
  meaning = {
    region: lookUp(REGIONS, scope),
    role: lookUp(ROLES, scope),
    invalid: isInvalidScope(scope),
    styles: style ? 1 << STYLES.indexOf(style) : 0,
    delimiter: DELIMITER.test(scope) ? (end ?? "either") : undefined,
    isPart: hasPrefix(scope, "punctuation"),
  };
  if (scopeMeanings.size >= MAX_CACHED_NAMES) scopeMeanings.clear();
  scopeMeanings.set(scope, meaning);
  return meaning;
}
