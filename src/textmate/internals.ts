import type { IGrammar, IOnigCaptureIndex, OnigScanner, OnigString, StateStack } from "vscode-textmate";
import type { GrammarFields } from "./catalog";

// vscode-textmate's interface gives scopes and nothing else: not the rule that matched, nor the includes that it
// dropped. This file names every internal of it that we rely on. The library is bundled at a locked version, and
// the tests of explanations and notes fail if any of this moves.

/** The rule ids under which a scanner reports an `end` or a `while` pattern. */
export const END_RULE_ID = -1;
export const WHILE_RULE_ID = -2;

export interface RuleMatch {
  readonly ruleId: number;
  readonly captureIndices: readonly IOnigCaptureIndex[];
}

export interface RuleScanner {
  findNextMatchSync(text: OnigString, start: number, options: number): RuleMatch | null;
}

/** The flags say whether `\A` and `\G` can match. */
export type CompileRule = (grammar: Grammar, end: string | null, allowA: boolean, allowG: boolean) => RuleScanner;

export interface CompiledRule {
  readonly id: number;
  /** The rules that were kept. Absent on `match` and capture rules. */
  readonly patterns?: readonly number[];
  readonly hasMissingPatterns?: boolean;
  readonly _begin?: { resolveAnchors(allowA: boolean, allowG: boolean): string };
  /** Read once each time the rule's `end` or `while` is applied. */
  readonly endCaptures?: unknown;
  readonly whileCaptures?: unknown;
  /** Called once each time the rule's `match` or `begin` is applied. */
  getName(line: string | null, captures: readonly IOnigCaptureIndex[] | null): string | null;
  /** Called before each search inside the rule. */
  compileAG: CompileRule;
  compileWhileAG?: CompileRule;
}

export interface ScopePath {
  readonly parent: ScopePath | null;
  readonly scopeName: string;
}

/** Matches a stack against a theme without tokenizing. */
export interface ThemeMatcher {
  themeMatch(path: ScopePath): { readonly foregroundId: number; readonly backgroundId: number } | null;
}

export interface Grammar extends IGrammar {
  /** Private copies of the grammar files, in which each compiled rule has been given an `id`. */
  readonly _grammar: GrammarFields;
  readonly _includedGrammars: Readonly<Record<string, GrammarFields | undefined>>;
  readonly _ruleId2desc: readonly (CompiledRule | null | undefined)[];
  /** Asked each time a scope is pushed. */
  readonly themeProvider: { themeMatch: (scopes: ScopePath) => null };
  getRule(id: number): CompiledRule;
  createOnigScanner(patterns: string[]): OnigScanner;
  /** Called for each line, and for each capture that has patterns of its own. */
  createOnigString(text: string): OnigString;
}

export interface State extends StateStack {
  readonly parent: State | null;
  readonly ruleId: number;
  readonly beginRuleCapturedEOL: boolean;
  readonly contentNameScopesList: { getScopeNames(): string[] } | null;
}

/** `equals` overlooks a flag that decides whether `\G` matches at the start of the next line. */
export function sameState(a: State, b: State): boolean {
  if (!a.equals(b)) return false;
  for (let x: State | null = a, y: State | null = b; x && y && x !== y; x = x.parent, y = y.parent) {
    if (x.beginRuleCapturedEOL !== y.beginRuleCapturedEOL) return false;
  }
  return true;
}

/**
 * Without an entry of that name, `#constructor` leads to what every object inherits. vscode-textmate numbers that like
 * any rule, and the next grammar on this thread would take it for its own rule of that number.
 */
export function clearInheritedRuleIds(): void {
  for (const name of Object.getOwnPropertyNames(Object.prototype)) {
    Reflect.deleteProperty(Reflect.get({}, name) as object, "id");
  }
}

interface ScannerMemory {
  readonly _onigBinding: { readonly HEAPU32: Uint32Array };
  /** Points to the compiled set, and after that to an array with a pointer for each pattern. */
  readonly _ptr: number;
}

/** The editor's vscode-oniguruma does not throw for a pattern that it cannot compile: it stores a null pointer. */
export function invalidPatternsOf(scanner: object, patterns: readonly string[]): string[] {
  const { _onigBinding, _ptr } = scanner as ScannerMemory;
  const words = _onigBinding.HEAPU32;
  const first = (words[_ptr / 4 + 1] ?? 0) / 4;
  return patterns.filter((_, index) => words[first + index] === 0);
}
