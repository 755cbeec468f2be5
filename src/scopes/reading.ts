import type { LineChange, Lines } from "./lines";
import type { Position } from "./position";
import type { LineTokens } from "./token";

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
}

/** Why a character has its scopes. Plain data, so that it can cross threads. */
export interface Explanation {
  /** The rule that matched the character; absent for text between matches. */
  readonly rule?: RuleLocation & { readonly pattern: string };
  /** The open contexts or begin/end rules, outermost first. */
  readonly contexts: readonly RuleLocation[];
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
