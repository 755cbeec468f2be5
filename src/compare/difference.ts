import { otherSide, SIDES, type BySide, type FindingKind, type Runaway, type Side } from "../core/finding";
import type { Range } from "../core/position";
import type { LineTokens, Token } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { alignLine, type ReadLine, type Segment, type Stacks } from "./align";
import { endOfSharedQuotes, judgeExtent } from "./extent";
import { isBareWord, isLineComment, meaningOf, ownLiteral } from "./meaning";
import { pairingOf, type Pairing, type Strength } from "./pairing";

/** A finding before the user's options and the wording are applied. Its stacks are those at its start. */
export interface Difference extends Range, Stacks {
  readonly kind: FindingKind;
  readonly pairing: Pairing;
  /** The pairing's strength, corrected by the text. `certain` counts even if it is a habit. */
  readonly strength: Strength | "certain";
  readonly runaway?: Runaway & {
    /** What the editor stays inside, unless that has no scope. */
    readonly frame: ScopeStack | undefined;
    /** The first text, on a later line, that the editors read differently because of it. */
    readonly symptom: Difference;
    /** The cause is a closing bracket that the editor passes over. */
    readonly passesCloser?: boolean;
  };
}

/** What the comparison keeps of a line. It depends on no other line, so an edit only replaces its own. */
export interface LineSummary {
  /** Each distinct one, for counting habits. */
  readonly pairings: readonly Pairing[];
  /** All say line 0, since an edit above moves the line: see `movedTo`. */
  readonly differences: readonly Difference[];
  /** Whether the line starts in a literal or an embedded language: to one editor alone, to both, or to neither. */
  readonly startsInside: "one" | "both" | "neither";
  /** For each editor, a literal that takes the whole line without opening or closing on it. A long one is skipped by this. */
  readonly bodyOf: BySide<ScopeStack | undefined>;
}

export interface SummarizedDocument {
  readonly summaries: readonly LineSummary[];
  lineAt(index: number): ReadLine;
}

const NONE: readonly never[] = [];
const NO_BODY = { vscode: undefined, sublime: undefined };

/** A line with nothing to compare. It neither ends a runaway nor prolongs one. */
export const BLANK: LineSummary = { pairings: NONE, differences: NONE, startsInside: "neither", bodyOf: NO_BODY };

export function differenceAt(line: number, segment: Segment, kind: FindingKind): Difference {
  const { start, end, vscode, sublime } = segment;
  const pairing = pairingOf(segment);
  const { strength } = pairing;
  return { kind, pairing, strength, start: { line, column: start }, end: { line, column: end }, vscode, sublime };
}

export function movedTo(line: number, difference: Difference): Difference {
  return {
    ...difference,
    start: { line, column: difference.start.column },
    end: { line, column: difference.end.column },
  };
}

export function differs({ strength }: Pick<Difference, "strength">): boolean {
  return strength !== "agree" && strength !== "compatible";
}

export function summarize(line: ReadLine): LineSummary {
  const segments = alignLine(line);
  const vscode = line.vscode[0]?.stack;
  const sublime = line.sublime[0]?.stack;
  if (segments.length === 0 || !vscode || !sublime) return BLANK;

  const pairings: Pairing[] = [];
  let differences: Difference[] | undefined;
  for (let index = 0, segment; (segment = segments[index]); index++) {
    const pairing = pairingOf(segment);
    if (!pairings.includes(pairing)) pairings.push(pairing);
    if (!differs(pairing)) continue;
    const from = index;
    const quoted = pairing.aspect === "literal" ? endOfSharedQuotes(line.text, segments, from) : undefined;
    index = quoted ?? lastOfStretch(segments, from);
    if (quoted !== undefined) continue;
    const difference = differenceAt(0, { ...segment, end: segments[index]?.end ?? segment.end }, pairing.kind);
    const judged = { ...difference, ...judgeExtent(line.text, segments, from, index) };
    if (differs(judged)) (differences ??= []).push(judged);
  }
  const bodies = { vscode: literalTaking(line.vscode), sublime: literalTaking(line.sublime) };
  const bodyOf = (bodies.vscode ?? bodies.sublime) ? bodies : NO_BODY;
  return { pairings, differences: differences ?? NONE, startsInside: startsInside({ vscode, sublime }), bodyOf };
}

