import { remember } from "../core/cache";
import { SIDES, type BySide, type SelectorPair, type Side } from "../core/finding";
import { hasPrefix } from "../core/selector";
import { memoizeOnPairs, type Stacks } from "./align";
import { conventionFor } from "./conventions";
import { HEREDOC, isBareWord, isLineComment, isSign, isSilent, meaningOf, ownLiteral, type Meaning } from "./meaning";
import { STYLES, type Role } from "./vocabulary";

/**
 * How much two readings tell by their names alone.
 *
 * - `agree`: they say the same.
 * - `compatible`: they differ, and both can be right.
 * - `faint`: it is how grammars often differ, so it counts only where the document shows it to be an exception.
 * - `weak`: it counts as an exception, or where the document is too short to show any habit.
 * - `strong`: it counts unless the document shows it to be a habit.
 */
export type Strength = "agree" | "compatible" | "faint" | "weak" | "strong";

/** What two stacks for the same text come down to. Equal pairings are the same object. */
export interface Pairing {
  readonly aspect: "validity" | "literal" | "interpolation" | "style" | "role";
  readonly strength: Strength;
  readonly kind: "lexical" | "category";
  /** Each side's deciding scope, shortened. Accepting the two silences the difference. */
  readonly selectors: SelectorPair;
  /** Whether each side says nothing here. */
  readonly silent: BySide<boolean>;
  readonly hasSilentSide: boolean;
  /** What each side takes the text for, more broadly than its selector does. */
  readonly classes: BySide<string>;
  /** Why both are right, where one language's convention says so. */
  readonly reason: string | undefined;
}

/** Later labels name the language, or repeat the document's own words. */
const MAX_LABELS = 3;

const FUNCTIONS: readonly Role[] = ["function", "definition", "call"];
const TYPES: readonly Role[] = ["type", "class"];
const VARIABLES: readonly Role[] = ["identifier", "variable"];
const OPERATORS: readonly Role[] = ["operator", "comparison"];

const CODE: readonly Role[] = [
  ...(["keyword", "number", "value", "bracket", "punctuation", "builtin"] as const),
  ...FUNCTIONS,
  ...VARIABLES,
  ...OPERATORS,
];

/** Roles that are one reading under different names. */
const FAMILIES: readonly (readonly Role[])[] = [
  [...FUNCTIONS, "builtin"],
  ["keyword", "builtin"],
  [...TYPES, "storage"],
  ["keyword", "storage", ...OPERATORS],
  [...VARIABLES, "self", "constant"],
  ["value", "constant", "self", "placeholder"],
  ["angle", "bracket", "punctuation", "operator"],
];

/** Roles that cannot both be right, in either order. The first row that fits decides. */
const CONTRASTS: readonly (readonly [Strength, readonly Role[], readonly Role[]])[] = [
  // VS Code names a variable that holds a function as a function.
  ["faint", ["function"], VARIABLES],
  [
    "strong",
    ["keyword"],
    ["plain", ...VARIABLES, ...FUNCTIONS, ...TYPES, "tag", "attribute", "property", "word", "name", "label", "number"],
  ],
  [
    "strong",
    ["number"],
    ["plain", ...VARIABLES, ...FUNCTIONS, ...TYPES, "tag", "attribute", "property", "word", "name", "label"],
  ],
  ["strong", ["storage"], ["tag", "attribute", "word"]],
  ["strong", ["value"], ["plain", ...VARIABLES, ...FUNCTIONS, ...TYPES, "attribute"]],
  ["strong", OPERATORS, [...VARIABLES, ...FUNCTIONS, ...TYPES, "attribute"]],
  ["strong", ["comparison"], ["angle"]],
  ["strong", ["tag"], ["plain", ...VARIABLES, ...FUNCTIONS, ...TYPES, "attribute", "property"]],
  ["strong", ["attribute"], ["plain", ...VARIABLES, ...FUNCTIONS]],
  ["strong", ["definition", "class"], ["plain", ...VARIABLES]],
  ["strong", ["definition"], ["call"]],
  ["weak", ["storage"], ["plain", ...VARIABLES, ...FUNCTIONS, "label"]],
  ["weak", TYPES, ["plain", ...VARIABLES, "constant", ...FUNCTIONS, "word"]],
  ["weak", FUNCTIONS, ["plain", ...VARIABLES, "constant", "word"]],
  ["weak", ["builtin"], ["plain", ...VARIABLES, "word", "number"]],
  ["weak", ["property"], ["plain", ...VARIABLES, "word"]],
  ["weak", ["attribute"], ["property", "constant", ...TYPES]],
  ["weak", ["variable", "self"], ["plain", "word"]],
  ["weak", ["escape"], ["plain"]],
  ["weak", ["property"], ["constant", "tag"]],
  ["weak", ["keyword"], ["constant"]],
  ["faint", ["identifier", "constant", "name", ...OPERATORS], ["plain"]],
  ["faint", ["name"], VARIABLES],
];

