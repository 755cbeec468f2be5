import type { SelectorPair, Side } from "../core/finding";
import type { ScopeStack } from "../core/scope-stack";
import { matchesSelector, parseSelector } from "../core/selector";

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
