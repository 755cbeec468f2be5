import { remember } from "../core/cache";
import { SIDES } from "../core/finding";
import { comparePositions, type Position } from "../core/position";
import { movedTo, previousLine, type Difference, type LineSummary, type SummarizedDocument } from "./difference";
import { isLiteral } from "./frames";
import type { Habits } from "./habits";
import { meaningOf } from "./meaning";
import type { Pairing } from "./pairing";
import { traceLiteral } from "./runaway";
import { traceStructure } from "./structure";

/** If a runaway has made a habit of a difference, one of its first few occurrences follows the cause. */
const MAX_TRACED_HABITS = 3;

export interface Collected {
  /** All that count, in order. A runaway replaces whatever lies inside it. */
  readonly differences: readonly Difference[];
  /** Whether a line with this summary would be passed over, unless a runaway is traced through it. */
  passesOver(line: number, summary: LineSummary): boolean;
}

export function collectDifferences(document: SummarizedDocument, habits: Habits): Collected {
  const all: Difference[] = [];
  let floor: Position = { line: 0, column: 0 };
  let traced = 0;

  const add = (found: Difference) => {
    const difference = withWholeCause(document, found, floor);
    if (difference.runaway) cutAt(all, difference.start);
    const previous = all.at(-1);
    if (previous && continues(document, previous, difference))
      all[all.length - 1] = { ...previous, end: difference.end };
    else all.push(difference);
    if (all.at(-1)?.runaway) floor = difference.end;
  };
  const differencesOn = (line: number) =>
    document.summaries[line]?.differences.filter((each) => each.strength !== "faint" || habits.counts(each)) ?? [];
  const tracedLines = new Map<Pairing, number[]>();
  const isEarly = (line: number, { pairing }: Difference) => {
    const lines = remember(tracedLines, pairing, () => []);
    return lines.length < MAX_TRACED_HABITS && lines.push(line) > 0;
  };
  const warned = new Set<Pairing>();
  const judged = { ...document, differencesOn, isShort: habits.isShort };

  document.summaries.forEach(({ differences, startsInside }, line) => {
    if (startsInside === "one" && line > Math.max(traced, floor.line)) {
      const { last, runaway } = traceLiteral(document, line, floor);
      traced = last;
      if (runaway) add(runaway);
    }
    if (differences.length === 0 || line < floor.line) return;
    let isFirst = line > floor.line;
    for (const each of differences) {
      const isFirstOfMany = habits.isFrequentFault(each) && !warned.has(each.pairing);
      if (isFirstOfMany) warned.add(each.pairing);
      const counts = isFirstOfMany || habits.counts(each);
      if (!counts && !(isFirst && each.strength !== "faint" && isEarly(line, each))) continue;
      const difference = movedTo(line, each);
      if (comparePositions(difference.start, floor) < 0) continue;
      const runaway = isFirst ? traceStructure(judged, difference, floor) : undefined;
      if (runaway ?? counts) add(runaway ?? difference);
      isFirst = false;
    }
  });

  const isPassedOver = (line: number, each: Difference) =>
    each.kind !== "lexical" &&
    !habits.counts(each) &&
    (each.strength === "faint" || line > (tracedLines.get(each.pairing)?.[MAX_TRACED_HABITS - 1] ?? Infinity));
  return {
    differences: all,
    passesOver: (line, { startsInside, differences }) =>
      startsInside === "one"
        ? all.some(({ start, end }) => start.line < line && line < end.line)
        : differences.every((each) => isPassedOver(line, each)),
  };
}

/** Neighbours have one cause. A runaway lasts until the editors agree on something. */
function continues(document: SummarizedDocument, previous: Difference, next: Difference): boolean {
  const { end } = previous;
  const { start } = next;
  if (previous.runaway) return areAdjacent(document, end, start);
  if (end.line !== start.line || previous.kind !== next.kind) return false;
  const { text } = document.lineAt(end.line);
  const isBracketPair = text[previous.start.column] === "<" && text[start.column] === ">";
  if (isBracketPair && SIDES.every((side) => previous.pairing.classes[side] === next.pairing.classes[side]))
    return true;
  // Where the editors have strings and code swapped, they still agree on the quotes between them.
  const between = text.slice(end.column, start.column);
  return next.kind === "lexical"
    ? /^[\s"'`]*$/.test(between)
    : between === "" || (between.trim() === "" && previous.pairing === next.pairing);
}

/**
 * What differs earlier on the line is a part of a runaway's cause if only quotes lie between, as with a missed escape,
 * or if both are about the same sort of literal.
 */
function withWholeCause(document: SummarizedDocument, difference: Difference, floor: Position): Difference {
  const { start, end, runaway } = difference;
  if (!runaway) return difference;
  const { text } = document.lineAt(start.line);
  const literal = runaway.frame && isLiteral(runaway.frame) && meaningOf(runaway.frame).literal;
  const isCause = (each: Difference) =>
    (each.kind === "lexical" && literal && SIDES.some((side) => meaningOf(each[side]).literal === literal)) ||
    (each.strength !== "faint" && /^["'`]*$/.test(text.slice(each.end.column, start.column)));
  const earlier = document.summaries[start.line]?.differences
    .map((each) => movedTo(start.line, each))
    .find((each) => each.start.column < start.column && comparePositions(each.start, floor) >= 0 && isCause(each));
  if (!earlier) return difference;
  const cause = { start: earlier.start, end: runaway.cause.end };
  return { ...earlier, kind: "runaway", end, runaway: { ...runaway, cause } };
}

/** Drops what lies from this position on. */
function cutAt(findings: Difference[], position: Position): void {
  findings.length = findings.findLastIndex(({ start }) => comparePositions(start, position) < 0) + 1;
  const last = findings.at(-1);
  if (last && comparePositions(last.end, position) > 0) findings[findings.length - 1] = { ...last, end: position };
}

/** Whether there is only white space between two positions. */
function areAdjacent(document: SummarizedDocument, from: Position, to: Position): boolean {
  const textOf = (line: number) => document.lineAt(line).text;
  if (from.line === to.line) return textOf(to.line).slice(from.column, to.column).trim() === "";
  const between = textOf(from.line).slice(from.column) + textOf(to.line).slice(0, to.column);
  return between.trim() === "" && previousLine(document, to.line) === from.line;
}
