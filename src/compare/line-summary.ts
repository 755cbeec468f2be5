import { alignLine, type ReadLine, type Segment } from "./align";
import { classify } from "./classify";
import type { ConstructSet } from "./constructs";
import { senseOf } from "./sense";

/** A disagreement within one line. Its stacks are those at its start. */
export interface Span extends Segment {
  readonly kind: "lexical" | "category" | "naming";
}

/** All that the search for runaways needs to know of a line. It depends on no other line. */
export interface LineSummary {
  readonly spans: readonly Span[];
  /** The constructs that only one editor brings in from the line before. */
  readonly onlyVscode: ConstructSet;
  readonly onlySublime: ConstructSet;
  /** Those that both bring in. */
  readonly shared: ConstructSet;
}

export const BLANK: LineSummary = { spans: [], onlyVscode: 0, onlySublime: 0, shared: 0 };

export function summarize(line: ReadLine): LineSummary {
  const segments = alignLine(line);
  const vscode = line.vscode[0]?.stack;
  const sublime = line.sublime[0]?.stack;
  if (segments.length === 0 || !vscode || !sublime) return BLANK;
  const verdict = classify({ vscode, sublime });
  const ours = senseOf(vscode);
  const theirs = senseOf(sublime);
  return {
    spans: spansOf(segments),
    onlyVscode: verdict.onlyVscode & ~ours.opens,
    onlySublime: verdict.onlySublime & ~theirs.opens,
    shared: ours.inside & ~ours.opens & theirs.inside & ~theirs.opens,
  };
}

function spansOf(segments: readonly Segment[]): Span[] {
  const spans: Span[] = [];
  let open: Span | undefined;
  for (const segment of segments) {
    const { kind } = classify(segment);
    if (kind === "naming") open = undefined;
    else if (open?.kind === kind) spans[spans.length - 1] = { ...open, end: segment.end };
    else spans.push((open = { ...segment, kind }));
  }
  return spans;
}
