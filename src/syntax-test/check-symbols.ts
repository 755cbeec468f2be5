import { comparePositions, type Range } from "../core/position";
import type { LineTokens } from "../core/reading";
import { SYMBOL_TYPES, testedRange, type SymbolAssertion } from "./assertions";
import { findSymbols, namesOf, type FoundSymbol } from "./find-symbols";
import type { Preferences } from "./preferences";
import type { ActualScopes, TestFailure, TestFile, TestOutcome } from "./test-file";

/** Checks the `@` assertions. One of them makes every symbol need one, unless the header says `partial-symbols`. */
export function checkSymbols(file: TestFile, tokens: readonly LineTokens[], preferences: Preferences): TestOutcome {
  const { lines } = file;
  const assertions = file.assertions.filter((assertion) => assertion.kind === "symbol");
  if (assertions.length === 0) return { assertions: 0, failures: [] };

  const symbols = findSymbols(tokens, preferences);
  const unasserted = new Set(symbols);
  const names = (symbol: FoundSymbol) => namesOf(symbol, lines, preferences);
  const describe = (symbol: FoundSymbol, line: number): ActualScopes => ({
    start: symbol.start.line < line ? 0 : symbol.start.column,
    end: symbol.end.line > line ? (lines[line]?.length ?? 0) + 1 : symbol.end.column,
    scopes: [symbol.kind, quote(names(symbol)[0] ?? "")],
  });

  const failures: TestFailure[] = [];
  for (const assertion of assertions) {
    const range = testedRange((at) => lines[at] ?? "", assertion);
    const touched = symbols.filter((symbol) => overlap(symbol, range));
    for (const symbol of touched) unasserted.delete(symbol);
    const message = faultOf(assertion, range, touched, names);
    if (message === undefined) continue;
    const { line, column } = range.start;
    const end = range.end.line === line ? range.end.column : (lines[line]?.length ?? 0) + 1;
    failures.push({
      check: "symbol",
      range: { start: range.start, end: { line, column: end } },
      assertion: { line: assertion.line, column: assertion.markerColumn },
      expected: assertion.name === undefined ? assertion.type : `${assertion.type} ${quote(assertion.name)}`,
      actual: touched.length > 0 ? touched.map((s) => describe(s, line)) : [{ start: column, end, scopes: ["none"] }],
      message,
    });
  }

  for (const symbol of file.header.options.includes("partial-symbols") ? [] : unasserted) {
    // Packages list every comment, and erase the plain ones with a transformation.
    if (names(symbol).every((name) => name.trim() === "")) continue;
    const { line } = symbol.start;
    const actual = describe(symbol, line);
    failures.push({
      check: "symbol",
      range: { start: symbol.start, end: { line, column: actual.end } },
      expected: "none",
      actual: [actual],
      message: "symbol has no assertion (add one, or put partial-symbols in the header)",
    });
  }
  return { assertions: assertions.length, failures };
}

function faultOf(
  { type, name }: SymbolAssertion,
  range: Range,
  touched: readonly FoundSymbol[],
  names: (symbol: FoundSymbol) => string[],
): string | undefined {
  if (!SYMBOL_TYPES.some((known) => known === type)) return `unknown symbol type (use ${SYMBOL_TYPES.join(", ")})`;
  if (type === "none") return touched.length > 0 ? "unexpected symbol" : undefined;
  if (touched.length === 0) return "symbol not found";
  const typed = touched.filter(({ kind, isListed }) =>
    type === "definition" ? kind !== "reference" : kind === type || (type === "local-definition" && isListed),
  );
  if (typed.length === 0) return "symbol type does not match";
  // Sublime's tests mark only the `f` of a quoted command `'f'`, so a run may be shorter than its symbol.
  const covering = typed.filter(
    ({ start, end }) => comparePositions(start, range.start) <= 0 && comparePositions(range.end, end) <= 0,
  );
  if (covering.length === 0) return "symbol does not cover the marked text";
  if (name === undefined || covering.flatMap(names).some((found) => found.replace(/\n$/, "") === name))
    return undefined;
  return "symbol name does not match";
}

function overlap(a: Range, b: Range): boolean {
  return comparePositions(a.start, b.end) < 0 && comparePositions(b.start, a.end) < 0;
}

function quote(name: string): string {
  return `"${name.replaceAll('"', '\\"')}"`;
}
