import { InputError } from "../../base/input-error";
import { countLines, type Lines } from "../../scopes/lines";
import type { Range } from "../../scopes/position";
import { type LineTokens, tokenAt } from "../../scopes/token";
import { isAssertionLine, testedLineOf } from "../assertions";
import { type CommentTokens, formatTestHeader, tryParseTestHeader } from "../header";
import { type Claim, claimsFor, contrastingSelector, selectorFor } from "./claims";
import { applyInsertions, Draft, type Insertion, type Tokenize } from "./draft";

export interface GeneratedAssertions {
  /** In the order of their lines. */
  readonly insertions: readonly Insertion[];
  /** Lines left without assertions, because a line after them would change how the text is read. */
  readonly skippedLines: readonly number[];
}

export interface GeneratedTest {
  /** The whole test file, ending in a newline. */
  readonly text: string;
  readonly assertions: number;
  /** As in `GeneratedAssertions`, counted in the sample. */
  readonly skippedLines: readonly number[];
}

export interface Sample {
  readonly lines: Lines;
  /** What the header will name. */
  readonly syntax: string;
  readonly comment: CommentTokens;
  readonly tokenize: Tokenize;
}

/** Assertions for the selected text of a test file. An empty selection means the line that it is on, or that it tests. */
export function generateAssertions(
  { lines, comment, tokenize }: Omit<Sample, "syntax">,
  selection: Range,
): GeneratedAssertions {
  const draft = new Draft(lines, comment, tokenize);
  const { start, end } = widen(selection, lines, comment);
  const skippedLines: number[] = [];
  for (let line = start.line; line <= end.line && line < lines.length; line++) {
    const text = lines[line] ?? "";
    if (line > 0 && isAssertionLine(text, comment)) continue;
    const from = line === start.line ? start.column : 0;
    const to = Math.min(line === end.line ? end.column : Infinity, text.length);
    const claims = claimsWithin(text, draft.tokens[line] ?? [], { from, to }, comment, start.line === end.line);
    if (claims.length > 0 && !draft.assert(line, claims)) skippedLines.push(line);
  }
  return { insertions: draft.insertions, skippedLines };
}

/** A test file that holds the sample and asserts the scopes that it has now. */
export function generateTestFile(sample: Sample): GeneratedTest {
  if (tryParseTestHeader(sample.lines[0] ?? "")) {
    throw new InputError(
      "already-a-test",
      "This is a syntax test already. Give a sample without a SYNTAX TEST header.",
    );
  }
  const { lines, comment } = withHeader(sample);
  const everything = { start: { line: 1, column: 0 }, end: { line: lines.length, column: 0 } };
  return finish(lines, generateAssertions({ lines, comment, tokenize: sample.tokenize }, everything));
}

/**
 * A test file that passes with Sublime's reading of a divergence and fails with VS Code's. It holds the document up to
 * the divergence, since either editor's reading may depend on anything before it.
 *
 * @param divergence `vscode` is VS Code's stack at the start of the range.
 */
export function generateDivergenceTest(
  sample: Sample,
  divergence: Range & { readonly vscode: readonly string[] },
): GeneratedTest {
  const { start, end } = divergence;
  const header = tryParseTestHeader(sample.lines[0] ?? "");
  const kept = sample.lines.slice(header ? 1 : 0, start.line + 1 + LINES_AFTER_DIVERGENCE);
  const { lines, comment } = withHeader({ ...sample, lines: kept });
  const line = header ? start.line : start.line + 1;
  const draft = new Draft(lines, comment, sample.tokenize);
  const token = tokenAt(draft.tokens[line], start.column);
  if (token) {
    const limit = end.line === start.line ? end.column : (lines[line]?.length ?? 0);
    const selector = contrastingSelector(token.stack, divergence.vscode, comment);
    draft.assert(line, [
      { start: start.column, end: Math.max(start.column + 1, Math.min(token.end, limit)), selector },
    ]);
  }
  return finish(lines, { insertions: draft.insertions, skippedLines: [] });
}

/** Enough for a syntax that looks ahead to settle, and for a reader to see the construct end. */
const LINES_AFTER_DIVERGENCE = 10;

function widen(selection: Range, lines: Lines, comment: CommentTokens): Range {
  const { start, end } = selection;
  if (start.line !== end.line || start.column !== end.column) return selection;
  const line = testedLineOf(lines, comment, start.line);
  return { start: { line, column: 0 }, end: { line, column: Infinity } };
}

/** @param insist Whether to say something even about blanks, or about text that has only the base scope. */
function claimsWithin(
  text: string,
  tokens: LineTokens,
  { from, to }: { from: number; to: number },
  comment: CommentTokens,
  insist: boolean,
): Claim[] {
  const selected = text.slice(from, to);
  const blank = selected.trim() === "";
  if (selected === "" || (blank && !insist)) return [];
  const start = blank ? from : to - selected.trimStart().length;
  const end = blank ? to : from + selected.trimEnd().length;
  const claims = claimsFor(tokens, start, end, comment);
  const token = tokenAt(tokens, start);
  if (claims.length > 0 || !token || !insist) return claims;
  return [{ start, end: Math.min(end, token.end), selector: selectorFor(token.stack.names, comment) }];
}

/** A comment of the sample such as `# ^ see above` would be taken for an assertion, so the token grows until none is. */
function withHeader({ lines: sample, syntax, comment: wanted }: Sample): { lines: Lines; comment: CommentTokens } {
  let comment = wanted;
  const last = Array.from(wanted.token).at(-1) ?? "";
  while (sample.some((text) => isAssertionLine(text, comment))) comment = { ...comment, token: comment.token + last };
  const header = formatTestHeader({ ...comment, syntax, options: [] });
  return { lines: [header, ...sample.slice(0, countLines(sample))], comment };
}

function finish(lines: Lines, { insertions, skippedLines }: GeneratedAssertions): GeneratedTest {
  const assertions = insertions.reduce((count, insertion) => count + insertion.lines.length, 0);
  if (assertions === 0) {
    throw new InputError(
      "nothing-to-assert",
      "No assertion could be written: the text has no scopes of its own, or any line added to it changes how it is " +
        "read. Check the syntax, or try another comment token.",
    );
  }
  const text = `${applyInsertions(lines, insertions).join("\n")}\n`;
  return { text, assertions, skippedLines: skippedLines.map((line) => line - 1) };
}
