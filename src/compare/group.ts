import type { Divergence } from "./divergence";

/** Repeats of one disagreement, in document order. */
export type DivergenceGroup<T extends Divergence = Divergence> = readonly [first: T, ...repeats: T[]];

/** Groups come in the order of their first members. Each runaway stands alone, since each has a cause of its own. */
export function groupDivergences<T extends Divergence>(divergences: readonly T[]): DivergenceGroup<T>[] {
  const groups = new Map<string | T, [T, ...T[]]>();
  for (const divergence of divergences) {
    const { kind, pair } = divergence;
    const key = kind === "runaway" ? divergence : `${kind}\n${pair.vscode}\n${pair.sublime}`;
    const group = groups.get(key);
    if (group) group.push(divergence);
    else groups.set(key, [divergence]);
  }
  return [...groups.values()];
}
