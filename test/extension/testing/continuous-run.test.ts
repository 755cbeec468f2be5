import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ContinuousRun } from "../../../src/extension/testing/continuous-run";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A run over `covered` whose first round has begun. A round lasts until it is finished or aborted. */
async function watching(covered: string[]) {
  const rounds: { tests: readonly string[]; signal: AbortSignal; finish: () => void }[] = [];
  const watch = new ContinuousRun<string>({
    tests: () => covered,
    run: (tests, signal) =>
      new Promise<void>((finish) => {
        rounds.push({ tests, signal, finish });
        signal.addEventListener("abort", () => finish());
      }),
    fail: (error) => expect.unreachable(String(error)),
  });
  const settle = async () => {
    await vi.runAllTimersAsync();
    return rounds.map(({ tests }) => tests.join());
  };
  expect(await settle()).toEqual([covered.join()]);
  return { watch, rounds, settle };
}

test("edits run only their own tests, once, after the round in hand", async () => {
  const { watch, rounds, settle } = await watching(["a", "b", "c"]);
  for (const edited of ["c", "a", "c", "not covered"]) watch.testsChanged([edited]);
  expect(await settle()).toHaveLength(1);
  expect(rounds[0].signal.aborted).toBe(false);
  rounds[0].finish();
  expect(await settle()).toEqual(["a,b,c", "a,c"]);
});

test("a change to a syntax ends the round in hand, and runs everything that is covered by then", async () => {
  const covered = ["a", "b"];
  const { watch, rounds, settle } = await watching(covered);
  watch.sourcesChanged();
  covered.splice(0, 1, "new");
  watch.testsChanged(["new"]);
  expect(await settle()).toEqual(["a,b", "new,b"]);
  expect(rounds[0].signal.aborted).toBe(true);
});

test("a test that is not covered starts no round", async () => {
  const { watch, rounds, settle } = await watching(["a"]);
  rounds[0].finish();
  watch.testsChanged(["b"]);
  expect(await settle()).toEqual(["a"]);
});

test("stopping ends the round in hand and drops what is due", async () => {
  const { watch, rounds, settle } = await watching(["a"]);
  watch.testsChanged(["a"]);
  watch.dispose();
  expect(await settle()).toEqual(["a"]);
  expect(rounds[0].signal.aborted).toBe(true);
});
