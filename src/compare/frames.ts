// Where the scopes that an editor has open begin and end. Both kinds of runaway are traced with these.
import type { Side } from "../core/finding";
import type { Position } from "../core/position";
import { tokenAt } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { alignLine, type Segment } from "./align";
import { differenceAt, previousLine, type Difference, type SummarizedDocument } from "./difference";
import { meaningOf } from "./meaning";

/** Something that one editor carries into a line. */
export interface Carried {
  readonly side: Side;
  readonly frame: ScopeStack;
}

/** A segment with its line. */
export interface Placed extends Segment {
  readonly line: number;
}

/** The signs that join a line to the next. */
export const CONTINUATION = /[\\^`]$/;

/** Text that starts on the line after the one that opens it. */
export const ANNOUNCED = /\b(heredoc|nowdoc)\b|^(string\.unquoted|comment)\.block\b|^meta\.code-fence\.body\b/;

export function isWithin(stack: ScopeStack, frame: ScopeStack): boolean {
  return stack.depth >= frame.depth && stack.drop(stack.depth - frame.depth) === frame;
}

export function isLiteral(frame: ScopeStack): boolean {
  return meaningOf(frame).literalFrame === frame;
}

export function isSubstitution(frame: ScopeStack): boolean {
  return meaningOf(frame).substitutionFrame === frame;
}

export function segmentsOf(document: SummarizedDocument, line: number): Placed[] {
  return alignLine(document.lineAt(line)).map((segment) => ({ ...segment, line }));
}

export function startOf({ line, start }: Placed): Position {
  return { line, column: start };
}

/** @param cause Segments of one line. */
export function runawayFrom(
  cause: readonly Placed[],
  end: Position,
  runaway: Omit<NonNullable<Difference["runaway"]>, "cause">,
): Difference | undefined {
  const [head] = cause;
  if (!head) return undefined;
  const difference = differenceAt(head.line, { ...head, end: cause.at(-1)?.end ?? head.end }, "runaway");
  return { ...difference, end, runaway: { ...runaway, cause: { start: difference.start, end: difference.end } } };
}

/** Goes back from the start of a line for as long as the editor is inside the frame. */
export function openingOf(document: SummarizedDocument, first: number, { side, frame }: Carried): Position {
  let opened = { line: first, column: 0 };
  let atDelimiter = false;
  const isAnnounced = ANNOUNCED.test(frame.name);
  for (let line = previousLine(document, first); line >= 0; line = previousLine(document, line)) {
    if (!isSubstitution(frame) && isInBody(document, line, { side, frame })) continue;
    const { text, [side]: tokens } = document.lineAt(line);
    for (let index = tokens.length - 1, token; (token = tokens[index]); index--) {
      const { start, end, stack } = token;
      const { delimiter, literalFrame } = meaningOf(stack);
      const opens = literalFrame === frame && delimiter !== undefined && delimiter !== "end";
      if (!isWithin(stack, frame) || (delimiter && closes(stack, frame)) || (atDelimiter && !opens)) return opened;
      atDelimiter = opens;
      let column = start;
      while (column < end && text.charCodeAt(column) <= 0x20) column++;
      if (column < Math.min(end, text.length))
        opened = { line, column: start === 0 && isAnnounced && !opens ? 0 : column };
    }
    if (atDelimiter || startsSubstitution(document, line, { side, frame })) break;
  }
  return opened;
}

/** Whether a literal has a delimiter here. Some grammars give it no scope, so a sign or a quote will do. */
export function opensAt(document: SummarizedDocument, at: Position, side: Side): boolean {
  const text = document.lineAt(at.line).text.slice(at.column);
  return hasDelimiterScope(document, at, side) || /^(\p{L}{0,3}["'`]|[^\p{L}\p{N}\s_\\])/u.test(text);
}

export function hasDelimiterScope(document: SummarizedDocument, { line, column }: Position, side: Side): boolean {
  const token = tokenAt(document.lineAt(line)[side], column);
  return token !== undefined && meaningOf(token.stack).delimiter !== undefined;
}

/** Whether a line and the one above are both in the middle of a literal. That needs no look at their tokens. */
export function isInBody(document: SummarizedDocument, line: number, { side, frame }: Carried): boolean {
  const { summaries } = document;
  return summaries[line]?.bodyOf[side] === frame && summaries[previousLine(document, line)]?.bodyOf[side] === frame;
}

/** A substitution's signs have no scope that tells an opening one, so the text has to. */
export function startsSubstitution(document: SummarizedDocument, line: number, { side, frame }: Carried): boolean {
  if (!isSubstitution(frame)) return false;
  const { text, [side]: tokens } = document.lineAt(line);
  const followsCloser = /[)`}]$/.test(document.lineAt(previousLine(document, line)).text);
  return tokens[0]?.stack.parent === frame && /^[$`]/.test(text) && followsCloser;
}

/** The end of a comment within a comment does not. */
function closes(stack: ScopeStack, frame: ScopeStack): boolean {
  const { delimiter, literal, literalFrame } = meaningOf(stack);
  return delimiter === "end" && literalFrame === frame && (literal !== "comment" || stack.parent === frame);
}
