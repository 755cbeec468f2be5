import { createBirpc, type BirpcReturn } from "birpc";
import type { Worker } from "node:worker_threads";
import { InputError, messageOf } from "../../core/errors";
import type { LogLevel } from "../../core/log-line";
import {
  settle,
  unwrap,
  type Addressee,
  type HostFunctions,
  type ReferenceAnswer,
  type ReferenceCall,
  type WorkerFunctions,
} from "./protocol";
import { TimeBudget } from "./time-budget";

export interface ThreadOptions {
  spawn(): Worker;
  ask(addressee: Addressee, question: ReferenceCall, signal: AbortSignal): Promise<ReferenceAnswer>;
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
      ask: (addressee, question) => {
        const ask = () => settle(() => options.ask(addressee, question, this.life.signal));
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
