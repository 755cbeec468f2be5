import type { ScopeStack } from "../../scopes/scope-stack";
import type { Rule } from "../link/rule";
import { withScopes } from "../link/scope-list";
import type { Match } from "../regex/matcher";

export interface OpenToken {
  readonly start: number;
  end: number;
  readonly stack: ScopeStack;
}

/** Gives scopes to the columns of one line, left to right. Neighbours with equal scopes become one token. */
export class LineWriter {
  tokens: OpenToken[] = [];
  private last: OpenToken | undefined = undefined;
  private column = 0;

  startLine(): void {
    this.tokens = [];
    this.last = undefined;
    this.column = 0;
  }

  /** Goes back to a line that was written before, and forgets all from `column` on. */
  reopen(tokens: OpenToken[], column: number): void {
    while ((tokens.at(-1)?.start ?? -1) >= column) tokens.pop();
    this.tokens = tokens;
    this.last = tokens.at(-1);
    if (this.last) this.last.end = column;
    this.column = column;
  }

  write(end: number, stack: ScopeStack): void {
    if (end <= this.column) return;
    if (this.last?.stack === stack) this.last.end = end;
    else this.tokens.push((this.last = { start: this.column, end, stack }));
    this.column = end;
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
