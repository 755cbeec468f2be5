import fc from "fast-check";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../src/core/errors";
import { ScopeStack } from "../../src/core/scope-stack";
import { Pool, TimeBudget, type Placement, type Task, type ThreadOptions } from "../../src/worker/pool";
import { settle, unwrap } from "../../src/worker/protocol";
import { packReading, unpackReading } from "../../src/worker/remote-reference";

function poolOf(size: number, options: Partial<ThreadOptions> = {}) {
  const entry = join(__dirname, "fixtures/unruly-worker.mjs");
  const spawn = () => new Worker(entry, { resourceLimits: { maxOldGenerationSizeMb: 64 } });
  const usual = { spawn, ask: () => Promise.resolve([]), foundSources: () => undefined };
  const pool = new Pool<string>({ ...usual, ...options }, () => size);
  onTestFinished(() => pool.dispose());
  const run = (operation: string, task: Partial<Task<string>> & Placement = {}) =>
    pool.schedule(task, (thread) =>
      thread.run({ operation, input: undefined, settings: "first", seconds: 60, log: () => undefined, ...task }),
    );
  return { pool, run };
}

describe("a worker that fails is replaced, and the next job goes on", () => {
  test.each([
    { operation: "backtrack", seconds: 0.1, error: { code: "time-limit", message: /Gave up after 0.1 s/ } },
    { operation: "hoard", seconds: 60, error: { code: "memory-limit", message: /more memory/ } },
    { operation: "exit", seconds: 60, error: { message: /exited with status 3/ } },
    { operation: "crash", seconds: 60, error: { message: /A bug/ } },
  ])("$operation", async ({ operation, seconds, error }) => {
    const { run } = poolOf(1);
    const [before, failure, after] = await Promise.all([
      run("identify"),
      run(operation, { seconds }).catch((thrown: unknown) => thrown),
      run("identify"),
    ]);
    expect(failure).toMatchObject({ ...error, message: expect.stringMatching(error.message) });
    expect(after).not.toBe(before);
  });
});

test("a refusal keeps its code and its worker", async () => {
  const { run } = poolOf(1);
  const before = await run("identify");
  await expect(run("refuse")).rejects.toEqual(new InputError("no-syntax", "No."));
  expect(await run("identify")).toBe(before);
});

test("errors survive the trip between threads", async () => {
  const trip = async (error: Error) => unwrap(structuredClone(await settle(() => Promise.reject(error))));
  await expect(trip(new InputError("a-code", "Words."))).rejects.toEqual(new InputError("a-code", "Words."));
  await expect(trip(new TypeError("Ours."))).rejects.not.toBeInstanceOf(InputError);
});

test("settings are sent only when they change", async () => {
  const { run } = poolOf(1);
  await run("identify");
  await run("identify");
  expect(await run("settings", { settings: "second" })).toEqual(["first", "second"]);
});

test("a worker's log lines reach the task", async () => {
  const log = vi.fn();
  await poolOf(1).run("log", { input: "hello", log });
  expect(log).toHaveBeenCalledWith("INFO", "hello");
});

test("cancelling ends the running job and those queued with it, and no other", async () => {
  const cancellation = new AbortController();
  const { signal } = cancellation;
  const { run } = poolOf(1);
  const jobs = [
    run("log", { log: () => void setTimeout(() => cancellation.abort(), 50) }),
    run("backtrack", { signal }),
    run("backtrack", { signal }),
    run("identify"),
  ];
  expect(await Promise.allSettled(jobs)).toMatchObject([
    { status: "fulfilled" },
    { reason: { name: "AbortError" } },
    { reason: { name: "AbortError" } },
    { status: "fulfilled" },
  ]);
});

test("a worker's end cancels its question to Sublime", async () => {
  let asked: (signal: AbortSignal) => void = () => undefined;
  const question = new Promise<AbortSignal>((resolve) => (asked = resolve));
  const { pool, run } = poolOf(1, { ask: (_reference, _question, signal) => new Promise(() => asked(signal)) });
  const job = run("ask").catch((error: unknown) => error);
  const signal = await question;
  await pool.dispose();
  expect(signal.aborted).toBe(true);
  expect(await job).toMatchObject({ name: "AbortError" });
});

describe("the time limit", () => {
  afterEach(() => void vi.useRealTimers());

  test("leaves out the wait for Sublime", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
    const ask = () => Promise.resolve(void vi.advanceTimersByTime(1_000_000)).then(() => ["answered"]);
    expect(await poolOf(1, { ask }).run("ask", { seconds: 1 })).toEqual(["answered"]);
  });

  test("goes on from where it was paused", async () => {
    vi.useFakeTimers();
    const spent = vi.fn();
    const budget = new TimeBudget(100, spent);
    vi.advanceTimersByTime(60);
    await budget.without(() => vi.advanceTimersByTimeAsync(500));
    vi.advanceTimersByTime(39);
    expect(spent).not.toHaveBeenCalled();
    vi.advanceTimersByTime(1);
    expect(spent).toHaveBeenCalledOnce();
  });
});

describe("spreading jobs", () => {
  const threadsFor = (size: number, placements: Placement[]) => {
    const { run } = poolOf(size);
    return Promise.all(placements.map((placement) => run("identify", placement)));
  };

  test("keeps each small language on one worker", async () => {
    const [a, b, ...rest] = await threadsFor(
      4,
      [..."ababab"].map((affinity) => ({ affinity, bytes: 1000 })),
    );
    expect(a).not.toBe(b);
    expect(rest).toEqual([a, b, a, b]);
  });

  test("starts no more threads ahead than it may use, and then uses those", async () => {
    const spawn = vi.fn(() => new Worker(join(__dirname, "fixtures/unruly-worker.mjs")));
    const { pool, run } = poolOf(2, { spawn });
    pool.warmUp(5);
    expect(spawn).toHaveBeenCalledTimes(2);
    await Promise.all([..."abc"].map((affinity) => run("identify", { affinity })));
    expect(spawn).toHaveBeenCalledTimes(2);
  });

  test("shares a large language, within the number of jobs", async () => {
    const threads = await threadsFor(2, Array(6).fill({ affinity: "a", bytes: 100_000 }));
    expect(new Set(threads).size).toBe(2);
  });
});

test("a reading crosses threads unchanged", () => {
  const stack = fc.array(fc.constantFrom("a", "b.c", "d"), { maxLength: 4 });
  const lines = fc.array(fc.array(fc.tuple(fc.integer({ min: 1, max: 70_000 }), stack)));
  const property = fc.property(lines, (runs) => {
    const root = ScopeStack.root();
    const tokens = runs.map((line) => {
      let end = 0;
      return line.map(([length, names]) => ({ start: end, end: (end += length), stack: root.pushAll(names) }));
    });
    const plain = (all: readonly (typeof tokens)[number][number][]) => all.map((t) => [t.start, t.end, t.stack.names]);
    const copy = unpackReading(structuredClone(packReading({ tokens, notes: [] })));
    expect(copy.tokens.map(plain)).toEqual(tokens.map(plain));
  });
  fc.assert(property, { seed: 1 });
});