function literalTaking(tokens: LineTokens): ScopeStack | undefined {
  const frame = tokens[0] && meaningOf(tokens[0].stack).literalFrame;
  const isBody = ({ stack }: Token) => meaningOf(stack).literalFrame === frame && !meaningOf(stack).delimiter;
  return frame && tokens.every(isBody) ? frame : undefined;
}

export function haveSameDifferences({ differences }: LineSummary, other: LineSummary): boolean {
  const isSame = (one: Difference, twin: Difference | undefined) =>
    one.strength === twin?.strength &&
    one.kind === twin.kind &&
    one.start.column === twin.start.column &&
    one.end.column === twin.end.column &&
    SIDES.every((side) => one[side] === twin[side]);
  return (
    differences.length === other.differences.length &&
    differences.every((each, index) => isSame(each, other.differences[index]))
  );
}

/** The nearest line above that has text, or -1. */
export function previousLine({ summaries }: SummarizedDocument, line: number): number {
  do line--;
  while (summaries[line] === BLANK);
  return line;
}

/** The nearest line below that has text, or the number of lines. */
export function nextLine({ summaries }: SummarizedDocument, line: number): number {
  do line++;
  while (summaries[line] === BLANK);
  return line;
}

/** The literal that one editor alone has here, the substitution and the embedded language. */
export function framesAlone(stacks: Stacks, side: Side): ScopeStack[] {
  const own = meaningOf(stacks[side]);
  const other = meaningOf(stacks[otherSide(side)]);
  const opens = (other.delimiter ?? "end") !== "end" || (isLineComment(other) && own.literal !== "comment");
  const opensAnew = opens && !own.delimiter;
  const isOutside = other.literal ? opensAnew && !other.quotesLanguage : !other.maybeQuoted || isBareWord(other);
  const frames = [];
  if (own.literalFrame && isOutside && !(own.literal === "raw" && other.languageFrame)) frames.push(own.literalFrame);
  if (own.substitutionFrame && !other.maybeQuoted) frames.push(own.substitutionFrame);
  if (own.languageFrame && !other.languageFrame && !other.maybeQuoted) frames.push(own.languageFrame);
  return frames;
}

function startsInside(stacks: Stacks): LineSummary["startsInside"] {
  if (SIDES.some((side) => framesAlone(stacks, side).length > 0)) return "one";
  const isCarried = ({ literal, delimiter } = meaningOf(stacks.vscode)) => literal && (delimiter ?? "end") === "end";
  return isCarried() && isCarried(meaningOf(stacks.sublime)) ? "both" : "neither";
}

/** A stretch is one literal that the other editor does not see, or neighbours that differ in the same way. */
function lastOfStretch(segments: readonly Segment[], from: number): number {
  const head = segments[from];
  if (!head) return from;
  const pairing = pairingOf(head);
  const sides = pairing.aspect === "literal" ? SIDES.filter((side) => ownLiteral(meaningOf(head[side]))) : [];
  const continues = (previous: Segment, segment: Segment) => {
    const next = pairingOf(segment);
    if (next.aspect !== "literal") return next === pairing || (differs(next) && isOneToken(previous, segment));
    if (SIDES.some((side) => sides.includes(side) !== (ownLiteral(meaningOf(segment[side])) !== undefined)))
      return false;
    return differs(next) && (next === pairing || sides.some((side) => sameLiteral(head[side], segment[side])));
  };
  let last = from;
  for (let previous = head, segment; (segment = segments[last + 1]) && continues(previous, segment); previous = segment)
    last++;
  return last;
}

/** Whether one editor reads two neighbours as one token, as it does a variable and its sigil. */
function isOneToken(one: Segment, other: Segment): boolean {
  if (one.end !== other.start || pairingOf(one).aspect !== "role" || pairingOf(other).aspect !== "role") return false;
  return SIDES.some((side) => {
    const { role, roleScope } = meaningOf(one[side]);
    const next = meaningOf(other[side]);
    return role === "number" ? next.role === role : role !== "plain" && role !== "word" && roleScope === next.roleScope;
  });
}

function sameLiteral(one: ScopeStack, other: ScopeStack): boolean {
  return meaningOf(one).literalFrame === meaningOf(other).literalFrame;
}
