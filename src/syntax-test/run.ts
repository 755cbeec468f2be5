import type { Lines } from "../core/lines";
import { comparePositions } from "../core/position";
import type { Reading } from "../core/reading";
import { checkIndentation } from "./check-indentation";
import { checkScopes } from "./check-scopes";
import { checkSymbols } from "./check-symbols";
import type { Preferences } from "./preferences";
import type { TestFile, TestOutcome } from "./test-file";

/** Runs every check of a test file. The whole file is tokenized first, as it is: a `fail` can change earlier lines. */
export function runTestFile(file: TestFile, read: (lines: Lines) => Reading, preferences: Preferences): TestOutcome {
  const { tokens, notes } = read(file.lines);
  const scopes = checkScopes(file, tokens);
  const symbols = checkSymbols(file, tokens, preferences);
  const indentation = checkIndentation(file, tokens, (lines) => read(lines).tokens, preferences);
  const fromPreferences = symbols.assertions + indentation.assertions;
  return {
    assertions: scopes.assertions + fromPreferences,
    failures: [...scopes.failures, ...symbols.failures, ...indentation.failures].sort((a, b) =>
      comparePositions(a.assertion ?? a.range.start, b.assertion ?? b.range.start),
    ),
    notes: fromPreferences > 0 ? [...notes, ...preferences.notes] : notes,
  };
}
