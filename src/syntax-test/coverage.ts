import type { Side } from "../core/finding";

/** How often the tests used each rule of a syntax or a grammar. */
export interface FileCoverage {
  /** An absolute path, or a `Packages/` path for a syntax in an archive. */
  readonly path: string;
  readonly side: Side;
  /** In the order of the file. */
  readonly rules: readonly RuleCoverage[];
}

/** One regex that can claim text: a `match`, `escape`, `begin`, `end` or `while`. The position is 1-based. */
export interface RuleCoverage {
  readonly line: number;
  readonly column: number;
  /** Its context, or its path in the grammar. */
  readonly name: string;
  readonly hits: number;
}
