// Runaways of a literal or an embedded language: one editor carries it into a line, and the other does not.
import { otherSide, SIDES, type Side } from "../core/finding";
import { comparePositions, type Position } from "../core/position";
import { tokenAt } from "../core/reading";
import { alignLine, type Segment } from "./align";
import {
  BLANK,
  differenceAt,
  differs,
  framesAlone,
  previousLine,
  type Difference,
  type SummarizedDocument,
} from "./difference";
import {
  ANNOUNCED,
  CONTINUATION,
  hasDelimiterScope,
  isInBody,
  isLiteral,
  isSubstitution,
  isWithin,
  openingOf,
  opensAt,
  runawayFrom,
  segmentsOf,
  startOf,
  startsSubstitution,
  type Carried,
  type Placed,
} from "./frames";
import { HEREDOC, isLineComment, isSign, isSilent, meaningOf } from "./meaning";
import { pairingOf } from "./pairing";

interface Traced {
  /** The last line that was looked at. */
  readonly last: number;
  /** Absent if no text is harmed. */
  readonly runaway?: Difference;
}

/** The tokens that open text which starts on the next line. */
const ANNOUNCING = /\b(heredoc|nowdoc|block-scalar|code-fence)\b|^string\.definition/;

/**
 * Follows a literal or an embedded language that only one editor carries into this line.
 *
 * @param floor Where the last runaway ended.
 */
export function traceLiteral(document: SummarizedDocument, first: number, floor: Position): Traced {
  let last = first;
  for (const carried of carriedInto(document, first)) {
    const traced = trace(document, first, carried, floor);
    if (traced.runaway) return traced;
    last = Math.max(last, traced.last);
  }
  return { last };
}

function trace(document: SummarizedDocument, first: number, carried: Carried, floor: Position): Traced {
  const { side, frame } = carried;
  const last = lastLine(document, first, (each) => each.side === side && each.frame === frame);
  // Finding the opening can mean reading far back, which is wasted if nothing is harmed.
  const harmed = symptomIn(document, first, last, carried, true)?.start.line;
  if (harmed === undefined) return { last };
  const before = segmentsOf(document, previousLine(document, first)).filter(
    (segment) => comparePositions(startOf(segment), floor) >= 0,
  );
  const begins = openingOf(document, first, carried);
  const isAnnounced = begins.column === 0 && isAnnouncedAt(document, begins, carried);
  const announcement = isAnnounced ? announcementOf(document, begins.line, side) : undefined;
  const opened = announcement ? startOf(announcement) : begins;

  const isDelimited = announcement !== undefined || opensAt(document, begins, side);
  const isInDispute = isLiteral(frame)
    ? (isAnnounced || isOneLiteral(document, begins, harmed, carried)) && !sharesOpening(document, before, begins, side)
    : wasInBoth(document, begins, before, carried);
  const symptom = isInDispute ? symptomIn(document, first, last, carried, isDelimited) : undefined;
  if (!symptom) return { last };

  let cause = begins.line < first ? partingIn(before, carried) : [];
  if (begins.line === first && isAnnounced)
    cause = before.filter((segment) => !announcement || comparePositions(startOf(segment), opened) >= 0);
  if (cause.length === 0 || segmentsOf(document, first).some((each) => isClosingTag(each, carried)))
    cause = segmentsOf(document, first);
  const through = isLiteral(frame) ? lastLine(document, last, (each) => isLiteral(each.frame)) : last;
  if (cause[0]?.line === through) return { last };
  const segments = segmentsOf(document, through);
  const isHarmed = (segment: Segment) => framesAlone(segment, side).includes(frame) || isLexical(segment);
  const end = { line: through, column: (segments.findLast(isHarmed) ?? segments[0])?.end ?? 0 };
  return { last: through, runaway: runawayFrom(cause, end, { ...carried, opened, symptom }) };
}

/** Whether a literal that begins at the start of a line was opened by something on the line above. */
function isAnnouncedAt(document: SummarizedDocument, begins: Position, { side, frame }: Carried): boolean {
  if (!ANNOUNCED.test(frame.name)) return false;
  return !(meaningOf(frame).literal === "comment" ? opensAt : hasDelimiterScope)(document, begins, side);
}

