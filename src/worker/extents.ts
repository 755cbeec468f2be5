import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { LineTokens, Token } from "../core/reading";
import type { ScopeExtent } from "../core/results";
import type { ScopeStack } from "../core/scope-stack";

/** For each scope of a token, outermost first, the unbroken text round the token that lies in it. */
export function scopeExtents(tokens: readonly LineTokens[], lines: Lines, line: number, token: Token): ScopeExtent[] {
  const chain = new Set<ScopeStack>();
  for (let stack = token.stack; stack.parent; stack = stack.parent) chain.add(stack);

  const sharedDepth = (stack: ScopeStack): number => {
    while (stack.parent && !chain.has(stack)) stack = stack.parent;
    return stack.depth;
  };

  /** One pass finds the edge of every scope: the inner ones end first. */
  const edges = (step: 1 | -1): Position[] => {
    const found: Position[] = [];
    const edgeOf = (at: number, { start, end }: Token) => ({
      line: at,
      column: Math.min(step > 0 ? end : start, lines[at]?.length ?? 0),
    });
    let open = chain.size;
    let last = { line, token };
    for (let at = line; open > 0 && at >= 0 && at < tokens.length; at += step) {
      const row = tokens[at] ?? [];
      const first = at === line ? row.indexOf(token) : step > 0 ? 0 : row.length - 1;
      for (let index = first, next = row[index]; next && open > 0; next = row[(index += step)]) {
        for (const depth = sharedDepth(next.stack); open > depth; open--) found.push(edgeOf(last.line, last.token));
        last = { line: at, token: next };
      }
    }
    for (; open > 0; open--) found.push(edgeOf(last.line, last.token));
    return found.reverse();
  };

  const [starts, ends] = [edges(-1), edges(1)];
  const here = { line, column: token.start };
  return token.stack.names.map((name, depth) => ({
    name,
    extent: { start: starts[depth] ?? here, end: ends[depth] ?? here },
  }));
}
