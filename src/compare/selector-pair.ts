import type { ScopeStack } from "../scopes/scope-stack";
import { matchesSelector, parseSelector } from "../scopes/selector";
import type { SelectorPair, Side } from "./divergence";

export type Stacks = Readonly<Record<Side, ScopeStack>>;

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

export function suggestPair({ vscode, sublime }: Stacks): SelectorPair {
  return { vscode: vscode.name, sublime: sublime.name };
}
