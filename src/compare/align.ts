import { SIDES, type SelectorPair, type Side } from "../core/finding";
import type { LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { matchesSelector, parseSelector } from "../core/selector";

/** One line, as each editor reads it. */
export interface ReadLine {
  readonly text: string;
  readonly vscode: LineTokens;
  readonly sublime: LineTokens;
}

/** A run of columns in which neither editor's stack changes. */
export interface Segment {
  readonly start: number;
  readonly end: number;
  readonly vscode: ScopeStack;
  readonly sublime: ScopeStack;
}

/**
 * Cuts a line wherever either editor ends a token. White space is trimmed from each piece and blank pieces are left
 * out: grammars hand it to either neighbour, and nobody can see which.
 */
export function alignLine({ text, vscode, sublime }: ReadLine): Segment[] {
  const segments: Segment[] = [];
  for (let column = 0, left = 0, right = 0; column < text.length;) {
    const vscodeToken = vscode[left];
    const sublimeToken = sublime[right];
    if (!vscodeToken || !sublimeToken) break;
    let start = column;
    let end = (column = Math.min(vscodeToken.end, sublimeToken.end, text.length));
    if (vscodeToken.end === column) left++;
    if (sublimeToken.end === column) right++;
    while (start < end && isSpace(text.charCodeAt(start))) start++;
    while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
    if (start < end) segments.push({ start, end, vscode: vscodeToken.stack, sublime: sublimeToken.stack });
  }
  return segments;
}

export function isSameLine(one: ReadLine, other: ReadLine): boolean {
  const hasSameTokens = (side: Side) =>
    one[side].length === other[side].length &&
    one[side].every(({ end, stack }, index) => other[side][index]?.end === end && other[side][index].stack === stack);
  return one.text === other.text && SIDES.every(hasSameTokens);
}

/** Spaces, tabs, and the control characters round them. */
function isSpace(code: number): boolean {
  return code <= 0x20;
}

export type Stacks = Readonly<Record<Side, ScopeStack>>;

/** Caches a function of two stacks. The cache holds the stacks weakly, so an entry is freed with either of them. */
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
