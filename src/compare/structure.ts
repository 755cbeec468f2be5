// Runaways that are no literal. They need no list of constructs: any scope will do that is open at a difference, if
// the other editor's reading shows that it should not be.
import { otherSide, SIDES, type Side } from "../core/finding";
import { comparePositions, type Position } from "../core/position";
import type { ScopeStack } from "../core/scope-stack";
import { nextLine, previousLine, type Difference, type SummarizedDocument } from "./difference";
import { isBareWord, isSign, isSilent, meaningOf } from "./meaning";
import { pairingOf } from "./pairing";
import { isWithin, openingOf, runawayFrom, segmentsOf, startOf, type Carried, type Placed } from "./frames";

/** What has run away shows within this many lines of text. What opened earlier is the document's real structure. */
const MAX_LINES_TO_SYMPTOM = 5;

/** After this many lines of text without a difference, the editors agree again. */
const MAX_QUIET_LINES = 10;

/** A line that ends so is meant to go on, whether or not the other grammar has a scope for that. */
const UNFINISHED = /[=:,([{]\s*$/;

export interface JudgedDocument extends SummarizedDocument {
  /** The differences of a line that count, and those that would in a short document: a long runaway makes habits of its own. */
  differencesOn(line: number): readonly Difference[];
  /** Whether it is too short to show what a grammar usually does. */
  readonly isShort: boolean;
}

/** A scope that one editor opened on an earlier line, and still has open at the symptom. */
interface Candidate extends Carried {
  readonly opening: Placed;
  /** From the opening to the end of the line above the symptom. */
  readonly inside: readonly Placed[];
}

/** @param symptom The first difference of its line. */
export function traceStructure(document: JudgedDocument, symptom: Difference, floor: Position): Difference | undefined {
  const candidates = candidatesAt(document, symptom, floor);
  const runaway = (cause: readonly Placed[], { side, frame, opening }: Candidate, passesCloser = false) =>
    runawayFrom(cause, endOf(document, symptom, { side, frame }, MAX_QUIET_LINES), {
      side,
      frame,
      opened: startOf(opening),
      symptom,
      passesCloser,
    });

  // Several frames may pass over one bracket. The one that opened with its partner explains the most.
  const [passed] = candidates
    .map((candidate) => ({ candidate, cause: passedCloser(document, candidate) ?? [] }))
    .sort((a, b) => b.cause.length - a.cause.length);
  if (passed?.cause.length) return runaway(passed.cause, passed.candidate, true);
  const flat = traceFlatText(document, symptom, floor);
  if (flat) return flat;
  const unfounded =
    candidates.find((candidate) => hasDisputedBracket(document, candidate)) ??
    candidates.find((candidate) => losesLine(document, symptom, candidate) && outlasts(document, symptom, candidate));
  if (unfounded) {
    const { inside, opening } = unfounded;
    const firstLine = inside.filter(({ line }) => line === opening.line);
    return runaway(firstLine, unfounded);
  }
  return traceUnscopedState(document, symptom, floor);
}

/** For each editor, the innermost first. */
function candidatesAt(document: JudgedDocument, symptom: Difference, floor: Position): Candidate[] {
  const { line } = symptom.start;
  const segments: Placed[] = [];
  let above = previousLine(document, line);
  for (let count = 0; above >= 0 && count <= MAX_LINES_TO_SYMPTOM; above = previousLine(document, above), count++)
    segments.unshift(...segmentsOf(document, above));
  const upToSymptom = [...segments, ...segmentsOf(document, line).filter(({ start }) => start <= symptom.start.column)];

  const candidates: Candidate[] = [];
  for (const side of SIDES) {
    let from = upToSymptom.length - 1;
    for (let frame: ScopeStack | undefined = symptom[side]; frame && frame.depth > 1; frame = frame.parent) {
      while (leadsInto(document, upToSymptom[from - 1], upToSymptom[from], { side, frame })) from--;
      const opening = upToSymptom[from];
      if (!opening || (from === 0 && above >= 0) || comparePositions(startOf(opening), floor) < 0) break;
      const { languageFrame, role, roleScope } = meaningOf(frame);
      const isToken = roleScope === frame.name && role !== "word";
      if (opening.line < line && languageFrame !== frame && !isToken)
        candidates.push({ side, frame, opening, inside: segments.slice(from) });
    }
  }
  return candidates;
}

/** Whether two neighbours are in the same frame, and not in two like ones of which the first ended with its line. */
function leadsInto(
  document: JudgedDocument,
  before: Placed | undefined,
  after: Placed | undefined,
  { side, frame }: Carried,
): boolean {
  if (!before || !after || !isWithin(before[side], frame)) return false;
  if (before.line === after.line) return true;
  const edges = [document.lineAt(before.line)[side].at(-1), document.lineAt(after.line)[side][0]];
  return edges.every((token) => token && isWithin(token.stack, frame));
}

/** A bracket with which the other editor closes what holds the frame, and which this one does not take for a bracket. With it comes the text from its opener, if that is on its line. */
function passedCloser(document: JudgedDocument, { side, frame, inside }: Candidate): Placed[] | undefined {
  const openers: Placed[] = [];
  const isDenied = ({ [side]: stack }: Placed) =>
    meaningOf(stack).invalidScope !== "" || ["word", "constant"].includes(meaningOf(stack).role);
  for (const segment of inside) {
    const { role, literal } = meaningOf(segment[otherSide(side)]);
    if (literal || !isSign(role)) continue;
    for (const sign of document.lineAt(segment.line).text.slice(segment.start, segment.end)) {
      if ("([{".includes(sign) || (sign === "<" && role === "angle")) openers.push(segment);
      if (!")]}".includes(sign) && !(sign === ">" && role === "angle")) continue;
      const opener = openers.pop();
      // Many grammars leave brackets unscoped, so silence counts only for a bracket that opened before the frame.
      if (!opener) return segment[side] === frame || isDenied(segment) ? [segment] : undefined;
      if (openers.length === 0 && isDenied(segment) && !isDenied(opener))
        return inside
          .slice(inside.indexOf(opener), inside.indexOf(segment) + 1)
          .filter(({ line }) => line === segment.line);
    }
  }
  return undefined;
}

/** Whether the frame opens with a bracket that the other editor reads as something else, such as a comparison. */
function hasDisputedBracket(document: JudgedDocument, candidate: Candidate): boolean {
  const { line, start } = candidate.opening;
  return (
    opensWithBracket(document, candidate) &&
    document.differencesOn(line).some((each) => each.start.column === start && !each.pairing.hasSilentSide)
  );
}

function opensWithBracket(document: JudgedDocument, { side, opening }: Candidate): boolean {
  return (
    isSign(meaningOf(opening[side]).role) && /^[<([{]/.test(document.lineAt(opening.line).text.slice(opening.start))
  );
}

/** Whether the other editor has closed all that it opened since the frame began, or this one never closes the frame. */
function outlasts(document: JudgedDocument, symptom: Difference, candidate: Candidate): boolean {
  const { side, frame, opening } = candidate;
  const other = otherSide(side);
  // A paragraph has no closing sign, and the other editor may well be in it too.
  if (meaningOf(frame).prose && symptom[other].names.includes(frame.name)) return false;
  if (symptom[side] === frame && isOpenAtEnd(document, candidate)) return true;
  if (opensWithBracket(document, candidate) || UNFINISHED.test(document.lineAt(opening.line).text)) return false;
  const previous = document.lineAt(opening.line)[other].findLast(({ end }) => end <= opening.start);
  const before = previous ? sharedFrame(previous.stack, opening[other]) : openAcross(document, opening.line, other);
  return (openAcross(document, symptom.start.line, other)?.depth ?? Infinity) <= (before?.depth ?? 1);
}

/**
 * Whether an editor misses what the other sees from the very start of a line, and in more than one way. One odd word
 * is a gap in a grammar's vocabulary, and no state.
 */
function losesLine(document: JudgedDocument, symptom: Difference, carried: Carried): boolean {
  const { line } = symptom.start;
  const [own, other] = [meaningOf(symptom[carried.side]), meaningOf(symptom[otherSide(carried.side)])];
  const startsLine = startsWrong(document, line, carried)?.start.column === symptom.start.column;
  if (!startsLine || isSilent(other) || other.invalidScope) return false;
  // What an editor misses in a language that it does not embed is a feature that it lacks.
  if (other.languageFrame && !own.languageFrame) return false;
  if (symptom.kind === "lexical") return !own.literal && !own.invalidScope;
  if (own.role === "keyword" || own.role === "storage") return false;
  const harm = [...document.differencesOn(line), startsWrong(document, nextLine(document, line), carried)];
  // In a long document, a weak difference is most often a habit.
  const isHarm = ({ pairing, strength }: Difference) =>
    pairing !== symptom.pairing && (document.isShort || strength !== "weak");
  const isWidespread = harm.some((each) => each && isHarm(each));
  if (!isWidespread && !(symptom.strength === "strong" && isOpenAtEnd(document, carried))) return false;
  return document.isShort || knowsWord(document, symptom, carried.side);
}

/** Whether an editor reads a word somewhere else as the other does here, so that it has broken a habit of its own. */
function knowsWord(document: JudgedDocument, symptom: Difference, side: Side): boolean {
  const { start, end } = symptom;
  const word = document.lineAt(start.line).text.slice(start.column, end.column);
  const expected = symptom[otherSide(side)].name;
  return document.summaries.some((_, line) => {
    const { text } = document.lineAt(line);
    const isKnown = (segment: Placed) =>
      text.slice(segment.start, segment.end) === word &&
      segment[otherSide(side)].name === expected &&
      pairingOf(segment).strength === "agree";
    return text.includes(word) && segmentsOf(document, line).some(isKnown);
  });
}

/** A scope with no opening sign, in which one editor takes line after line for bare words. Its cause is on the line above. */
function traceFlatText(document: JudgedDocument, symptom: Difference, floor: Position): Difference | undefined {
  const side = SIDES.find((each) => isBareWord(meaningOf(symptom[each])));
  const { line } = symptom.start;
  if (symptom.kind !== "lexical" || !side) return undefined;
  const next = nextLine(document, line);
  const stacks = [line, next].flatMap((each) => document.lineAt(each)[side].map(({ stack }) => stack));
  const frame = stacks.reduce(sharedFrame, symptom[side]);
  if (frame.depth <= 1 || !document.summaries[next] || !startsWrong(document, line, { side, frame })) return undefined;
  const opened = openingOf(document, next, { side, frame });
  const above = segmentsOf(document, previousLine(document, line));
  if (opened.line < line && !startsWrong(document, next, { side, frame })) return undefined;
  const literal = above[0] && meaningOf((above.at(-1) ?? above[0])[side]).literalFrame;
  const cause = literal ? above.filter((segment) => isWithin(segment[side], literal)) : above;
  if (!cause[0] || comparePositions(startOf(cause[0]), floor) < 0) return undefined;
  const end = endOf(document, symptom, { side, frame }, MAX_QUIET_LINES);
  return runawayFrom(cause, end, { side, frame, opened, symptom });
}

/** A rule need not name what it has open. Then the only sign is a difference that goes on over the end of a line. */
function traceUnscopedState(document: JudgedDocument, symptom: Difference, floor: Position): Difference | undefined {
  const above = previousLine(document, symptom.start.line);
  const last = document.differencesOn(above).at(-1);
  if (!last || symptom.strength === "weak" || symptom.strength === "faint" || last.pairing === symptom.pairing) return;
  const cause = segmentsOf(document, above).filter(({ start }) => start >= last.start.column);
  const lastsToEnd = cause.every(({ end }) => end <= last.end.column) && last.strength !== "faint";
  if (!cause[0] || !lastsToEnd || comparePositions(startOf(cause[0]), floor) < 0) return undefined;
  for (const side of SIDES) {
    const frame = openAcross(document, symptom.start.line, side);
    if (!frame || symptom.kind === "lexical" || meaningOf(symptom[otherSide(side)]).role !== "keyword") continue;
    if (!losesLine(document, symptom, { side, frame }) || document.differencesOn(symptom.start.line).length < 2)
      continue;
    const end = endOf(document, symptom, { side, frame }, 1);
    return runawayFrom(cause, end, { side, frame: undefined, opened: startOf(cause[0]), symptom });
  }
  return undefined;
}

/** The difference with which a line starts, if that is inside the frame. */
function startsWrong(document: JudgedDocument, line: number, { side, frame }: Carried): Difference | undefined {
  const [first] = document.differencesOn(line);
  const indent = document.lineAt(line).text.search(/\S/);
  return first?.start.column === indent && isWithin(first[side], frame) ? first : undefined;
}

/** Where the editor leaves the frame, or else the end of the last line that it reads differently there. */
function endOf(document: JudgedDocument, symptom: Difference, { side, frame }: Carried, maxQuiet: number): Position {
  let { end } = symptom;
  for (let line = end.line, quiet = 0; document.summaries[line] && quiet < maxQuiet; line = nextLine(document, line)) {
    const from = line === symptom.end.line ? symptom.start.column : 0;
    const segments = segmentsOf(document, line).filter(({ start }) => start >= from);
    const leaves = segments.findIndex((segment) => !isWithin(segment[side], frame));
    const last = segments.at(leaves < 0 ? -1 : leaves - 1);
    if (leaves === 0 || !last) break;
    const isHarmed = document.differencesOn(line).some(({ start }) => start.column < last.end);
    if (isHarmed && comparePositions(end, { line, column: last.end }) < 0) end = { line, column: last.end };
    quiet = isHarmed ? 0 : quiet + 1;
    if (leaves > 0) break;
  }
  return end;
}

function isOpenAtEnd(document: JudgedDocument, { side, frame }: Carried): boolean {
  const last = document.lineAt(previousLine(document, document.summaries.length))[side].at(-1)?.stack;
  return last !== undefined && isWithin(last, frame) && !(last.parent === frame && isSign(meaningOf(last).role));
}

/** What an editor has open from the line above into this one. */
function openAcross(document: JudgedDocument, line: number, side: Side): ScopeStack | undefined {
  const above = document.lineAt(previousLine(document, line))[side].at(-1);
  const below = document.lineAt(line)[side][0];
  return above && below && sharedFrame(above.stack, below.stack);
}

function sharedFrame(one: ScopeStack, other: ScopeStack): ScopeStack {
  while (one.parent && !isWithin(other, one)) one = one.parent;
  return one;
}
