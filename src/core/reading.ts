import { MAX_LINE_LENGTH } from "./limits";
import type { LineChange, Lines } from "./lines";
import type { Position } from "./position";
import type { ScopeStack } from "./scope-stack";
import { ConstructedToken } from "./v8-tricks";

/** Something that makes a reading less than the whole truth, such as an include that could not be resolved. */
export interface ReadingNote {
  readonly code: string;
  readonly message: string;
  /** Where it first affects the document. */
  readonly at?: Position;
}

/** How one editor reads a document: one entry of `tokens` for each of its lines. */
export interface Reading {
  readonly tokens: readonly LineTokens[];
  readonly notes: readonly ReadingNote[];
}

/** A place in a syntax or grammar file. */
export interface RuleLocation {
  /** A `Packages/` path on the Sublime side, a file path on the VS Code side. */
  readonly source: string;
  readonly position?: Position;
  /** The context, or the path of the rule in its grammar. */
  readonly name: string;
  /** The file on disk, where it has been looked up. A syntax in an archive has none. */
  readonly file?: string;
}

/** Why a character has its scopes. Plain data, so that it can cross threads. */
export interface Explanation {
  /** The rule that matched the character; absent for text between matches. */
  readonly rule?: RuleLocation & { readonly pattern: string };
  /** The open contexts or begin/end rules, outermost first. */
  readonly contexts: readonly RuleLocation[];
}

/** The rule that matched, or else the innermost open one. */
export function decidingRule(explanation: Explanation | undefined): RuleLocation | undefined {
  return explanation?.rule ?? explanation?.contexts.at(-1);
}

/** A reading that follows edits. */
export interface LiveReading extends Reading {
  /**
   * Catches up with an edit. `lines` is the whole new document, and must not change afterwards except through another
   * call. Returns the lines whose tokens may have changed; all others keep their token arrays.
   */
  edit(lines: Lines, change: LineChange): LineChange;
  explain(position: Position): Explanation;
}

/** A run of UTF-16 columns on one line. Never empty. */
export type Token = ConstructedToken<ScopeStack>;
export const Token = ConstructedToken<ScopeStack>;

/**
 * Tokens tile their line from column 0. On the Sublime side they also cover the newline, as one more column; on the
 * VS Code side they do not. A line longer than `MAX_LINE_LENGTH` is one token with the scopes that were open before it.
 */
export type LineTokens = readonly Token[];

export function tokenAt(tokens: LineTokens | undefined, column: number): Token | undefined {
  return tokens?.find((token) => column < token.end);
}

/** How VS Code would paint a stack. It never paints a token's background. Plain data. */
export interface TokenStyle {
  /** `#RRGGBB` or `#RRGGBBAA`. */
  readonly foreground: string;
  /** Any of `italic bold underline strikethrough`, in that order; empty for none. */
  readonly fontStyle: string;
  /** The rule that gives the colour; absent for the theme's default. */
  readonly rule?: ThemeRule;
  readonly fontStyleRule?: ThemeRule;
}

export interface ThemeRule {
  /** One selector: a rule that lists several is one of these for each. */
  readonly selector: string;
  readonly name?: string;
  readonly foreground?: string;
  readonly fontStyle?: string;
  /** The theme file, or the setting, that holds the rule. */
  readonly source: string;
}

/** A resource is named as Sublime names it: `Packages/<package>/<path>`, with forward slashes. */
export type ResourcePath = string;

/** The name of a syntax that was given as text, in place of a file. */
export const INLINE_SYNTAX: ResourcePath = "Packages/Inline/Inline.sublime-syntax";

/** @param upTo The last line that is of interest. A line that is left out changes how those after it are read, too. */
export function longLineNotes(lines: Lines, longest = MAX_LINE_LENGTH, upTo = Infinity): ReadingNote[] {
  const line = lines.findIndex((text, index) => text.length > longest && index <= upTo);
  if (line < 0) return [];
  const message = `A line longer than ${longest.toLocaleString("en")} characters is not tokenized.`;
  return [{ code: "long-lines", message, at: { line, column: 0 } }];
}
