import type { Range } from "../scopes/position";
import type { Segment } from "./align";
import type { ConstructSet } from "./constructs";
import type { DivergenceKind, Runaway } from "./divergence";
import type { Stacks } from "./selector-pair";

/** A divergence before the user's options and the wording are applied. Its stacks are those at its start. */
export interface Finding extends Range, Stacks {
  readonly kind: DivergenceKind;
  readonly runaway?: TracedRunaway;
}

export interface TracedRunaway extends Runaway {
  readonly construct: ConstructSet;
  /** The first text, on a later line, that the editors read differently because of it. */
  readonly symptom: Finding;
}

export function findingAt(line: number, { start, end, vscode, sublime }: Segment, kind: DivergenceKind): Finding {
  return { kind, start: { line, column: start }, end: { line, column: end }, vscode, sublime };
}
