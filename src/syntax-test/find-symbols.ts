import type { Lines } from "../core/lines";
import type { Position, Range } from "../core/position";
import type { LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { settingApplier, type Preferences } from "./preferences";
import { compileTransformation } from "./symbol-transformation";

type SymbolKind = "local-definition" | "global-definition" | "reference";

export interface FoundSymbol extends Range {
  readonly kind: SymbolKind;
  /** Whether it is in the file's symbol list, as a global definition can be too. */
  readonly isListed?: boolean;
  /** The scopes of its first character, which choose its transformation. */
  readonly stack: ScopeStack;
}

const transform = settingApplier(compileTransformation);

/** A definition that is both listed and indexed is one symbol: the indexed one. */
export function findSymbols(tokens: readonly LineTokens[], preferences: Preferences): FoundSymbol[] {
  const indexed = runsOf("global-definition", "showInIndexedSymbolList", tokens, preferences);
  const listed = runsOf("local-definition", "showInSymbolList", tokens, preferences);
  const references = runsOf("reference", "showInIndexedReferenceList", tokens, preferences);
  const placeOf = ({ start, end }: Range) => [start.line, start.column, end.line, end.column].join();
  const taken = new Set(indexed.map(placeOf));
  const listedPlaces = new Set(listed.map(placeOf));
  return [
    ...indexed.map((symbol) => ({ ...symbol, isListed: listedPlaces.has(placeOf(symbol)) })),
    ...listed.filter((symbol) => !taken.has(placeOf(symbol))),
    ...references,
  ];
}

function textOf({ start, end }: Range, lines: Lines): string {
  const spanned = lines.slice(start.line, end.line + 1).map((line) => `${line}\n`);
  const whole = spanned.join("");
  return whole.slice(start.column, whole.length - (spanned.at(-1)?.length ?? 0) + end.column);
}

/** The symbol's name as the symbol list shows it, then as the index has it, if it is indexed. */
export function namesOf(symbol: FoundSymbol, lines: Lines, preferences: Preferences): string[] {
  const keys = ["symbolTransformation", ...(symbol.kind === "local-definition" ? [] : ["symbolIndexTransformation"])];
  const text = textOf(symbol, lines);
  return keys.map((key) => transform(preferences.find(key, symbol.stack), text) ?? text);
}

/** A symbol is a run of characters that have the flag, across tokens, and across lines if the newline has it too. */
function runsOf(kind: SymbolKind, flag: string, tokens: readonly LineTokens[], preferences: Preferences) {
  const runs: FoundSymbol[] = [];
  let open: (FoundSymbol & { end: Position }) | undefined;
  tokens.forEach((lineTokens, line) => {
    for (const { start, end, stack } of lineTokens) {
      if (!preferences.isOn(flag, stack)) open = undefined;
      else if (open) open.end = { line, column: end };
      else runs.push((open = { kind, stack, start: { line, column: start }, end: { line, column: end } }));
    }
  });
  return runs;
}
