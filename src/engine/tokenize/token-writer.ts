import type { ScopeStack } from "../../core/scope-stack";
import type { Rule } from "../link/linked-syntax";
import { withScopes } from "../link/scope-list";
import type { Match } from "../matcher/matcher";

export type MakeToken<T> = (start: number, end: number, stack: ScopeStack) => T;

/**
 * Gives scopes to the columns of each line, left to right. Neighbours with equal scopes become one token. A branch can
 * undo them, so they become objects only when they are flushed.
 */
export class TokenWriter<T> {
  readonly lines: T[][] = [];
  private readonly made: T[] = [];
  private readonly ends: number[] = [];
  private readonly stacks: ScopeStack[] = [];
  private count = 0;
  /** For each line, the index of its first token. */
  private readonly firsts: number[] = [];
  private lineCount = 0;
  private column = 0;
  private last: ScopeStack | undefined = undefined;

  constructor(private readonly makeToken: MakeToken<T>) {}

  startLine(): void {
    this.firsts[this.lineCount++] = this.count;
    this.column = 0;
    this.last = undefined;
  }

  /** Goes back by some lines, and forgets all from `column` on. */
  rewind(lines: number, column: number): void {
    const { ends, firsts } = this;
    if (lines > 0) this.count = firsts[(this.lineCount -= lines)] ?? 0;
    const first = firsts[this.lineCount - 1] ?? 0;
    if (column === 0) this.count = first;
    while (this.count > first + 1 && (ends[this.count - 2] ?? 0) >= column) this.count--;
    this.last = column > 0 ? this.stacks[this.count - 1] : undefined;
    if (column > 0) ends[this.count - 1] = column;
    this.column = column;
  }

  write(end: number, stack: ScopeStack): void {
    if (this.last !== stack) this.stacks[this.count++] = this.last = stack;
    this.ends[this.count - 1] = this.column = end;
  }

  /** Adds all that was written to `lines`. There is no going back after it. */
  flush(): void {
    const { ends, stacks, firsts, lineCount, made, makeToken, lines } = this;
    for (let line = 0; line < lineCount; line++) {
      const first = firsts[line] ?? 0;
      const length = (line + 1 < lineCount ? (firsts[line + 1] ?? 0) : this.count) - first;
      for (let index = 0, start = 0; index < length; index++) {
        const stack = stacks[first + index];
        if (stack) made[index] = makeToken(start, (start = ends[first + index] ?? 0), stack);
      }
      lines.push(made.slice(0, length));
    }
    this.count = this.lineCount = 0;
  }

  /** Groups apply in ascending order, and are clipped to the match. */
  writeMatch(match: Match, rule: Rule, below: ScopeStack): void {
    const scopes = withScopes(below, rule.scope);
    const { groupScopes } = rule;
    const { groups, end } = match;
    if (groupScopes.length > 1 && rule.version === 1) dropGroupsOutOfOrder(groups, groupScopes.length);
    while (this.column < end) {
      let stack = scopes;
      let until = end;
      for (let index = 0; index < groupScopes.length; index++) {
        const groupStart = groups[2 * index] ?? 0;
        const groupEnd = groups[2 * index + 1] ?? 0;
        if (groupEnd <= this.column || groupEnd === groupStart) continue;
        const covers = groupStart <= this.column;
        if (covers) stack = withScopes(stack, groupScopes[index]);
        until = Math.min(until, covers ? groupEnd : groupStart);
      }
      this.write(until, stack);
    }
  }
}

/** In version 1, a group that lies after one with a higher number loses its scope. */
function dropGroupsOutOfOrder(groups: number[], count: number): void {
  let earliestEnd = Infinity;
  for (let index = count - 1; index >= 0; index--) {
    const start = groups[2 * index] ?? 0;
    const end = groups[2 * index + 1] ?? 0;
    if (start === end) continue;
    if (start >= earliestEnd) groups[2 * index + 1] = start;
    else earliestEnd = Math.min(earliestEnd, end);
  }
}
