// What `audit` and `diff` find. Plain data with 0-based positions, so that it can cross threads.
import type { Finding, Side } from "../core/finding";
import type { Position, Range } from "../core/position";
import type { RuleLocation } from "../core/reading";
import type { SublimeProvenance, UncomparedFile, VsCodeProvenance } from "../core/results";

/** One disagreement from one rule, with a small document that shows it. */
export interface AuditGroup {
  readonly id: string;
  readonly count: number;
  readonly sample: string;
  /** As comparing `sample` gives it. */
  readonly finding: Finding;
  /** Where in the corpus the sample was cut from. */
  readonly origin: Position & { readonly path: string };
  /** A syntax test may hold broken code without saying so. */
  readonly isFromTest: boolean;
  /** The tests present the code as invalid or incomplete, so a grammar may be forgiven for it. */
  readonly invalidCode: boolean;
  /** It looks like broken code, although the tests do not present it so. */
  readonly mayBeBroken: boolean;
  /** Both readings may be right. */
  readonly mayBeTaste: boolean;
  /** Absent without a parser, and for `invalidCode`. */
  readonly parser?: ParserVerdict;
  /** The sample itself shows who is wrong, without the word of a test. */
  readonly isEvident: boolean;
  /** It fails until the fault is fixed. Absent if it was not asked for, or no assertion can say what is wrong. */
  readonly test?: RegressionTest;
}

export interface ParserVerdict {
  readonly accepts: boolean;
  /** One line of what it printed as it rejected the sample. */
  readonly complaint?: string;
}

export interface RegressionTest {
  /** Whose test it is: vscode-tmgrammar-test's format, or Sublime's. */
  readonly side: Side;
  readonly text: string;
}

export interface LanguageAudit {
  readonly vscode: VsCodeProvenance;
  readonly sublime: SublimeProvenance;
  readonly files: number;
  readonly lines: number;
  /** How many of the lines could not be judged. */
  readonly unchecked: number;
  /** Those most likely to be real and to matter come first. */
  readonly groups: readonly AuditGroup[];
}

export interface AuditResult {
  readonly languages: readonly LanguageAudit[];
  /** Files and languages that were left out, each with the cause. */
  readonly leftOut: readonly UncomparedFile[];
  readonly notes: readonly string[];
}

/** Worst first. */
export const VERDICTS = ["worse", "better", "neutral"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** Text that one side reads otherwise than it did at the base. */
export interface ScopeChange extends Range {
  readonly path: string;
  readonly side: Side;
  /** The stacks at `start`. */
  readonly before: readonly string[];
  readonly after: readonly string[];
  /** The other editor's stack, if it has a definition for the text. */
  readonly other?: readonly string[];
  readonly verdict: Verdict;
  /** The message of the finding that the change has brought or ended, and its group if it is a warning. */
  readonly reason?: string;
  readonly findingGroup?: string;
  /** The rule behind `after`. Neutral changes and most repeats go without. */
  readonly rule?: RuleLocation;
  /** The line on which it starts. */
  readonly excerpt: string;
}

export interface DiffResult {
  /** The revision or the folder, as it was given. */
  readonly base: string;
  /** The definitions that read the samples now, as files. */
  readonly definitions: readonly string[];
  readonly files: number;
  readonly lines: number;
  readonly unchecked: number;
  readonly changes: readonly ScopeChange[];
  readonly leftOut: readonly UncomparedFile[];
  readonly notes: readonly string[];
}
