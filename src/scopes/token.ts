import type { ScopeStack } from "./scope-stack";

/**
 * A run of UTF-16 columns on one line. Never empty.
 *
 * A class, because V8 tracks object literals: once a long document has kept those of one literal alive, it makes all
 * later ones in the old generation, where even short-lived ones cost a full collection.
 */
export class Token {
  constructor(
    readonly start: number,
    readonly end: number,
    readonly stack: ScopeStack,
  ) {}
}

/**
 * Tokens tile their line from column 0. On the Sublime side they also cover the newline, as one more column; on the
 * VS Code side they do not. A line longer than `MAX_LINE_LENGTH` is one token with the scopes that were open before it.
 */
export type LineTokens = readonly Token[];

export function tokenAt(tokens: LineTokens | undefined, column: number): Token | undefined {
  return tokens?.find((token) => column < token.end);
}