/** What a bare word in VS Code cannot be: there, the grammar has taken the language's own syntax for a string. */
const SYNTAX: readonly Role[] = ["keyword", "builtin", "bracket"];

const ALL_STYLES = (1 << STYLES.length) - 1;

/** Tokens of code borrow the styles of prose for their looks. On flat text, these two say what a line of a patch is. */
const PATCH_STYLES = (1 << STYLES.indexOf("inserted")) | (1 << STYLES.indexOf("deleted"));

export const pairingOf = memoizeOnPairs((stacks): Pairing => {
  const meanings = { vscode: meaningOf(stacks.vscode), sublime: meaningOf(stacks.sublime) };
  const [aspect, byName] = isDirective(stacks) ? (["role", "weak"] as const) : contrastOf(meanings);
  const reason = byName === "agree" || byName === "compatible" ? undefined : conventionFor(stacks);
  const strength = reason ? "compatible" : byName;
  const scopes = { vscode: decidingScope(meanings.vscode, aspect), sublime: decidingScope(meanings.sublime, aspect) };
  const selectors = selectorsFor(stacks, scopes);
  const isBareSyntax = aspect === "role" && isSyntaxAsWord(meanings);
  return interned({
    aspect,
    strength,
    kind: aspect === "validity" || aspect === "literal" || isBareSyntax ? "lexical" : "category",
    selectors,
    silent: { vscode: !says(scopes.vscode), sublime: !says(scopes.sublime) },
    hasSilentSide: !says(scopes.vscode) || !says(scopes.sublime),
    classes: aspect === "role" ? { vscode: meanings.vscode.role, sublime: meanings.sublime.role } : selectors,
    reason,
  });
});

/** Names that repeat the document's words are cut short, so this grows only with the grammars. */
const pairings = new Map<string, Pairing>();

function interned(pairing: Pairing): Pairing {
  const { aspect, strength, kind, selectors, classes, reason } = pairing;
  const key = [
    aspect,
    strength,
    kind,
    selectors.vscode,
    selectors.sublime,
    classes.vscode,
    classes.sublime,
    reason,
  ].join("\n");
  return remember(pairings, key, () => pairing);
}

function contrastOf({ vscode, sublime }: BySide<Meaning>): [Pairing["aspect"], Strength] {
  if (!vscode.invalidScope !== !sublime.invalidScope)
    return ["validity", readsAlone(vscode, sublime) || readsAlone(sublime, vscode) ? "compatible" : "strong"];
  if (readsAlone(vscode, sublime) || readsAlone(sublime, vscode)) return ["role", "compatible"];

  const [left, right] = [ownLiteral(vscode), ownLiteral(sublime)];
  if (left && right) {
    const isQuoted = (literal: string) => literal === "string" || literal === "regex";
    if (left !== right) return ["literal", isQuoted(left) && isQuoted(right) ? "agree" : "strong"];
    const roles = [vscode.role, sublime.role];
    if (!isQuoted(left) || !(roles.includes("escape") || roles.includes("placeholder"))) return ["literal", "agree"];
    return ["role", vscode.role === sublime.role ? "agree" : roles.includes("plain") ? "weak" : "compatible"];
  }
  if (left ?? right) {
    const [literal, other] = left ? [vscode, sublime] : [sublime, vscode];
    // Both see a quote, and only one counts it as a part of the literal.
    if (other.delimiter) return ["literal", "compatible"];
    // Whatever it calls the interpolation, an editor that scopes code in a string is reading that code.
    const isCode = CODE.includes(literal.role) && roleContrast(vscode.role, sublime.role) === "agree";
    const isInterpolated = literal.hasStructure && literal.role !== "escape" && literal.role !== "placeholder";
    if (literal.literal === "string" && !literal.delimiter && (isCode || isInterpolated))
      return ["interpolation", "agree"];
    if (literal.literal === "comment" || !other.maybeQuoted || isBareWord(other)) return ["literal", "strong"];
    // A TextMate grammar cannot clear the string's scope from interpolated code, so it only adds to it.
    const isFlat = literal.role === "plain" || literal.role === "escape";
    return ["interpolation", !isFlat ? "agree" : other.nested ? "weak" : "compatible"];
  }
  if (isQuotedAlone(vscode, sublime) || isQuotedAlone(sublime, vscode)) return ["literal", "strong"];
  const isFlat = [vscode, sublime].every(({ role }) => role === "plain" || role === "punctuation");
  const styles = vscode.prose || sublime.prose ? ALL_STYLES : isFlat ? PATCH_STYLES : 0;
  if ((vscode.styles ^ sublime.styles) & styles) return ["style", "strong"];
  const isSyntax = isSyntaxAsWord({ vscode, sublime }) && SYNTAX.includes(sublime.role);
  if (isSyntax) return ["role", "strong"];
  if (isBranchAsCall(vscode, sublime) || isBranchAsCall(sublime, vscode)) return ["role", "weak"];
  return ["role", roleContrast(vscode.role, sublime.role)];
}

