import type { Syntax } from "../engine/syntax-set";
import { splitLines } from "../scopes/lines";
import type { LineTokens } from "../scopes/token";
import type * as api from "./api";

const BYTE_ORDER_MARK = "\uFEFF";

export function tokenizeText(syntax: Syntax, text: string, onNote?: (note: api.Note) => void): api.Token[][] {
  // `readFile` keeps the mark, and Sublime never sees it.
  const marked = text.startsWith(BYTE_ORDER_MARK);
  const reading = syntax.tokenize(splitLines(marked ? text.slice(1) : text));
  const lines = reading.tokens.map(plainTokens);
  if (marked) {
    // The first token takes the mark in, so that columns still index the caller's text.
    for (const token of lines[0] ?? []) {
      if (token.start > 0) token.start++;
      token.end++;
    }
  }
  if (onNote) for (const note of reading.notes) onNote(note);
  return lines;
}

function plainTokens(line: LineTokens): api.Token[] {
  return line.map(({ start, end, stack }) => ({ start, end, scopes: stack.names.slice() }));
}
