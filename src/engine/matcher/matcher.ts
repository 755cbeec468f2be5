import type { Subject } from "../regex/subject";

export interface PatternSpec {
  readonly source: string;
  /** Backtrack out of empty matches, as rules without an action do. */
  readonly notEmpty: boolean;
  /** The groups whose positions are wanted, in ascending order. */
  readonly groups: readonly number[];
  /** The syntax whose cache entry may keep the pattern. Absent if the pattern holds text from a document. */
  readonly owner: string | undefined;
  /** The error to throw if the regex turns out not to compile. */
  invalid(reason: string): Error;
}

/** Overwritten by each search, so that matching allocates nothing. */
export class Match {
  /** Which of the scanner's patterns matched. */
  index = 0;
  start = 0;
  end = 0;
  /** A start and an end for each wanted group, in order. They are equal if the group is empty or took no part. */
  readonly groups: number[] = [];
}

/** An ordered list of patterns. */
export interface Scanner {
  /** The earliest match at or after `from`. On a tie the first pattern wins. */
  search(subject: Subject, from: number, match: Match): boolean;
  /** Takes up the search from `from` again, for a match that starts exactly `at`, of a pattern from index `first` on. */
  resume(subject: Subject, from: number, at: number, first: number, match: Match): boolean;
}

export interface Matcher {
  /** A pattern is compiled once for each spec object, and only when a search needs it. */
  scanner(patterns: readonly PatternSpec[]): Scanner;
}
