// Who is probably wrong. Each rule rests on something that holds in any language, and says nothing when in doubt.
import { otherSide, SIDES, type Side } from "../core/finding";
import { comparePositions, formatPosition, type Range } from "../core/position";
import { tokenAt } from "../core/reading";
import type { Stacks } from "./align";
import { CLUES } from "./clues";
import { previousLine, type Difference, type SummarizedDocument } from "./difference";
import { HEREDOC, isBareWord, isSign, meaningOf } from "./meaning";
import type { TestClaim } from "./options";
import { CONTINUATION, opensAt, isWithin, openingOf, segmentsOf, type Carried } from "./frames";
import type { Role } from "./vocabulary";

export interface Evidence {
  readonly suspect: Side;
  /** A clause that follows "is probably wrong: ". */
  readonly reason: string;
}

/** How many characters on either side of a difference the clues may look at. */
const MAX_CONTEXT = 200;

const LOST_WORDS: Partial<Record<Role, string>> = { keyword: "keyword", builtin: "command" };

export function evidenceFor(
  document: SummarizedDocument,
  difference: Difference,
  claim: TestClaim | undefined,
): Evidence | undefined {
  const evidence = evidenceInText(document, difference);
  if (!claim || evidence?.suspect === "vscode") return evidence;
  // Broken code has no right reading, and two names for one token can both be right.
  return claim === "broken" || difference.kind === "category"
    ? undefined
    : { suspect: "vscode", reason: "Sublime's own tests assert the other reading" };
}

function evidenceInText(document: SummarizedDocument, difference: Difference): Evidence | undefined {
  const { runaway, kind, pairing } = difference;
  // A borrowed colour is what its grammar's author meant.
  if (kind === "category" && pairing.aspect === "literal") return undefined;
  if (!runaway) return splitWord(document, difference) ?? byClues(document, difference, difference);
  return (
    neverClosed(document, difference) ??
    splitWord(document, difference) ??
    closedInFull(document, difference, runaway) ??
    lostStatement(document, runaway) ??
    byClues(document, difference, runaway.cause)
  );
}

function byClues(document: SummarizedDocument, stacks: Stacks, { start, end }: Range): Evidence | undefined {
  const read = document.lineAt(start.line);
  const text = read.text.slice(start.column, end.column);
  const before = read.text.slice(Math.max(0, start.column - MAX_CONTEXT), start.column);
  const after = read.text.slice(end.column, end.column + MAX_CONTEXT);
  const views = SIDES.map((suspect) => {
    const other = otherSide(suspect);
    const next = tokenAt(read[other], end.column + after.search(/\S|$/));
    const meanings = { own: meaningOf(stacks[suspect]), other: meaningOf(stacks[other]) };
    return { suspect, ...meanings, next: next && meaningOf(next.stack), text, before, after };
  });
  for (const { reason, holds } of CLUES) {
    const view = views.find(holds);
    if (view) return { suspect: view.suspect, reason };
  }
  return undefined;
}

/** Structure that takes in the keyword, command or comment with which the other editor starts a new line. */
function lostStatement(
  document: SummarizedDocument,
  { side, frame, symptom }: NonNullable<Difference["runaway"]>,
): Evidence | undefined {
  const [own, other] = [meaningOf(symptom[side]), meaningOf(symptom[otherSide(side)])];
  const isContinued = CONTINUATION.test(document.lineAt(previousLine(document, symptom.start.line)).text);
  if (own.literal || isContinued || (frame && meaningOf(frame).languageFrame === frame)) return undefined;
  // A bare word may go on over several lines, and take in what looks like a keyword or a comment.
  if (isBareWord(own) && (!frame || isBareWord(meaningOf(frame)))) return undefined;
  const lost = other.literal === "comment" ? "comment" : LOST_WORDS[other.role];
  return lost === undefined
    ? undefined
    : { suspect: side, reason: `it misses the ${lost} at ${formatPosition(symptom.start)}` };
}

/** An editor that finds a keyword within a longer word, which the other reads as one token. */
function splitWord(document: SummarizedDocument, { start }: Difference): Evidence | undefined {
  const read = document.lineAt(start.line);
  const wordEnd = start.column + (/^[\p{L}_-]*/u.exec(read.text.slice(start.column))?.[0].length ?? 0);
  const isLetter = (column: number) => /^-?[\p{L}_]/u.test(read.text.slice(column, column + 2));
  for (const suspect of SIDES) {
    const token = tokenAt(read[suspect], start.column);
    const other = tokenAt(read[otherSide(suspect)], start.column);
    if (!token || !other || meaningOf(other.stack).literal) continue;
    const cut =
      start.column > 0 && isLetter(start.column - 1) && token.start === start.column ? token.start : token.end;
    if (cut > wordEnd || !isLetter(cut - 1) || !isLetter(cut) || other.start >= cut || other.end <= cut) continue;
    const pieces = [cut - 1, cut]
      .map((column) => tokenAt(read[suspect], column))
      .flatMap((piece) => (piece ? meaningOf(piece.stack).role : []));
    if (
      pieces[0] !== pieces[1] &&
      pieces.some((role) => role === "keyword" || role === "storage") &&
      !pieces.includes("number")
    )
      return { suspect, reason: "it finds a keyword inside a longer word" };
  }
  return undefined;
}

