import { createBirpc, type BirpcReturn } from "birpc";
import { setMaxListeners } from "node:events";
import type { Worker } from "node:worker_threads";
import { remember } from "../core/cache";
import { InputError, messageOf } from "../core/errors";
import { MAX_TIMER_MILLISECONDS } from "../core/limits";
import type { LogLevel } from "../core/log-line";
import {
  settle,
  unwrap,
  type HostFunctions,
  type ReferenceAnswer,
  type ReferenceCall,
  type ReferenceTarget,
  type WorkerFunctions,
} from "./protocol";

export interface ThreadOptions {
  spawn(): Worker;
  ask(target: ReferenceTarget, call: ReferenceCall, signal: AbortSignal): Promise<ReferenceAnswer>;
  readonly foundSources: HostFunctions["foundSources"];
}

export interface Task<Settings> {
  readonly operation: string;
  readonly input: unknown;
  /** Sent before the task, unless the worker already has this very object. */
  readonly settings: Settings;
  readonly seconds: number;
  /** Aborting a task that has begun ends the thread, since nothing else interrupts a tokenizer. */
  readonly signal?: AbortSignal;
  log(level: LogLevel, message: string): void;
}

/** One worker thread, which runs one task at a time. Once it has `ended` it stays so, and its owner starts another. */
export class Thread<Settings> {
  private readonly worker: Worker;
  private readonly calls: BirpcReturn<WorkerFunctions<Settings>, HostFunctions, false>;
  private readonly life = new AbortController();
  private settings: Settings | undefined;
  private task: Task<Settings> | undefined;
  private budget: TimeBudget | undefined;

  constructor(options: ThreadOptions) {
    this.worker = options.spawn();
    const host: HostFunctions = {
      ask: (target, call) => {
        const ask = () => settle(() => options.ask(target, call, this.life.signal));
        return this.budget?.without(ask) ?? ask();
      },
      log: (level, message) => this.task?.log(level, message),
      foundSources: options.foundSources,
    };
    this.calls = createBirpc<WorkerFunctions<Settings>, HostFunctions, false>(host, {
      post: (message: unknown) => this.worker.postMessage(message),
      on: (listener) => void this.worker.on("message", listener),
      timeout: -1,
      proxify: false,
    });
    this.worker.on("error", (error) => void this.end(explainDeath(error)));
    this.worker.on("exit", (status) => void this.end(new Error(`A worker thread exited with status ${status}.`)));
    this.worker.unref();
  }

  get ended(): boolean {
    return this.life.signal.aborted;
  }

  async run(task: Task<Settings>): Promise<unknown> {
    const { signal } = task;
    signal?.throwIfAborted();
    const cancel = () => void this.end();
    signal?.addEventListener("abort", cancel);
    this.task = task;
    this.worker.ref();
    try {
      return await this.perform(task);
    } catch (error) {
      signal?.throwIfAborted();
      this.life.signal.throwIfAborted();
      // A bug may have left shared state, such as Oniguruma's heap, unfit for the next file.
      if (!(error instanceof InputError)) void this.end();
      throw error;
    } finally {
      signal?.removeEventListener("abort", cancel);
      this.budget?.cancel();
      this.task = this.budget = undefined;
      // A thread that is ending must keep the process alive for whoever awaits its end.
      if (!this.ended) this.worker.unref();
    }
  }

  /** The task in hand, if any, rejects with `reason`, or else with an `AbortError`. */
  async end(reason?: Error): Promise<void> {
    if (this.ended) return;
    this.life.abort(reason);
    this.calls.$close();
    await this.worker.terminate();
  }

  private async perform({ operation, input, settings, seconds }: Task<Settings>): Promise<unknown> {
    if (this.settings !== settings) {
      unwrap(await this.calls.$call("configure", settings));
      this.settings = settings;
    }
    this.budget = new TimeBudget(seconds * 1000, () => void this.end(timeLimitError(seconds)));
    return unwrap(await this.calls.$call("run", operation, input));
  }
}

function explainDeath(error: unknown): Error {
  if (!(error instanceof Error)) return new Error(messageOf(error));
  if (!("code" in error) || error.code !== "ERR_WORKER_OUT_OF_MEMORY") return error;
  return new InputError("memory-limit", "This needs more memory than one worker may use. Try a part of the file.");
}

function timeLimitError(seconds: number): InputError {
  return new InputError(
    "time-limit",
    `Gave up after ${seconds} s. A regex in the syntax or the grammar may be backtracking without end; ` +
      "if the file is only large, raise the time limit (--timeout, or the scopediff.timeout setting).",
  );
}

export interface Placement {
  /** Jobs with one affinity, such as a language, stay on the worker that has compiled what they need. */
  readonly affinity?: string;
  /** The size of the job's input, in bytes. */
  readonly bytes?: number;
  readonly signal?: AbortSignal;
}

/** A second worker must compile a group's grammars again, which takes about as long as tokenizing this much. */
const BYTES_WORTH_SHARING = 64 * 1024;

/** For a job that does not give its size: a typical source file. */
const USUAL_BYTES = 16 * 1024;

interface Job<Settings> {
  readonly bytes: number;
  readonly signal: AbortSignal | undefined;
  start(thread: Thread<Settings>): Promise<void>;
  reject(reason: unknown): void;
}

