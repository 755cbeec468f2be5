import { hasPrefix } from "../core/selector";
import { alignLine, type ReadLine, type Segment } from "./align";
import { classify, type Verdict } from "./classify";
import { LEXICAL_CONSTRUCTS, SUBLIME_CONSTRUCTS, type ConstructSet } from "./constructs";
import { senseOf, type Sense } from "./sense";

/** A lexical or category disagreement within one line. Its stacks are those at its start. */
export interface Span extends Segment, Verdict {}

/** What the comparison keeps of a line. It depends on no other line, so an edit only replaces its own. */
export interface LineSummary {
  readonly spans: readonly Span[];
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
export const BLANK: LineSummary = { spans: [], onlyVscode: 0, onlySublime: 0, shared: 0 };

/** Most lines, which share this to save memory. */
const QUIET: LineSummary = { ...BLANK };

export function summarize(line: ReadLine): LineSummary {
  const segments = alignLine(line);
  const vscode = line.vscode[0]?.stack;
  const sublime = line.sublime[0]?.stack;
  if (segments.length === 0 || !vscode || !sublime) return BLANK;

  const [ours, theirs] = [senseOf(vscode), senseOf(sublime)];
  const onlyVscode = carriedAlone(ours, theirs);
  const onlySublime = carriedAlone(theirs, ours) & SUBLIME_CONSTRUCTS;
  const shared = ours.inside & ~ours.opens & theirs.maybeInside & ~theirs.opens & LEXICAL_CONSTRUCTS;
  const spans = spansOf(segments);
  return spans.length > 0 || onlyVscode | onlySublime | shared ? { spans, onlyVscode, onlySublime, shared } : QUIET;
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

/** Neighbours of one kind have one cause, so they make one span. */
function spansOf(segments: readonly Segment[]): Span[] {
  const spans: Span[] = [];
  let open: Span | undefined;
  for (const segment of segments) {
    const verdict = classify(segment);
    if (verdict.kind === "naming") {
      // Where the editors have strings and code swapped, they still agree on the quotes between them.
      if (open && !(open.kind === "lexical" && isQuote(segment))) open = undefined;
    } else if (open?.kind === verdict.kind) {
      spans[spans.length - 1] = open = {
        ...open,
        end: segment.end,
        onlyVscode: open.onlyVscode | verdict.onlyVscode,
        onlySublime: open.onlySublime | verdict.onlySublime,
      };
    } else {
      spans.push((open = { ...segment, ...verdict }));
    }
  }
  return spans;
}

function isQuote({ vscode, sublime }: Segment): boolean {
  return [vscode, sublime].some((stack) => hasPrefix(stack.name, "punctuation.definition.string"));
}
