import { InputError } from "../core/errors";
import { countLines, type Lines } from "../core/lines";
import type { Position, Range } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import { isAssertionLine, testedLineOf } from "./assertions";
import { claimsFor, contrastingSelector, selectorFor, type Claim } from "./claims";
import { applyInsertions, Draft, type Insertion, type Tokenize } from "./draft";
import { formatTestHeader, tryParseTestHeader, type CommentTokens } from "./header";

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

interface Sample {
  readonly lines: Lines;
  /** What the header will name. */
  readonly syntax: string;
  readonly comment: CommentTokens;
  readonly tokenize: Tokenize;
}

/** A range of text, and VS Code's stack at its start. */
export interface DisputedText extends Range {
  readonly vscode: readonly string[];
  /** What to assert, if not Sublime's reading. */
  readonly selector?: string;
}

/** Assertions for the selected text of a test file. An empty selection means the line that it is on, or that it tests. */
export function generateAssertions(
  { lines, comment, tokenize }: Omit<Sample, "syntax">,
  selections: readonly Range[],
): GeneratedAssertions {
  const draft = new Draft(lines, comment, tokenize);
  const claimsByLine = new Map<number, Claim[]>();
  for (const { start, end } of selections.map((selection) => widen(selection, lines, comment))) {
    for (let line = start.line; line <= end.line && line < lines.length; line++) {
      const text = lines[line] ?? "";
      if (line > 0 && isAssertionLine(text, comment)) continue;
      const from = line === start.line ? start.column : 0;
      const to = Math.min(line === end.line ? end.column : Infinity, text.length);
      const claims = claimsWithin(text, draft.tokens[line] ?? [], { from, to }, comment, start.line === end.line);
      if (claims.length > 0) claimsByLine.set(line, [...(claimsByLine.get(line) ?? []), ...claims]);
    }
  }
  const skippedLines: number[] = [];
  for (const [line, claims] of [...claimsByLine].sort(([a], [b]) => a - b)) {
    if (!draft.assert(line, claims)) skippedLines.push(line);
  }
  return { insertions: draft.insertions, skippedLines };
}

/** The same for text that is not a test yet. The first insertion is its header. */
export function generateHeaderAndAssertions(sample: Sample, selections: readonly Range[]): GeneratedAssertions {
  const { header, comment } = withHeader(sample);
  const below = ({ line, column }: Position) => ({ line: line + 1, column });
  const { insertions, skippedLines } = generateAssertions(
    { lines: [header, ...sample.lines], comment, tokenize: sample.tokenize },
    selections.map(({ start, end }) => ({ start: below(start), end: below(end) })),
  );
  return {
    insertions: [
      { afterLine: -1, lines: [header] },
      ...insertions.map(({ afterLine, lines }) => ({ afterLine: afterLine - 1, lines })),
    ],
    skippedLines: skippedLines.map((line) => line - 1),
  };
}

/** An assertion for a test file, which passes with Sublime's reading of a divergence and fails with VS Code's. */
export function generateDivergenceAssertion(
  { lines, comment, tokenize }: Omit<Sample, "syntax">,
  { start, end, vscode, selector }: DisputedText,
): GeneratedAssertions {
  const draft = new Draft(lines, comment, tokenize);
  const token = tokenAt(draft.tokens[start.line], start.column);
  const limit = end.line === start.line ? end.column : (lines[start.line]?.length ?? 0);
  const claim = token && {
    start: start.column,
    end: Math.max(start.column + 1, Math.min(token.end, limit)),
    selector: selector ?? contrastingSelector(token.stack, vscode, comment),
  };
  const isWritten = claim !== undefined && draft.assert(start.line, [claim]);
  return { insertions: draft.insertions, skippedLines: isWritten ? [] : [start.line] };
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
  return finish(lines, generateAssertions({ lines, comment, tokenize: sample.tokenize }, [everything]));
}

/**
 * A test file with that assertion alone. It holds the document up to the divergence, since either editor's reading may
 * depend on anything before it.
 */
export function generateDivergenceTest(sample: Sample, { start, end, ...claim }: DisputedText): GeneratedTest {
  const dropped = tryParseTestHeader(sample.lines[0] ?? "") ? 1 : 0;
  const kept = sample.lines.slice(dropped, start.line + 1 + LINES_AFTER_DIVERGENCE);
  const { lines, comment } = withHeader({ ...sample, lines: kept });
  const moved = ({ line, column }: Position) => ({ line: line + 1 - dropped, column });
  const divergence = { start: moved(start), end: moved(end), ...claim };
  return finish(lines, generateDivergenceAssertion({ lines, comment, tokenize: sample.tokenize }, divergence));
}

/** Enough for a syntax that looks ahead to settle, and for a reader to see the construct end. */
const LINES_AFTER_DIVERGENCE = 10;

function widen(selection: Range, lines: Lines, comment: CommentTokens): Range {
  const { start, end } = selection;
  if (start.line !== end.line || start.column !== end.column) return selection;
  const line = testedLineOf((at) => lines[at] ?? "", comment, start.line);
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
function withHeader({ lines: sample, syntax, comment: wanted }: Sample) {
  let comment = wanted;
  const last = Array.from(wanted.token).at(-1) ?? "";
  while (sample.some((text) => isAssertionLine(text, comment))) comment = { ...comment, token: comment.token + last };
  const header = formatTestHeader({ ...comment, syntax, options: [] });
  return { header, lines: [header, ...sample.slice(0, countLines(sample))], comment };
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
