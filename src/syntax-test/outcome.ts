import type { Position, Range } from "../core/position";
import type { ReadingNote } from "../core/reading";

/** Columns of the tested line that have the same scopes. */
export interface ActualScopes {
  readonly start: number;
  readonly end: number;
  readonly scopes: readonly string[];
}

/** One assertion line that failed, or one symbol or indentation that is not as the file says. */
export interface TestFailure {
  readonly check: "scope" | "symbol" | "reindent";
  /** The text that failed, on the tested line. */
  readonly range: Range;
  /** Where the assertion is written, if there is one. */
  readonly assertion?: Position;
  readonly expected: string;
  /** The runs that did not match. For symbols and indentation, `scopes` describes what was found. */
  readonly actual: readonly ActualScopes[];
  readonly message: string;
}

/** The result of a test file that could be run. One that could not is an `InputError`. */
export interface TestOutcome {
  readonly assertions: number;
  readonly failures: readonly TestFailure[];
  readonly notes?: readonly ReadingNote[];
}
