/** One row of a result table. */
export type Row = Record<string, string | number>;

export interface Section {
  readonly rows: readonly Row[];
  /** The figures that the docs quote. */
  readonly summary: readonly string[];
}

function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export async function millisecondsUntil(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of each contender. They take turns, so that a busy moment hits all alike. */
export function race<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => unknown>,
): Record<Name, number> {
  const entries = Object.entries<() => unknown>(contenders).map(([name, work]) => ({
    name,
    work,
    times: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) for (const { work, times } of entries) times.push(milliseconds(work));
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

export function round(value: number): number {
  return Number(value.toPrecision(3));
}

/** The geometric mean of a column, with its lowest and highest row. */
export function spread(rows: readonly Row[], column: string): string {
  const valueOf = (row: Row | undefined) => Number(row?.[column]);
  const sorted = rows.toSorted((a, b) => valueOf(a) - valueOf(b));
  const mean = Math.exp(rows.reduce((sum, row) => sum + Math.log(valueOf(row)), 0) / rows.length);
  const [low, high] = [sorted[0], sorted.at(-1)].map((row) => `${valueOf(row)} (${row?.language ?? ""})`);
  return `${column}: ${round(mean)}, from ${low ?? ""} to ${high ?? ""}`;
}

export function retainedBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}