/** Template languages have tags and attributes of their own, which a grammar may colour as keywords. */
function isDirective(stacks: Stacks): boolean {
  const roles = SIDES.map((side) => meaningOf(stacks[side]).role);
  if (!roles.includes("keyword") || !(roles.includes("tag") || roles.includes("attribute"))) return false;
  return SIDES.every((side) => stacks[side].names.some((name) => hasPrefix(name, "meta.tag")));
}

/** Whether one editor has code within a literal where the other has no literal, and has not embedded that language either. */
function isQuotedAlone(own: Meaning, other: Meaning): boolean {
  if (!own.literalFrame || other.maybeQuoted) return false;
  return own.language !== other.language || own.language === meaningOf(own.literalFrame).language;
}

/** `print` and `return` may be keywords or built-in functions. `if` and `while` may not. */
function isBranchAsCall(own: Meaning, other: Meaning): boolean {
  return own.role === "builtin" && /^keyword\.control\.(conditional|loop|[^.]+$)/.test(other.roleScope);
}

function isSyntaxAsWord({ vscode, sublime }: BySide<Meaning>): boolean {
  const isCode =
    SYNTAX.includes(sublime.role) || ["storage", "property", "function", "definition"].includes(sublime.role);
  return vscode.role === "word" && isCode && !sublime.maybeQuoted;
}

/** Whether one side reads an embedded language where the other has flat text, so that nothing can be compared. */
function readsAlone(own: Meaning, other: Meaning): boolean {
  if (own.quotesLanguage && !other.quotesLanguage && ownLiteral(other)) return true;
  // A heredoc's tag often names its language, and an editor that embeds it need not call it a string.
  if (own.languageFrame && own.language !== other.language && HEREDOC.test(other.literalFrame?.name ?? "")) return true;
  const host = own.literalFrame?.parent;
  if (host && meaningOf(host).nested && isSilent(other) && !other.maybeQuoted) return true;
  if (!own.languageFrame || other.languageFrame) return false;
  // Sublime marks even an unquoted value as a string, so silence against it is no dispute about a quote.
  if (own.quotesLanguage) return other.maybeQuoted || (isSilent(other) && !meaningOf(own.languageFrame).literal);
  // The host language's own variables and escapes may stand anywhere in the embedded one.
  const isHost = other.maybeQuoted ? !ownLiteral(other) : [...VARIABLES, "self", "escape"].includes(other.role);
  const isFlat = ownLiteral(other) === "raw" || (ownLiteral(other) === "string" && !other.prose);
  // To an editor that has no scope for the embedded language, a comment in it is still one that it misses.
  const missesComment = isLineComment(own) && !other.prose && !other.maybeQuoted;
  return (isSilent(other) && !missesComment) || isHost || isFlat || (other.role === "word" && !own.literal);
}

function roleContrast(vscode: Role, sublime: Role): Strength {
  // Sublime keeps `entity.name.function` for definitions.
  if (sublime === "function") sublime = "definition";
  if (vscode === sublime) return "agree";
  const row = CONTRASTS.find(
    ([, one, other]) =>
      (one.includes(vscode) && other.includes(sublime)) || (one.includes(sublime) && other.includes(vscode)),
  );
  if (row) return row[0];
  if (FAMILIES.some((family) => family.includes(vscode) && family.includes(sublime))) return "agree";
  return [vscode, sublime].some((role) => role === "plain" || role === "name" || role === "label" || isSign(role))
    ? "compatible"
    : "faint";
}

function decidingScope(meaning: Meaning, aspect: Pairing["aspect"]): string {
  switch (aspect) {
    case "validity":
      return meaning.invalidScope || meaning.regionScope;
    case "literal":
      return meaning.nested && meaning.literalFrame ? meaning.literalFrame.name : meaning.regionScope;
    case "interpolation":
      return meaning.regionScope;
    case "style":
      return meaning.styleScope || meaning.regionScope;
    case "role":
      return meaning.roleScope || meaning.regionScope;
  }
}

/** Selectors that match these stacks by these scopes. */
export function selectorsFor(stacks: Stacks, scopes: BySide<string>): SelectorPair {
  const selectorFor = (side: Side, other: string) => {
    const name = shorten(scopes[side]);
    const family = shorten(other, 1);
    // A language's own scope is on every token, so it only means something together with what it lacks.
    const lacks = !says(name) && says(family) && !stacks[side].names.some((scope) => hasPrefix(scope, family));
    return lacks ? `${name} - ${family}` : name;
  };
  return { vscode: selectorFor("vscode", scopes.sublime), sublime: selectorFor("sublime", scopes.vscode) };
}

function says(scope: string): boolean {
  return !/^(source|text|meta|embedding)\b|^$/.test(scope);
}

/** Stops early at a label that a selector cannot spell, or that repeats a word of the document in capitals. */
export function shorten(scope: string, count = MAX_LABELS): string {
  const labels = scope.split(".", count);
  const unusable = labels.findIndex((label) => !/^[^-,|&()>][^,|&()>]*$/.test(label) || /^[A-Z_]{4,}$/.test(label));
  return (unusable < 0 ? labels : labels.slice(0, unusable)).join(".");
}
