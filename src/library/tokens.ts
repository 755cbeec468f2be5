import { splitLines } from "../core/lines";
import type { ScopeStack } from "../core/scope-stack";
import type { Syntax } from "../engine/syntax-set";
import type * as api from "./api";

const BYTE_ORDER_MARK = "\uFEFF";

export function tokenizeText(syntax: Syntax, text: string, onNote?: (note: api.Note) => void): api.Token[][] {
  // `readFile` keeps the mark, and Sublime never sees it.
  const marked = text.startsWith(BYTE_ORDER_MARK);
  const { tokens: lines, notes } = syntax.scan(splitLines(marked ? text.slice(1) : text), plainToken);
  if (marked) {
    // The first token takes the mark in, so that columns still index the caller's text.
    for (const token of lines[0] ?? []) {
      if (token.start > 0) token.start++;
      token.end++;
    }
  }
  if (onNote) for (const note of notes) onNote(note);
  return lines;
}

function plainToken(start: number, end: number, stack: ScopeStack): api.Token {
  return new (PlainToken as unknown as TokenConstructor)(start, end, stack.copyNames());
}

type TokenConstructor = new (...fields: Parameters<typeof PlainToken>) => api.Token;

/** Makes plain objects without a literal, for the reason given in scopes/token.ts. */
function PlainToken(this: api.Token, start: number, end: number, scopes: string[]): void {
  this.start = start;
  this.end = end;
  this.scopes = scopes;
}
PlainToken.prototype = Object.prototype;
