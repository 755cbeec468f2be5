import type { FindingKind, Runaway } from "../core/finding";
import type { Range } from "../core/position";
import { hasPrefix } from "../core/selector";
import { alignLine, type ReadLine, type Segment, type Stacks } from "./align";
import { classify } from "./classify";
import { LEXICAL_CONSTRUCTS, SUBLIME_CONSTRUCTS, type ConstructSet } from "./constructs";
import { senseOf, type Sense } from "./sense";

/** A finding before the user's options and the wording are applied. Its stacks are those at its start. */
export interface Difference extends Range, Stacks {
  readonly kind: FindingKind;
  /** The constructs that only one editor is in, anywhere in the range. */
  readonly onlyVscode: ConstructSet;
  readonly onlySublime: ConstructSet;
  readonly runaway?: Runaway & {
    readonly construct: ConstructSet;
    /** The first text, on a later line, that the editors read differently because of it. */
    readonly symptom: Difference;
  };
}

export function differenceAt(line: number, segment: Segment, kind: FindingKind): Difference {
  const { start, end, vscode, sublime } = segment;
  const { onlyVscode, onlySublime } = classify(segment);
  return { kind, start: { line, column: start }, end: { line, column: end }, vscode, sublime, onlyVscode, onlySublime };
}

export function movedTo(line: number, difference: Difference): Difference {
  return { ...difference, start: { ...difference.start, line }, end: { ...difference.end, line } };
}

/** What the comparison keeps of a line. It depends on no other line, so an edit only replaces its own. */
export interface LineSummary {
  /** The lexical and category ones. All say line 0, since an edit above moves the line: see `movedTo`. */
  readonly differences: readonly Difference[];
  /** The constructs that only one editor brings in from the line before. */
  readonly onlyVscode: ConstructSet;
  readonly onlySublime: ConstructSet;
  /** Those that both bring in. */
  readonly shared: ConstructSet;
}

export interface SummarizedDocument {
  readonly summaries: readonly LineSummary[];
  lineAt(index: number): ReadLine;
}

/** A line with nothing to compare. It neither ends a runaway nor prolongs one. */
export const BLANK: LineSummary = { differences: [], onlyVscode: 0, onlySublime: 0, shared: 0 };

/** Most lines, which share this to save memory. */
const QUIET: LineSummary = { ...BLANK };

export function summarize(line: ReadLine): LineSummary {
  const segments = alignLine(line);
  const vscode = line.vscode[0]?.stack;
  const sublime = line.sublime[0]?.stack;
  if (segments.length === 0 || !vscode || !sublime) return BLANK;

  const [vscodeSense, sublimeSense] = [senseOf(vscode), senseOf(sublime)];
  const onlyVscode = carriedAlone(vscodeSense, sublimeSense);
  const onlySublime = carriedAlone(sublimeSense, vscodeSense) & SUBLIME_CONSTRUCTS;
  const shared =
    vscodeSense.inside & ~vscodeSense.opens & sublimeSense.maybeInside & ~sublimeSense.opens & LEXICAL_CONSTRUCTS;
  const differences = differencesOf(segments);
  return differences.length > 0 || onlyVscode | onlySublime | shared
    ? { differences, onlyVscode, onlySublime, shared }
    : QUIET;
}

/** The nearest line above that has text, or -1. */
export function previousLine({ summaries }: SummarizedDocument, line: number): number {
  do line--;
  while (summaries[line] === BLANK);
  return line;
}

function carriedAlone(own: Sense, other: Sense): ConstructSet {
  return own.inside & ~own.opens & ~(other.maybeInside & ~other.opens);
}

/** Neighbours of one kind have one cause, so they make one difference. */
function differencesOf(segments: readonly Segment[]): Difference[] {
  const differences: Difference[] = [];
  let open: Difference | undefined;
  for (const segment of segments) {
    const classification = classify(segment);
    if (classification.kind === "naming") {
      // Where the editors have strings and code swapped, they still agree on the quotes between them.
      if (open && !(open.kind === "lexical" && isQuote(segment))) open = undefined;
    } else if (open?.kind === classification.kind) {
      differences[differences.length - 1] = open = {
        ...open,
        end: { line: 0, column: segment.end },
        onlyVscode: open.onlyVscode | classification.onlyVscode,
        onlySublime: open.onlySublime | classification.onlySublime,
      };
    } else {
      differences.push((open = differenceAt(0, segment, classification.kind)));
    }
  }
  return differences;
}

function isQuote({ vscode, sublime }: Segment): boolean {
  return [vscode, sublime].some((stack) => hasPrefix(stack.name, "punctuation.definition.string"));
}