interface Group<Settings> {
  readonly affinity: string | undefined;
  jobs: Job<Settings>[];
  bytes: number;
}

interface Slot<Settings> {
  readonly thread: Thread<Settings>;
  readonly affinities: Set<string | undefined>;
  busy: boolean;
}

/** Spreads jobs over threads, which it starts only when they are worth it and replaces when they end. */
export class Pool<Settings> {
  private readonly groups = new Map<string | undefined, Group<Settings>>();
  private readonly watchedSignals = new WeakSet<AbortSignal>();
  private readonly life = new AbortController();
  private slots: Slot<Settings>[] = [];
  private dispatching: NodeJS.Immediate | undefined;

  constructor(
    private readonly options: ThreadOptions,
    private readonly size: () => number,
  ) {}

  /** Starts threads ahead of their jobs, for this many affinities. */
  warmUp(affinities = 1): void {
    while (this.slots.length < Math.min(affinities, this.size()) && !this.life.signal.aborted) this.addSlot();
  }

  /** Gives `work` a thread to itself, when one is free. */
  schedule<T>(placement: Placement, work: (thread: Thread<Settings>) => Promise<T>): Promise<T> {
    const { affinity, bytes = USUAL_BYTES, signal } = placement;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      this.life.signal.throwIfAborted();
      const group = remember(this.groups, affinity, () => ({ affinity, jobs: [], bytes: 0 }));
      group.jobs.push({ bytes, signal, reject, start: (thread) => work(thread).then(resolve, reject) });
      group.bytes += bytes;
      if (signal) this.watch(signal);
      // Deferred, so that a batch is seen whole before it is shared out.
      this.dispatching ??= setImmediate(() => {
        this.dispatching = undefined;
        this.dispatch();
      });
    });
  }

  async dispose(): Promise<void> {
    this.life.abort();
    this.drop(() => true, this.life.signal.reason);
    await Promise.all(this.slots.splice(0).map(({ thread }) => thread.end()));
  }

  private watch(signal: AbortSignal): void {
    if (this.watchedSignals.has(signal)) return;
    this.watchedSignals.add(signal);
    // Each running job listens too, and Node would take more than ten for a leak.
    setMaxListeners(0, signal);
    signal.addEventListener("abort", () => this.drop((job) => job.signal === signal, signal.reason), { once: true });
  }

  private drop(unwanted: (job: Job<Settings>) => boolean, reason: unknown): void {
    for (const group of this.groups.values()) {
      for (const job of group.jobs.filter(unwanted)) {
        group.bytes -= job.bytes;
        job.reject(reason);
      }
      group.jobs = group.jobs.filter((job) => !unwanted(job));
      if (group.jobs.length === 0) this.groups.delete(group.affinity);
    }
  }

  private dispatch(): void {
    this.slots = this.slots.filter(({ thread, busy }) => busy || !thread.ended);
    for (const slot of this.slots) {
      const group = slot.busy ? undefined : this.chooseGroup(slot);
      if (group) this.start(slot, group);
    }
    while (this.slots.length < this.size()) {
      const group = this.chooseGroup(undefined);
      if (!group) return;
      this.start(this.addSlot(), group);
    }
  }

  /** The largest group that the slot knows, else that no slot knows, else that is worth sharing. */
  private chooseGroup(slot: Slot<Settings> | undefined): Group<Settings> | undefined {
    const groups = [...this.groups.values()].sort((a, b) => b.bytes - a.bytes);
    return (
      groups.find(({ affinity }) => slot?.affinities.has(affinity)) ??
      groups.find(({ affinity }) => !this.slots.some(({ affinities }) => affinities.has(affinity))) ??
      groups.find(({ affinity, bytes }) => affinity === undefined || bytes >= BYTES_WORTH_SHARING)
    );
  }

  private start(slot: Slot<Settings>, group: Group<Settings>): void {
    const job = group.jobs.shift();
    if (group.jobs.length === 0) this.groups.delete(group.affinity);
    if (!job) return;
    group.bytes -= job.bytes;
    slot.affinities.add(group.affinity);
    slot.busy = true;
    void job.start(slot.thread).then(() => {
      slot.busy = false;
      this.dispatch();
    });
  }

  private addSlot(): Slot<Settings> {
    const slot = { thread: new Thread<Settings>(this.options), affinities: new Set<string | undefined>(), busy: false };
    this.slots.push(slot);
    return slot;
  }
}

/** A time limit that counts only while nothing has paused it. */
export class TimeBudget {
  private timer: NodeJS.Timeout | undefined;
  private runningSince = 0;
  private pauses = 0;

  constructor(
    private milliseconds: number,
    private readonly onSpent: () => void,
  ) {
    this.resume();
  }

  /** Runs `work` off the clock. */
  async without<T>(work: () => Promise<T>): Promise<T> {
    this.pause();
    try {
      return await work();
    } finally {
      if (--this.pauses === 0) this.resume();
    }
  }

  /** Stops the clock for good. */
  cancel(): void {
    this.pause();
  }

  private pause(): void {
    if (this.pauses++ > 0) return;
    clearTimeout(this.timer);
    this.milliseconds -= performance.now() - this.runningSince;
  }

  private resume(): void {
    this.runningSince = performance.now();
    this.timer = setTimeout(this.onSpent, Math.min(Math.max(this.milliseconds, 0), MAX_TIMER_MILLISECONDS));
  }
}
