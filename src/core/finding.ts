import type { Position, Range } from "./position";
import type { Explanation, RuleLocation, TokenStyle } from "./reading";

/** Most severe first. */
export const FINDING_KINDS = ["runaway", "lexical", "category", "naming"] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];

/** Most severe first. No kind is an `error` unless the user says so. */
export const SEVERITIES = ["error", "warning", "info", "hint"] as const;
export type Severity = (typeof SEVERITIES)[number];

export const DEFAULT_SEVERITIES: Readonly<Record<FindingKind, Severity>> = {
  runaway: "warning",
  lexical: "warning",
  category: "info",
  naming: "hint",
};

export const SIDES = ["vscode", "sublime"] as const;
export type Side = (typeof SIDES)[number];

/** The editor that is probably wrong. */
export type Suspect = Side | "unknown";

export type BySide<T> = Readonly<Record<Side, T>>;

export function otherSide(side: Side): Side {
  return side === "vscode" ? "sublime" : "vscode";
}

/** One scope selector for each editor's stack. */
export type SelectorPair = BySide<string>;

/** A stretch of text that the editors read differently. Plain data, so that it can cross threads. */
export interface Finding extends Range {
  readonly kind: FindingKind;
  readonly severity: Severity;
  /** Both readings in plain words, and then who is probably wrong and why, if that is known. */
  readonly message: string;
  readonly suspect: Suspect;
  /** Names the disagreement. Repeats share it, in any file of the language and in any run. */
  readonly group: string;
  /** The stacks at `start`. */
  readonly vscode: readonly string[];
  readonly sublime: readonly string[];
  /** What the disagreement comes down to. Repeats share it, and accepting it silences them. */
  readonly pair: SelectorPair;
  /** Only on a runaway, whose range goes from the cause to where the editors agree again. */
  readonly runaway?: Runaway;
  /** The rule to change on each side, without its pattern. */
  readonly rules?: Partial<BySide<RuleLocation>>;
  /** The same rules with their patterns and the contexts around them. Open documents leave these out, for their size. */
  readonly explanations?: Partial<BySide<Explanation>>;
  /** With a theme: how each stack would be painted. */
  readonly styles?: BySide<TokenStyle>;
}

export interface Runaway {
  /** The editor that carries the construct on. */
  readonly side: Side;
  /** Where that editor opened it. */
  readonly opened: Position;
  /** The part of the first line where the editors part: what to underline. */
  readonly cause: Range;
  /** It is a string, a comment or other text that is no code, and not structure such as a type or a tag. */
  readonly isLiteral?: boolean;
}

/** A way in which the two grammars usually differ in a document. It is a hint, and is said once. */
export interface Habit {
  /** Its first occurrence, of the kind `naming`. */
  readonly example: Finding;
  readonly count: number;
}

/** Whether a finding makes a run fail. */
export function isFailure({ severity }: Pick<Finding, "severity">): boolean {
  return severity === "error" || severity === "warning";
}

/** Repeats of one disagreement, in document order. */
export type FindingGroup<T extends Finding = Finding> = readonly [first: T, ...repeats: T[]];

/** For one document. Groups come in the order of their first members. Each runaway stands alone, since each has a cause of its own. */
export function groupFindings<T extends Finding>(findings: readonly T[]): FindingGroup<T>[] {
  const groups = new Map<string | T, [T, ...T[]]>();
  for (const finding of findings) {
    const key = finding.kind === "runaway" ? finding : finding.group;
    const group = groups.get(key);
    if (group) group.push(finding);
    else groups.set(key, [finding]);
  }
  return [...groups.values()];
}
