import { otherSide, type Side } from "../core/finding";
import { comparePositions, type Position } from "../core/position";
import { alignLine, type Segment } from "./align";
import { classify, unshared } from "./classify";
import { firstOf, LEXICAL_CONSTRUCTS, type ConstructSet } from "./constructs";
import {
  BLANK,
  differenceAt,
  movedTo,
  previousLine,
  type Difference,
  type LineSummary,
  type SummarizedDocument,
} from "./difference";
import { senseOf } from "./sense";

/** A construct that one editor alone carries into a line. */
interface Carried {
  readonly side: Side;
  readonly construct: ConstructSet;
}

/** Text that starts on the line after the one that opens it, and the tokens that do so. */
const ANNOUNCED = /\b(heredoc|nowdoc)\b|^(string\.unquoted|comment)\.block\b/;
const ANNOUNCING = /\b(heredoc|nowdoc|block-scalar)\b/;

/**
 * The runaway that shows itself on this line, if there is one. A construct that only one editor carries on does not
 * count until some text is read differently for it, since many are mere structure in one grammar.
 *
 * @param floor Where the last runaway ended.
 */
export function traceRunaway(document: SummarizedDocument, line: number, floor: Position): Difference | undefined {
  const found = symptomIn(document.summaries[line] ?? BLANK);
  if (!found) return undefined;
  const [symptom, carried] = found;

  const first = firstLine(document, line, carried, floor);
  const last = lastLine(document, line, carried);
  const opened = openingOf(document, first, carried);
  const isAnnounced = opened.column === 0 && ANNOUNCED.test(senseOf(symptom[carried.side]).realmScope);
  const announcement = isAnnounced ? announcementIn(document, previousLine(document, opened.line), carried) : undefined;

  const beganEarlier = opened.line < first;
  let cause =
    !beganEarlier && announcement && comparePositions(announcement.start, floor) >= 0 ? announcement : undefined;
  if (beganEarlier || isAnnounced) cause ??= causeIn(document, previousLine(document, first), carried, floor);
  // What has no cause on an earlier line began with its first, and is no runaway until it harms a later one.
  const harmsLaterLine = first < (carried.construct & LEXICAL_CONSTRUCTS ? last : line);
  if (harmsLaterLine) cause ??= partOf(first, alignLine(document.lineAt(first)));
  if (!cause) return undefined;

  return {
    ...cause,
    end: { line: last, column: endIn(document, last, carried) },
    runaway: {
      ...carried,
      opened: announcement?.start ?? opened,
      cause: { start: cause.start, end: cause.end },
      symptom: movedTo(line, symptom),
    },
  };
}

function symptomIn(summary: LineSummary): [Difference, Carried] | undefined {
  if (!unshared(summary)) return undefined;
  for (const symptom of summary.differences) {
    const construct = firstOf((summary.onlyVscode & symptom.onlyVscode) | (summary.onlySublime & symptom.onlySublime));
    if (construct) return [symptom, { side: summary.onlyVscode & construct ? "vscode" : "sublime", construct }];
  }
  return undefined;
}

/** The earliest of the lines that the construct has been carried into. */
function firstLine(document: SummarizedDocument, from: number, { side, construct }: Carried, floor: Position): number {
  for (let first = from; ;) {
    const before = previousLine(document, first);
    if (before <= floor.line || !(unshared(document.summaries[before] ?? BLANK, side) & construct)) return first;
    first = before;
  }
}

/**
 * One stray quote swaps strings and code for the rest of a file, so either editor may be the one that is inside a
 * string, or by chance both. They agree again at the first line that both begin outside.
 */
function lastLine({ summaries }: SummarizedDocument, from: number, { side, construct }: Carried): number {
  let last = from;
  for (let line = from + 1, summary; (summary = summaries[line]); line++) {
    if (unshared(summary, side) & construct) last = line;
    else if (summary !== BLANK && !((unshared(summary) | summary.shared) & LEXICAL_CONSTRUCTS)) break;
    else if (summary.differences.some(({ kind }) => kind === "lexical")) last = line;
  }
  return last;
}

function isAffected(segment: Segment, { side, construct }: Carried): boolean {
  // Conventions are for text that both editors have reached soundly, so they excuse nothing here.
  const { inside } = senseOf(segment[side]);
  const { maybeInside } = senseOf(segment[otherSide(side)]);
  return (inside & ~maybeInside & construct) !== 0 || classify(segment).kind === "lexical";
}

function endIn(document: SummarizedDocument, line: number, carried: Carried): number {
  const segments = alignLine(document.lineAt(line));
  return (segments.findLast((segment) => isAffected(segment, carried)) ?? segments[0])?.end ?? 0;
}

/** The disagreement that lasts to the end of this line. Without one, its last token, which only one editor ends on. */
function causeIn(
  document: SummarizedDocument,
  line: number,
  carried: Carried,
  floor: Position,
): Difference | undefined {
  const segments = alignLine(document.lineAt(line)).filter(
    ({ start }) => comparePositions({ line, column: start }, floor) >= 0,
  );
  let from = segments.length - 1;
  for (let index = from, segment; (segment = segments[index]); index--) {
    if (isAffected(segment, carried) || classify(segment).kind === "category") from = index;
    else if (!(senseOf(segment[carried.side]).inside & carried.construct & LEXICAL_CONSTRUCTS)) break;
  }
  return partOf(line, segments.slice(from));
}

/** The rest of the line from the operator of a heredoc, or the indicator of a block of text. */
function announcementIn(document: SummarizedDocument, line: number, { side }: Carried): Difference | undefined {
  const segments = alignLine(document.lineAt(line));
  const from = segments.findIndex((segment) => ANNOUNCING.test(segment[side].name));
  return from < 0 ? undefined : partOf(line, segments.slice(from));
}

function partOf(line: number, segments: readonly Segment[]): Difference | undefined {
  const [head] = segments;
  return head && differenceAt(line, { ...head, end: segments.at(-1)?.end ?? head.end }, "runaway");
}

/** Goes back from the start of a line for as long as the editor is inside the construct. */
function openingOf(document: SummarizedDocument, first: number, { side, construct }: Carried): Position {
  let opened = { line: first, column: 0 };
  let atDelimiter = false;
  for (let line = previousLine(document, first); line >= 0; line = previousLine(document, line)) {
    const read = document.lineAt(line);
    for (const { start, stack } of read[side].toReversed()) {
      const { inside, opens } = senseOf(stack);
      if (!(inside & construct) || (atDelimiter && !(opens & construct))) return opened;
      atDelimiter = (opens & construct) !== 0;
      if (start < read.text.length) opened = { line, column: start };
    }
    if (atDelimiter) break;
  }
  return opened;
}
