import type { Position, Range } from "../scopes/position";

/** Gravest first. */
export const DIVERGENCE_KINDS = ["runaway", "lexical", "category", "naming"] as const;
export type DivergenceKind = (typeof DIVERGENCE_KINDS)[number];

/** Gravest first. No kind is an `error` unless the user says so. */
export const SEVERITIES = ["error", "warning", "info", "hint"] as const;
export type Severity = (typeof SEVERITIES)[number];

export const DEFAULT_SEVERITIES: Readonly<Record<DivergenceKind, Severity>> = {
  runaway: "warning",
  lexical: "warning",
  category: "info",
  naming: "hint",
};

export type Side = "vscode" | "sublime";

export function otherSide(side: Side): Side {
  return side === "vscode" ? "sublime" : "vscode";
}

/** One scope selector for each editor's stack. */
export type SelectorPair = Readonly<Record<Side, string>>;

/** A stretch of text that the editors read differently. Plain data, so that it can cross threads. */
export interface Divergence extends Range {
  readonly kind: DivergenceKind;
  readonly severity: Severity;
  /** Both readings, in plain words. */
  readonly message: string;
  /** The stacks at `start`. */
  readonly vscode: readonly string[];
  readonly sublime: readonly string[];
  /** What the disagreement comes down to. Repeats share it, and accepting it silences them. */
  readonly pair: SelectorPair;
  /** Only on a runaway, whose range goes from the cause to where the editors agree again. */
  readonly runaway?: Runaway;
}

export interface Runaway {
  /** The editor that carries the construct on. */
  readonly side: Side;
  /** Where that editor opened it. */
  readonly opened: Position;
  /** The part of the first line where the editors part: what to underline. */
  readonly cause: Range;
}

/** Whether a finding makes a run fail. */
export function isFailure({ severity }: Pick<Divergence, "severity">): boolean {
  return severity === "error" || severity === "warning";
}
