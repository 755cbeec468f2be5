import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { LatestRun } from "../../src/extension/common/latest-run";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function setUp() {
  const runs: { signal: AbortSignal; resolve(value: string): void; reject(error: unknown): void }[] = [];
  const outcomes: unknown[] = [];
  const latest = new LatestRun<string>({
    run: (signal) =>
      new Promise((resolve, reject) => {
        signal.addEventListener("abort", () => reject(signal.reason));
        runs.push({ signal, resolve, reject });
      }),
    publish: (result) => outcomes.push(result),
    fail: (error) => outcomes.push({ error }),
  });
  return { latest, runs, outcomes };
}

const pass = (milliseconds: number) => vi.advanceTimersByTimeAsync(milliseconds);

test("a burst of requests gives one run, after the last", async () => {
  const { latest, runs } = setUp();
  for (let request = 0; request < 5; request++) {
    latest.request(100);
    await pass(99);
  }
  expect(runs).toHaveLength(0);
  await pass(1_000);
  expect(runs).toHaveLength(1);
});

test("a request waits for the run in hand, however long, and that run's result is dropped", async () => {
  const { latest, runs, outcomes } = setUp();
  latest.request(0);
  await pass(0);
  latest.request(10);
  await pass(60_000);
  expect(runs.map(({ signal }) => signal.aborted)).toEqual([false]);

  runs[0].resolve("stale");
  await pass(0);
  runs[1].resolve("fresh");
  await pass(0);
  expect(outcomes).toEqual(["fresh"]);
});

test("cancelling aborts the run, and nothing runs or is reported afterwards", async () => {
  const { latest, runs, outcomes } = setUp();
  latest.request(0);
  await pass(0);
  latest.request(10);
  latest.cancel();
  expect(runs[0].signal.aborted).toBe(true);
  await pass(5_000);
  expect([runs.length, outcomes, vi.getTimerCount()]).toEqual([1, [], 0]);
});

test("a failure is reported, and the next request runs", async () => {
  const { latest, runs, outcomes } = setUp();
  latest.request(0);
  await pass(0);
  runs[0].reject("broken");
  await pass(0);
  latest.request(0);
  await pass(0);
  expect([runs.length, outcomes]).toEqual([2, [{ error: "broken" }]]);
});
