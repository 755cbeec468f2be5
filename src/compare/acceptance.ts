import { SIDES, type FindingKind, type Side } from "../core/finding";
import { alignLine, pairFinder, type Stacks } from "./align";
import { lineFingerprint } from "./baseline";
import { differs, type Difference, type SummarizedDocument } from "./difference";
import { meaningOf } from "./meaning";
import type { AcceptedPair } from "./options";
import { pairingOf } from "./pairing";

/** What opened further above a runaway's cause is no part of the dispute. */
const MAX_LINES_BACK = 5;

/** Tells which of the user's `accept` entries covers a difference. */
export class Acceptance {
  private readonly entries: { readonly pair: AcceptedPair; readonly matches: (stacks: Stacks) => unknown }[];

  constructor(
    accepted: readonly AcceptedPair[],
    private readonly document: SummarizedDocument,
  ) {
    this.entries = accepted.map((pair) => ({ pair, matches: pairFinder([pair]) }));
  }

  of(difference: Difference): AcceptedPair | undefined {
    if (this.entries.length === 0) return undefined;
    const places = this.placesOf(difference);
    const { text } = this.document.lineAt(difference.start.line);
    return this.entries.find(
      ({ pair, matches }) => (pair.text === undefined || pair.text === lineFingerprint(text)) && places.some(matches),
    )?.pair;
  }

  /**
   * An entry may have been written from any part of the text in dispute, since releases differ on where a finding
   * starts and ends. For a runaway that is the lines from its opening to its first symptom. For another difference it
   * is the text back to where the editors last agreed.
   */
  private placesOf(difference: Difference): Stacks[] {
    const { start, end, runaway, kind } = difference;
    if (kind === "naming") return [difference];
    if (!runaway) {
      const segments = alignLine(this.document.lineAt(start.line)).filter((segment) => segment.start < end.column);
      const agreed = segments.findLastIndex((segment) => segment.end <= start.column && !isPartOf(kind, segment));
      return segments.slice(agreed + 1);
    }
    let first = Math.min(runaway.opened.line, start.line);
    const startsInside = (line: number, side: Side) => {
      const stack = this.document.lineAt(line)[side][0]?.stack;
      return stack && meaningOf(stack).literal;
    };
    while (SIDES.some((side) => startsInside(first, side))) first--;
    const places: Stacks[] = [];
    for (let line = Math.max(0, first, start.line - MAX_LINES_BACK); line <= runaway.symptom.start.line; line++)
      places.push(...alignLine(this.document.lineAt(line)));
    return places;
  }
}

/** Whether the first release would have joined this text to a finding of this kind that follows it. */
function isPartOf(kind: FindingKind, stacks: Stacks): boolean {
  const pairing = pairingOf(stacks);
  if (differs(pairing)) return pairing.kind === kind;
  return kind === "lexical" && SIDES.some((side) => meaningOf(stacks[side]).delimiter);
}
