import { countCodePoints, toUtf16Column } from "../core/code-points";
import type { Lines } from "../core/lines";
import type { Position, Range } from "../core/position";
import type { CommentTokens } from "./header";

export const SYMBOL_TYPES = ["definition", "local-definition", "global-definition", "reference", "none"] as const;

interface AssertionPlace {
  /** The line that the assertion is written on. */
  readonly line: number;
  /** The UTF-16 column of its `^`, `<-` or `@`. */
  readonly markerColumn: number;
  /** The nearest earlier line that is not an assertion. */
  readonly testedLine: number;
  /** The tested columns, in code points. They may reach past the end of the tested line. */
  readonly start: number;
  readonly end: number;
}

export interface ScopeAssertion extends AssertionPlace {
  readonly kind: "scope";
  readonly selector: string;
}

export interface SymbolAssertion extends AssertionPlace {
  readonly kind: "symbol";
  /** One of `SYMBOL_TYPES`, unless it is misspelt. */
  readonly type: string;
  /** The symbol's name after its transformation. */
  readonly name?: string;
}

export type Assertion = ScopeAssertion | SymbolAssertion;

/** For callers that must not copy a whole document to look at a few lines. */
type TextOfLine = (line: number) => string;

/** Strict, so that `// @param x` and a diff's `# @@ -1 +1 @@` stay comments, yet a misspelt type is not passed over. */
const SYMBOL_CLAIM = /^\s+([A-Za-z][\w-]*)(?:\s+"(.*)")?\s*$/;
const SYMBOL_CLAIM_WITH_REMARK = new RegExp(`^\\s+(${SYMBOL_TYPES.join("|")})(?:\\s+"(.*)")?\\s`);

/** Every assertion of a test file, in order. The first line is the header, so it is never one. */
export function parseAssertions(lines: Lines, tokens: CommentTokens): Assertion[] {
  const assertions: Assertion[] = [];
  let testedLine = 0;
  for (let line = 1; line < lines.length; line++) {
    const assertion = parseAssertion(lines[line] ?? "", tokens, line, testedLine);
    if (assertion) assertions.push(assertion);
    else testedLine = line;
  }
  return assertions;
}

export function isAssertionLine(text: string, tokens: CommentTokens): boolean {
  return parseAssertion(text, tokens, 0, 0) !== undefined;
}

/** The line itself, or the line that it tests if it is an assertion. */
export function testedLineOf(textOf: TextOfLine, tokens: CommentTokens, line: number): number {
  while (line > 0 && isAssertionLine(textOf(line), tokens)) line--;
  return line;
}

/** The assertion on one line, found without reading the whole file. */
export function assertionAt(textOf: TextOfLine, tokens: CommentTokens, line: number): Assertion | undefined {
  const testedLine = testedLineOf(textOf, tokens, line);
  return testedLine === line ? undefined : parseAssertion(textOf(line), tokens, line, testedLine);
}

/** The text that an assertion tests. As in Sublime, columns past the newline run on into the following lines. */
export function testedRange(textOf: TextOfLine, assertion: Assertion): Range {
  const locate = (column: number) => {
    let line = assertion.testedLine;
    for (; line < assertion.line; line++) {
      const length = countCodePoints(textOf(line));
      if (column <= length) break;
      column -= length + 1;
    }
    return { line, column: toUtf16Column(textOf(line), column) };
  };
  return { start: locate(assertion.start), end: locate(assertion.end) };
}

function parseAssertion(text: string, tokens: CommentTokens, line: number, testedLine: number): Assertion | undefined {
  const { token } = tokens;
  const tokenColumn = skipBlanks(text, 0);
  if (!text.startsWith(token, tokenColumn)) return undefined;
  const markerColumn = skipBlanks(text, tokenColumn + token.length);
  const marker = text[markerColumn];

  if (marker === "<" && text[markerColumn + 1] === "-") {
    const selector = claimOf(text, markerColumn + 2, tokens).trim();
    return { kind: "scope", line, markerColumn, testedLine, start: tokenColumn, end: tokenColumn + 1, selector };
  }
  if (marker !== "^" && marker !== "@") return undefined;

  let markerEnd = markerColumn + 1;
  while (text[markerEnd] === marker) markerEnd++;
  const start = markerColumn - token.length + countCodePoints(token);
  const end = start + markerEnd - markerColumn;
  const claim = claimOf(text, markerEnd, tokens);
  if (marker === "^") return { kind: "scope", line, markerColumn, testedLine, start, end, selector: claim.trim() };

  const [, type, quoted] = SYMBOL_CLAIM.exec(claim) ?? SYMBOL_CLAIM_WITH_REMARK.exec(claim) ?? [];
  if (type === undefined) return undefined;
  return {
    kind: "symbol",
    line,
    markerColumn,
    testedLine,
    start,
    end,
    type,
    name: quoted?.replace(/\\(["\\])/g, "$1"),
  };
}

/** What follows the marker, up to the first end token, even one in the middle of a word. */
function claimOf(text: string, from: number, { endToken }: CommentTokens): string {
  const end = endToken === "" ? -1 : text.indexOf(endToken, from);
  return end < 0 ? text.slice(from) : text.slice(from, end);
}

function skipBlanks(text: string, column: number): number {
  for (; column < text.length; column++) {
    const code = text.charCodeAt(column);
    if (code !== 0x20 && code !== 0x09) break;
  }
  return column;
}

/** The selectors that a test asserts for one character of its file. */
export function selectorsAssertedAt(assertions: readonly Assertion[], { line, column }: Position): string[] {
  return assertions.flatMap((each) =>
    each.kind === "scope" && each.testedLine === line && each.start <= column && column < each.end ? each.selector : [],
  );
}