/** Like tokens on lines that follow one another have the same stack as one literal that spans them. */
function isOneLiteral(document: SummarizedDocument, begins: Position, line: number, carried: Carried): boolean {
  if (hasDelimiterScope(document, begins, carried.side)) return true;
  if (!opensAt(document, begins, carried.side)) return meaningOf(carried.frame).literal !== "string";
  return document.lineAt(line).text.trimStart()[0] !== document.lineAt(begins.line).text[begins.column];
}

/**
 * Whether the other editor is inside the literal too, under another name. Some grammars scope its delimiters and not its
 * text, and some take each line of a docstring for a comment.
 */
function sharesOpening(document: SummarizedDocument, before: readonly Placed[], begins: Position, side: Side): boolean {
  const [opening, ...rest] = before
    .filter((segment) => comparePositions(startOf(segment), begins) >= 0)
    .map((segment) => meaningOf(segment[otherSide(side)]));
  if (!opening || rest.some(({ delimiter }) => delimiter === "end")) return false;
  if (!opening.literal) return opening.delimiter === "begin";
  return opening.literal === "comment" && /^\s*("""|''')/.test(document.lineAt(begins.line).text);
}

/** An embedded language or a substitution that the other editor never entered, even as a string, is a feature that it lacks. */
function wasInBoth(
  document: SummarizedDocument,
  begins: Position,
  before: readonly Placed[],
  { side, frame }: Carried,
): boolean {
  const other = otherSide(side);
  const token = tokenAt(document.lineAt(begins.line)[other], begins.column);
  const opening = token && meaningOf(token.stack);
  if (isSubstitution(frame)) return opening?.maybeQuoted ?? false;
  if (opening?.literal === "string" && !opening.prose) return true;
  return before.some((segment) => isWithin(segment[side], frame) && meaningOf(segment[other]).languageFrame);
}

function carriedInto(document: SummarizedDocument, line: number): Carried[] {
  const read = document.lineAt(line);
  const [vscode, sublime] = [read.vscode[0]?.stack, read.sublime[0]?.stack];
  if (!vscode || !sublime) return [];
  const stacks = { vscode, sublime };
  const isCarried = ({ side, frame }: Carried) => {
    const { delimiter, literalFrame } = meaningOf(stacks[side]);
    // The indentation of an embedded block belongs to either language.
    if (frame !== literalFrame && !framesAlone(alignLine(read)[0] ?? stacks, side).includes(frame)) return false;
    if (frame === literalFrame && (delimiter ?? "end") !== "end") return false;
    const { text, [side]: tokens } = document.lineAt(previousLine(document, line));
    if (frame.name.startsWith("comment.line") && !CONTINUATION.test(text)) return false;
    const above = tokens.at(-1)?.stack;
    if (startsSubstitution(document, line, { side, frame })) return false;
    return above !== undefined && (ANNOUNCED.test(frame.name) || isWithin(above, frame));
  };
  return SIDES.flatMap((side) => framesAlone(stacks, side).map((frame) => ({ side, frame }))).filter(isCarried);
}

/**
 * One stray quote swaps strings and code for the rest of a file, so either editor may be the one that is inside a
 * string, or by chance both. They agree again at the first line that both begin outside.
 */
function lastLine(document: SummarizedDocument, from: number, isSame: (carried: Carried) => boolean): number {
  let last = from;
  for (let line = from + 1, summary; (summary = document.summaries[line]); line++) {
    if (summary === BLANK) continue;
    if (summary.startsInside === "neither") break;
    if (summary.startsInside === "both") {
      if (summary.differences.some(({ kind }) => kind === "lexical")) last = line;
      continue;
    }
    const carried = bodyAlone(document, line);
    if (!(carried && isSame(carried)) && !carriedInto(document, line).some(isSame)) break;
    last = line;
  }
  return last;
}

/** A literal that only one editor has round the whole of a line and the one above. */
function bodyAlone(document: SummarizedDocument, line: number): Carried | undefined {
  const { vscode, sublime } = document.summaries[line]?.bodyOf ?? {};
  const frame = vscode && sublime ? undefined : (vscode ?? sublime);
  if (!frame || frame.name.startsWith("comment.line")) return undefined;
  const carried: Carried = { side: vscode ? "vscode" : "sublime", frame };
  return isInBody(document, line, carried) ? carried : undefined;
}

function isLexical(segment: Segment): boolean {
  const pairing = pairingOf(segment);
  return pairing.kind === "lexical" && differs(pairing);
}

/** The first text that the other editor has something to say about. Without any, only delimiters make a runaway. */
function symptomIn(
  document: SummarizedDocument,
  first: number,
  last: number,
  { side, frame }: Carried,
  isDelimited: boolean,
): Difference | undefined {
  const isLanguage = !isLiteral(frame);
  for (let line = first; line <= last; line++) {
    for (const segment of segmentsOf(document, line)) {
      if (!isWithin(segment[side], frame)) continue;
      const other = meaningOf(segment[otherSide(side)]);
      if (isLanguage && other.literal === "string" && !other.languageFrame) continue;
      if (isSubstitution(frame) && !other.maybeQuoted) return differenceAt(line, segment, "lexical");
      if (isClosingTag(segment, { side, frame })) continue;
      const own = meaningOf(segment[side]);
      if (isLanguage && own.language === other.language) {
        // Some grammars count the tags as a part of an embedded block, so that two such blocks in a row look like one.
        if (own.role === "tag" && other.role === "tag") return undefined;
        continue;
      }
      const pairing = pairingOf(segment);
      if (isLanguage ? pairing.strength === "agree" || pairing.reason : !isLexical(segment)) continue;
      const isSignText = !/[\p{L}\p{N}]/u.test(document.lineAt(line).text.slice(segment.start, segment.end));
      if (isLanguage && (isSign(own.role) || (isSignText && isSilent(own) && isSilent(other)))) continue;
      if (!isLanguage && (own.delimiter ?? (other.literal && !other.delimiter && !isLineComment(other)))) continue;
      if (isLanguage || isDelimited || (other.prose && own.literal === "math"))
        return differenceAt(line, segment, "lexical");
      if (!isSilent(other) && !(document.summaries[line]?.differences ?? []).every((d) => d.kind !== "lexical"))
        return differenceAt(line, segment, "lexical");
    }
  }
  return undefined;
}

/** Whether the other editor ends the heredoc here. Only some grammars count that tag as a part of it. */
function isClosingTag(segment: Segment, { side, frame }: Carried): boolean {
  const other = segment[otherSide(side)];
  return HEREDOC.test(frame.name) && HEREDOC.test(other.name) && !meaningOf(other).literal;
}

/** The disagreement that lasts to the end of a line. Without one, the last token, on which only one editor ends. */
function partingIn(segments: readonly Placed[], { side, frame }: Carried): Placed[] {
  let from = segments.length - 1;
  for (let index = from, segment; (segment = segments[index]); index--) {
    if (framesAlone(segment, side).includes(frame) || isLexical(segment)) from = index;
    else if (!isWithin(segment[side], frame)) break;
  }
  return segments.slice(from);
}

/** The operator of a heredoc, or the indicator of a block of text. */
function announcementOf(document: SummarizedDocument, first: number, side: Side): Placed | undefined {
  let line = previousLine(document, first);
  // Several heredocs can be announced on one line.
  const startsQuoted = (stack = document.lineAt(line)[side][0]?.stack) =>
    stack && ANNOUNCED.test(stack.toString()) && meaningOf(stack).maybeQuoted;
  while (line > 0 && startsQuoted()) line = previousLine(document, line);
  const segments = segmentsOf(document, line);
  const { text } = document.lineAt(line);
  return segments.find(
    (segment) => segment[side].names.some((name) => ANNOUNCING.test(name)) || text.startsWith("<<", segment.start),
  );
}