/** An editor that is still inside something at the end of the document, where the other has closed everything. */
function neverClosed(document: SummarizedDocument, { end, runaway }: Difference): Evidence | undefined {
  const last = previousLine(document, document.summaries.length);
  const open = SIDES.flatMap((side) => {
    const stack = document.lineAt(last)[side].at(-1)?.stack;
    if (!stack || !runaway) return [];
    const { literalFrame } = meaningOf(stack);
    const own = side === runaway.side && runaway.frame && isWithin(stack, runaway.frame) ? runaway.frame : undefined;
    const frame = own ?? (end.line === last ? literalFrame : undefined);
    return frame && staysOpen(document, last, { side, frame }) ? [{ side, frame }] : [];
  });
  const [carried, second] = open;
  if (!carried || second) return undefined;
  const opened = openingOf(document, last, carried);
  if (comparePositions(opened, end) > 0 || !needsClosing(document, opened, carried)) return undefined;
  const where = carried.frame === runaway?.frame ? "it" : `what it opens at ${formatPosition(opened)}`;
  return { suspect: carried.side, reason: `it never closes ${where}` };
}

/** Whether an editor is inside a frame from before the last line, and does not close it there. */
function staysOpen(document: SummarizedDocument, line: number, { side, frame }: Carried): boolean {
  const { text, [side]: tokens } = document.lineAt(line);
  if (frame.name.startsWith("comment.line") || !tokens.every(({ stack }) => isWithin(stack, frame))) return false;
  // Only Sublime's tokens cover the newline, which shows what is open after it.
  const last = tokens.at(-1);
  if (!last || last.end > text.length) return true;
  const { delimiter, literalFrame, role } = meaningOf(last.stack);
  if (literalFrame !== frame) return last.stack.parent !== frame || !isSign(role);
  if (HEREDOC.test(frame.name)) return !delimiter;
  return (
    !delimiter &&
    !(last.stack === frame && /(["'`]|\*[/)]|-->)$/.test(text) && hasUnscopedQuotes(document, line, { side, frame }))
  );
}

function hasUnscopedQuotes(document: SummarizedDocument, line: number, carried: Carried): boolean {
  const opened = openingOf(document, line, carried);
  const read = document.lineAt(opened.line);
  const stack = tokenAt(read[carried.side], opened.column)?.stack;
  const sign = read.text[opened.column] ?? "";
  return (
    stack !== undefined &&
    !meaningOf(stack).delimiter &&
    (!/["'`]/.test(sign) || document.lineAt(line).text.endsWith(sign))
  );
}

/** A block of YAML or a list in Markdown may end with the document. What has an opening sign may not. */
function needsClosing(document: SummarizedDocument, opened: Difference["start"], { side, frame }: Carried): boolean {
  const { literal, literalFrame, languageFrame, substitutionFrame } = meaningOf(frame);
  if (literalFrame === frame) return HEREDOC.test(frame.name) || literal === "math" || opensAt(document, opened, side);
  return (
    languageFrame === frame ||
    substitutionFrame === frame ||
    /[<([{]/.test(document.lineAt(opened.line).text[opened.column] ?? "")
  );
}

/** A heredoc or a block comment that has both its delimiters, neither of which the other editor takes for a literal. */
function closedInFull(
  document: SummarizedDocument,
  { end }: Difference,
  { side, frame, opened, cause, passesCloser }: NonNullable<Difference["runaway"]>,
): Evidence | undefined {
  if (!frame) return undefined;
  if (passesCloser)
    return {
      suspect: side,
      reason: `it passes over the closing bracket at ${formatPosition({ ...cause.end, column: cause.end.column - 1 })}`,
    };
  const other = otherSide(side);
  const isHeredoc = HEREDOC.test(frame.name);
  const { literal } = meaningOf(frame);
  if (!isHeredoc && literal !== "comment" && literal !== "raw") return undefined;
  const opener = tokenAt(document.lineAt(opened.line)[other], opened.column);
  if (!opener || (meaningOf(opener.stack).literal && literal !== "comment")) return undefined;

  // The runaway ends with the last text that differs, which may be above the closing delimiter.
  for (let line = end.line; line < document.summaries.length; line++) {
    const segments = segmentsOf(document, line);
    const closer = segments.find((segment) => {
      if (comparePositions({ line, column: segment.start }, cause.end) < 0) return false;
      const { delimiter, literalFrame } = meaningOf(segment[side]);
      return isWithin(segment[side], frame) ? delimiter !== undefined && literalFrame === frame : true;
    });
    if (!closer) continue;
    const isDelimiter = isHeredoc
      ? closer[side].names.some((name) => /\b(heredoc|nowdoc)\b|\.end\b/.test(name))
      : isWithin(closer[side], frame);
    const isMissed = isDelimiter && meaningOf(closer[other]).literal !== literal;
    return isMissed
      ? {
          suspect: other,
          reason: `it misses the closing delimiter at ${formatPosition({ line, column: closer.start })}`,
        }
      : undefined;
  }
  return undefined;
}
