// A Sublime syntax test as ordinary text: what is left without its assertions, and what the test says about each line.
import { meaningOf } from "../compare/meaning";
import type { TestClaim } from "../compare/options";
import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import { matchesSelector, parseSelector } from "../core/selector";
import { parseAssertions, selectorsAssertedAt, type Assertion } from "../syntax-test/assertions";
import { isGrammarTestHeader, parseGrammarTest } from "../syntax-test/grammar-test";
import { tryParseTestHeader } from "../syntax-test/header";
import { readsAlike, type TokensOf } from "./windows";

/** How tests say, in a comment or in a name, that the code is wrong on purpose. So does a merge conflict. */
export const DOUBTING_WORDS =
  /invalid|illegal|incomplete|unfinished|un(?:closed|terminated|balanced|matched)|malformed|broken|missing|stray|recover|bail ?out|not (?:valid|legal|allowed|supported)|while typing|without.(?:terminat|clos)|^(?:<{7}|>{7})/i;

const TOKEN_SCOPE = /(?<![\w.+-])(?!meta|source|text)\w/;

/** A remark on the code is about the next few lines. */
const REACH_OF_A_REMARK = 4;

export class CorpusText {
  /** Without the header and the assertion lines, if it is a test. */
  readonly lines: Lines;
  /** For each of `lines`, its index in the file. */
  readonly fileLines: readonly number[];
  readonly tokens: readonly LineTokens[];
  private readonly fileTokens: readonly LineTokens[];
  readonly assertions: readonly Assertion[];
  /** Whether it is a test of Sublime's. */
  readonly isTest: boolean;

  constructor(file: Lines, tokenize: TokensOf) {
    const header = tryParseTestHeader(file[0] ?? "");
    this.isTest = header !== undefined;
    this.assertions = header ? parseAssertions(file, header) : [];
    this.fileTokens = header ? tokenize(file) : [];
    const dropped = new Set([0, ...this.assertions.map(({ line }) => line)]);
    // Such a line may also open or close a block comment, and the text round it would then be read otherwise.
    const isNeeded = (line: number) =>
      isInBlockComment(this.fileTokens[line - 1]) !== isInBlockComment(this.fileTokens[line]);
    this.fileLines = header
      ? [...file.keys()].filter((line) => !dropped.has(line) || isNeeded(line))
      : sampleLines(file);
    this.lines = this.fileLines.map((line) => file[line] ?? "");
    this.tokens = tokenize(this.lines);
  }

  /** Whether Sublime reads the line as it did between the assertions. */
  readsAsInFile(line: number): boolean {
    if (!this.isTest) return true;
    return readsAlike(this.tokens[line], this.fileTokens[this.fileLines[line] ?? 0], this.lines[line] ?? "");
  }

  /** On broken code, an assertion only says how Sublime recovers. */
  claimAt(position: Position): TestClaim | undefined {
    if (this.isMarkedInvalid(position.line, position.line)) return "broken";
    return this.isAsserted(position) ? "asserted" : undefined;
  }

  /** Whether an assertion that Sublime's reading passes says what the text is, and not only where it lies. */
  private isAsserted({ line, column }: Position): boolean {
    const tested = this.fileLines[line] ?? 0;
    const scopes = tokenAt(this.fileTokens[tested] ?? [], column)?.stack.names ?? [];
    return selectorsAssertedAt(this.assertions, { line: tested, column }).some(
      (selector) => TOKEN_SCOPE.test(selector) && matchesSelector(parseSelector(selector), scopes),
    );
  }

  /** Whether a test presents any of these lines as invalid or incomplete code. */
  isMarkedInvalid(first: number, last: number): boolean {
    if (!this.isTest) return false;
    for (let line = Math.max(0, first - REACH_OF_A_REMARK); line <= last; line++) {
      if (DOUBTING_WORDS.test(this.lines[line] ?? "")) return true;
      if (line < first) continue;
      if (hasInvalidText(this.tokens[line]) || this.leavesQuoteOpen(line) || this.isCompletedBelow(line)) return true;
    }
    return false;
  }

  /** Whether Sublime gives up on a string at the end of its line. */
  private leavesQuoteOpen(line: number): boolean {
    const [last, next] = [
      this.tokens[line]?.findLast(({ start }) => start < (this.lines[line]?.length ?? 0)),
      this.tokens[line + 1]?.[0],
    ];
    if (!last || !next) return false;
    const { literalFrame, delimiter } = meaningOf(last.stack);
    const isQuoted = literalFrame?.name.startsWith("string.quoted") ?? false;
    return isQuoted && (delimiter ?? "begin") === "begin" && !meaningOf(next.stack).quoted;
  }

  /** Tests of recovery write a construct again and again, a little further each time. */
  private isCompletedBelow(line: number): boolean {
    const start = this.lines[line]?.trim().replace(/\s*;$/, "") ?? "";
    if (!/\w\s+\w/.test(start)) return false;
    const below = this.lines.slice(line + 1, line + 1 + REACH_OF_A_REMARK).map((text) => text.trim());
    return below.some((text) => text.startsWith(start) && /^\s*[^\s;]/.test(text.slice(start.length)));
  }
}

/** The indexes of the lines to read. vscode-tmgrammar-test does not tokenize its header and assertions. */
export function sampleLines(file: Lines): readonly number[] {
  try {
    if (isGrammarTestHeader(file[0] ?? "")) return parseGrammarTest(file).fileLines;
  } catch (error) {
    // A test that the tool would refuse is still a sample.
    if (!(error instanceof InputError)) throw error;
  }
  return [...file.keys()];
}

export function hasInvalidText(tokens: LineTokens = []): boolean {
  return tokens.some(({ stack }) => meaningOf(stack).invalidScope !== "");
}

function isInBlockComment(tokens: LineTokens | undefined): boolean {
  return tokens?.at(-1)?.stack.names.some((name) => name.startsWith("comment.block")) ?? false;
}
