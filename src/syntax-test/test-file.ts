import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import type { Position, Range } from "../core/position";
import type { ReadingNote } from "../core/reading";
import { parseAssertions, type Assertion } from "./assertions";
import { mentionsTestHeader, parseTestHeader, type TestHeader } from "./header";

export type ReindentCheck = "reindent-unchanged" | "reindent-unindented";

/** A test file that checks at least one thing. */
export interface TestFile {
  readonly lines: Lines;
  readonly header: TestHeader;
  readonly assertions: readonly Assertion[];
  readonly reindentChecks: readonly ReindentCheck[];
}

/** A header this near the top was meant to be the first line. */
export const MISPLACED_HEADER_LINES = 5;

/** Throws an `InputError` for a file that could only pass by checking nothing. */
export function parseTestFile(lines: Lines): TestFile {
  const header = headerOf(lines);
  const assertions = parseAssertions(lines, header);
  const reindentChecks = (["reindent-unchanged", "reindent-unindented"] as const).filter(
    (check) => header.options.includes(check) || header.options.includes("reindent"),
  );
  if (assertions.length === 0 && reindentChecks.length === 0) {
    throw new InputError(
      "no-assertions",
      `There are no assertions. An assertion line starts with the header's token, ${header.token}, and goes on with ` +
        `^, <- or @, like this: ${header.token} ^^^ keyword`,
    );
  }
  return { lines, header, assertions, reindentChecks };
}

/** Throws an `InputError` unless the first line is a sound header. */
export function headerOf(lines: Lines): TestHeader {
  const line = lines.slice(0, MISPLACED_HEADER_LINES).findIndex(mentionsTestHeader);
  if (line > 0) {
    throw new InputError("no-test-header", `The SYNTAX TEST header is on line ${line + 1}. Move it to the first line.`);
  }
  return parseTestHeader(lines[0] ?? "");
}

/** Columns of the tested line that have the same scopes. */
export interface ActualScopes {
  readonly start: number;
  readonly end: number;
  readonly scopes: readonly string[];
}

/** One assertion line that failed, or one symbol or indentation that is not as the file says. */
export interface TestFailure {
  readonly check: "scope" | "symbol" | "reindent" | "snapshot";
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
