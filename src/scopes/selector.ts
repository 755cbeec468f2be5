/** One name of a path. `direct` is the `>` of builds after 4200: no scope may lie between it and the name before. */
interface Step {
  readonly name: string;
  readonly labels: number;
  readonly direct: boolean;
}

/** A parsed Sublime scope selector. */
export type Selector =
  | { readonly kind: "path"; readonly steps: readonly Step[] }
  | { readonly kind: "not"; readonly operand: Selector }
  | { readonly kind: "any" | "all"; readonly operands: readonly Selector[] };

// `-` is an operator only at the start of a token: `meta.function-call` is one name.
const TOKEN = /[-,|&()>]|[^\s,|&()>]+/g;
const OPERATORS = "-,|&()>";

/** Keeps the parser's recursion far from the call stack's end. What lies deeper is ignored, like other trailing text. */
const MAX_NESTING = 200;

/** Never fails: like Sublime, it ignores whatever follows a complete expression. */
export function parseSelector(text: string): Selector {
  const tokens = text.match(TOKEN) ?? [];
  let next = 0;
  let nesting = 0;

  const take = (operator: string): boolean => {
    if (tokens[next] !== operator) return false;
    next++;
    return true;
  };

  const joined = (kind: "any" | "all", operator: string, first: () => Selector, later = first): Selector => {
    const head = first();
    const operands = [head];
    while (take(operator)) operands.push(later());
    return operands.length === 1 ? head : { kind, operands };
  };

  const list = (): Selector => joined("any", ",", or);
  const or = (): Selector => joined("any", "|", and);
  const and = (): Selector => joined("all", "&", minus);
  const minus = (): Selector => joined("all", "-", unary, negated);
  const negated = (): Selector => ({ kind: "not", operand: unary() });

  const group = (): Selector => {
    const inner = list();
    take(")");
    return inner;
  };

  const unary = (): Selector => {
    if (nesting >= MAX_NESTING) return path();
    nesting++;
    const selector = take("-") ? negated() : take("(") ? group() : path();
    nesting--;
    return selector;
  };

  const path = (): Selector => {
    const steps: Step[] = [];
    for (;;) {
      const direct = steps.length > 0 && take(">");
      const token = tokens[next];
      if (token === undefined || (token.length === 1 && OPERATORS.includes(token))) return { kind: "path", steps };
      next++;
      const labels = token.split(".").filter(Boolean);
      if (labels.length > 0) steps.push({ name: labels.join("."), labels: labels.length, direct });
    }
  };

  return list();
}

/** Whether `name` is a prefix of `scope` on whole labels. */
export function hasPrefix(scope: string, name: string): boolean {
  return scope.startsWith(name) && (scope.length === name.length || scope[name.length] === ".");
}

export function matchesSelector(selector: Selector, scopes: readonly string[]): boolean {
  return rankSelector(selector, scopes) !== undefined;
}

/** How well a selector fits: for each name of the path, innermost first, its depth in the stack and its labels. */
export type Rank = readonly number[];

/** Undefined when the selector does not match. */
export function rankSelector(selector: Selector, scopes: readonly string[]): Rank | undefined {
  if (selector.kind === "path") return rankPath(selector.steps, scopes);
  if (selector.kind === "not") return matchesSelector(selector.operand, scopes) ? undefined : [];
  let best: Rank | undefined;
  for (const operand of selector.operands) {
    const rank = rankSelector(operand, scopes);
    if (rank === undefined && selector.kind === "all") return undefined;
    if (rank !== undefined && (best === undefined || compareRanks(rank, best) > 0)) best = rank;
  }
  return best;
}

/** Positive when `a` fits better: the deeper match wins, then more labels, then the same for the earlier names. */
export function compareRanks(a: Rank, b: Rank): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const difference = (a[index] ?? 0) - (b[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

/** Places each chain of names joined by `>` as deep as it goes, which leaves the most room for those before it. */
function rankPath(steps: readonly Step[], scopes: readonly string[]): Rank | undefined {
  const rank: number[] = [];
  let limit = scopes.length;
  for (let end = steps.length; end > 0;) {
    let start = end - 1;
    while (steps[start]?.direct) start--;
    const chain = steps.slice(start, end);
    let depth = limit - chain.length;
    while (depth >= 0 && !chain.every((step, index) => hasPrefix(scopes[depth + index] ?? "", step.name))) depth--;
    if (depth < 0) return undefined;
    for (let index = chain.length - 1; index >= 0; index--) rank.push(depth + index, chain[index]?.labels ?? 0);
    limit = depth;
    end = start;
  }
  return rank;
}
