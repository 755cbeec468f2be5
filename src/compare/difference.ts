import type { FindingKind, Runaway } from "../core/finding";
import type { Range } from "../core/position";
import type { Segment } from "./align";
import type { ConstructSet } from "./constructs";
import type { Stacks } from "./selector-pair";

/** A divergence before the user's options and the wording are applied. Its stacks are those at its start. */
export interface Difference extends Range, Stacks {
  readonly kind: FindingKind;
  readonly runaway?: TracedRunaway;
}

export interface TracedRunaway extends Runaway {
  readonly construct: ConstructSet;
  /** The first text, on a later line, that the editors read differently because of it. */
  readonly symptom: Difference;
}

export function differenceAt(line: number, { start, end, vscode, sublime }: Segment, kind: FindingKind): Difference {
  return { kind, start: { line, column: start }, end: { line, column: end }, vscode, sublime };
}
