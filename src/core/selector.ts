/** One name of a path. `direct` is the `>` of builds after 4200: no scope may lie between it and the name before. */
interface PathStep {
  readonly name: string;
  readonly labels: number;
  readonly direct: boolean;
}

/** A parsed Sublime scope selector. */
export type Selector =
  | { readonly kind: "path"; readonly steps: readonly PathStep[] }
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
    const steps: PathStep[] = [];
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
  switch (selector.kind) {
    case "path":
      return placePath(selector.steps, scopes);
    case "not":
      return !matchesSelector(selector.operand, scopes);
    case "any":
      return selector.operands.some((operand) => matchesSelector(operand, scopes));
    case "all":
      return selector.operands.every((operand) => matchesSelector(operand, scopes));
  }
}

/** How well a selector fits: for each name of the path, innermost first, its depth in the stack and its labels. */
export type Rank = readonly number[];

/** Undefined when the selector does not match. */
export function rankSelector(selector: Selector, scopes: readonly string[]): Rank | undefined {
  if (selector.kind === "path") {
    const rank: number[] = [];
    return placePath(selector.steps, scopes, rank) ? rank : undefined;
  }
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
function placePath(steps: readonly PathStep[], scopes: readonly string[], rank?: number[]): boolean {
  // The chain's last name is tried at `depth`, and `fitted` of its names have matched so far.
  let depth = scopes.length - 1;
  let fitted = 0;
  for (let last = steps.length - 1; last >= 0;) {
    const step = steps[last - fitted];
    const scope = depth < fitted ? undefined : scopes[depth - fitted];
    if (step === undefined || scope === undefined) return false;
    if (!hasPrefix(scope, step.name)) {
      depth--;
      fitted = 0;
    } else if (step.direct) fitted++;
    else {
      for (; fitted >= 0; fitted--, depth--, last--) rank?.push(depth, steps[last]?.labels ?? 0);
      fitted = 0;
    }
  }
  return true;
}
