import { Token, type Reading, type ReadingNote } from "../../core/reading";
import { ScopeStack } from "../../core/scope-stack";

/** A reading as plain data. Stack 0 is the empty one; stack `n` is `stacks[n - 1]`, and follows its parent. */
export interface PackedReading {
  readonly stacks: readonly (readonly [parent: number, name: string])[];
  /** For each line, its number of tokens, then each token's end and stack. */
  readonly runs: Uint32Array;
  readonly notes: readonly ReadingNote[];
}

export function packReading({ tokens, notes }: Reading): PackedReading {
  const stacks: [number, string][] = [];
  const numbers = new Map<ScopeStack, number>();
  const numberOf = (stack: ScopeStack): number => {
    const unseen: ScopeStack[] = [];
    for (; stack.parent && !numbers.has(stack); stack = stack.parent) unseen.push(stack);
    let number = numbers.get(stack) ?? 0;
    for (const child of unseen.reverse()) {
      number = stacks.push([number, child.name]);
      numbers.set(child, number);
    }
    return number;
  };

  const runs = new Uint32Array(tokens.reduce((size, line) => size + 1 + 2 * line.length, 0));
  let next = 0;
  for (const line of tokens) {
    runs[next++] = line.length;
    for (const { end, stack } of line) {
      runs[next++] = end;
      runs[next++] = numberOf(stack);
    }
  }
  return { stacks, runs, notes };
}

export function unpackReading({ stacks: table, runs, notes }: PackedReading): Reading {
  const root = ScopeStack.root();
  const stacks = [root];
  for (const [parent, name] of table) stacks.push((stacks[parent] ?? root).push(name));

  const tokens: Token[][] = [];
  let next = 0;
  const take = () => runs[next++] ?? 0;
  while (next < runs.length) {
    const line: Token[] = [];
    for (let count = take(); count > 0; count--) {
      line.push(new Token(line.at(-1)?.end ?? 0, take(), stacks[take()] ?? root));
    }
    tokens.push(line);
  }
  return { tokens, notes };
}
