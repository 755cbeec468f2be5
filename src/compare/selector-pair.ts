import type { ScopeStack } from "../scopes/scope-stack";
import { hasPrefix, matchesSelector, parseSelector } from "../scopes/selector";
import type { Verdict } from "./classify";
import type { SelectorPair, Side } from "./divergence";
import { senseOf } from "./sense";

export type Stacks = Readonly<Record<Side, ScopeStack>>;

/** The memory goes when either stack does. */
export function memoizeOnPairs<T extends object | boolean>(compute: (stacks: Stacks) => T): (stacks: Stacks) => T {
  const rows = new WeakMap<ScopeStack, WeakMap<ScopeStack, T>>();
  return (stacks) => {
    let row = rows.get(stacks.vscode);
    if (!row) rows.set(stacks.vscode, (row = new WeakMap()));
    let value = row.get(stacks.sublime);
    if (value === undefined) row.set(stacks.sublime, (value = compute(stacks)));
    return value;
  };
}

/** Gives a function that finds the first of `pairs` whose two selectors both match. */
export function pairFinder<T extends SelectorPair>(pairs: readonly T[]): (stacks: Stacks) => T | undefined {
  const parsed = pairs.map((pair) => ({
    pair,
    vscode: parseSelector(pair.vscode),
    sublime: parseSelector(pair.sublime),
  }));
  return (stacks) =>
    parsed.find(
      ({ vscode, sublime }) =>
        matchesSelector(vscode, stacks.vscode.names) && matchesSelector(sublime, stacks.sublime.names),
    )?.pair;
}

/** Later labels name the language, or repeat the document's own words. */
const MAX_LABELS = 3;

/** The selectors that say what a disagreement comes down to. Each matches its own stack. */
export function suggestPair(stacks: Stacks, kind: Verdict["kind"]): SelectorPair {
  const [vscode, sublime] = [decidingScope(stacks.vscode, kind), decidingScope(stacks.sublime, kind)];
  return { vscode: selectorFor(stacks.vscode, vscode, sublime), sublime: selectorFor(stacks.sublime, sublime, vscode) };
}

function decidingScope(stack: ScopeStack, kind: Verdict["kind"]): string {
  const { invalidScope, realm, realmScope, roleScope } = senseOf(stack);
  if (kind === "lexical") return invalidScope || realmScope || stack.name;
  return (kind === "category" && realm === "code" ? roleScope || realmScope : "") || stack.name;
}

function selectorFor(stack: ScopeStack, own: string, other: string): string {
  const name = shorten(own, MAX_LABELS);
  const family = shorten(other, 1);
  // A language's own scope is on every token, so it only means something together with what it lacks.
  const says = (scope: string) => !/^(source|text|meta|embedding)\b|^$/.test(scope);
  const lacks = !says(own) && says(family) && !stack.names.some((scope) => hasPrefix(scope, family));
  return lacks ? `${name} - ${family}` : name;
}

/** Stops early at a label that a selector cannot spell. */
function shorten(scope: string, count: number): string {
  const labels = scope.split(".", count);
  const unusable = labels.findIndex((label) => !/^[^-,|&()>][^,|&()>]*$/.test(label));
  return (unusable < 0 ? labels : labels.slice(0, unusable)).join(".");
}
