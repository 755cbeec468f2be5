import { availableParallelism } from "node:os";
import type { RealSublime } from "../bridge/real-sublime";
import { InputError, isCancellation, messageOf, unavailable } from "../core/errors";
import { DEFAULT_SECONDS_PER_FILE } from "../core/limits";
import type { RequestLog } from "../core/request-log";
import type { ReferenceId } from "../core/results";
import type { InputOf, OperationName, OutputOf } from "./operations";
import { Pool, type Placement, type Thread } from "./pool";
import type { ReferenceTarget } from "./protocol";
import { answerCall } from "./remote-reference";
import type { WorkerSettings } from "./settings";
import type { Sources } from "./sources";
import { spawnWorker } from "./spawn";

/** Each worker compiles grammars of its own, so more of them cost more memory than they save time. */
const MAX_DEFAULT_JOBS = 8;

export function defaultJobs(): number {
  return Math.min(availableParallelism(), MAX_DEFAULT_JOBS);
}

export interface RunOptions extends Placement {
  /** The file or syntax that the request is about, for the log. */
  readonly subject?: string;
}

export type WorkerPool = Pool<WorkerSettings>;
export type WorkerThread = Thread<WorkerSettings>;

/** A service's threads: a pool for requests that stand alone, and pools of one thread for those that keep state. */
export class Workers {
  private readonly pools = new Set<WorkerPool>();
  private shared: WorkerPool | undefined;
  private faultPool: WorkerPool | undefined;
  /** The one thread that open documents share, so that each grammar is compiled once. */
  readonly documentPool = this.openPrivatePool();

  constructor(
    private readonly sources: Sources,
    private readonly log: RequestLog,
    private readonly realSublime: (target: ReferenceTarget) => Promise<RealSublime>,
  ) {}

  /** Runs an operation in a worker, under the time and memory limits. Calls made together are spread over workers. */
  run<Name extends OperationName>(name: Name, input: InputOf<Name>, options: RunOptions = {}): Promise<OutputOf<Name>> {
    return this.sharedPool().schedule(options, (thread) => this.runOn(thread, name, input, options));
  }

  /** Runs on a thread of its own, because the worker that waits for Sublime may be the only one in its pool. */
  findFaults(search: InputOf<"findFaults">): Promise<OutputOf<"findFaults">> {
    const subject = search.syntaxes.length === 1 ? search.syntaxes[0] : `${search.syntaxes.length} syntaxes`;
    this.faultPool ??= this.openPrivatePool();
    return this.faultPool.schedule({}, (thread) => this.runOn(thread, "findFaults", search, { subject }));
  }

  /** Starts threads now, while the host still has work of its own to do. */
  warmUp(affinities?: number): void {
    this.sharedPool().warmUp(affinities);
  }

  openPrivatePool(): WorkerPool {
    return this.addPool(() => 1);
  }

  async closePrivatePool(pool: WorkerPool): Promise<void> {
    this.pools.delete(pool);
    await pool.dispose();
  }

  /** For a thread that a pool has handed out. */
  async runOn<Name extends OperationName>(
    thread: WorkerThread,
    operation: Name,
    input: InputOf<Name>,
    { subject, signal }: Pick<RunOptions, "subject" | "signal">,
  ): Promise<OutputOf<Name>> {
    const { settings, options } = this.sources;
    const seconds = options.secondsPerFile ?? DEFAULT_SECONDS_PER_FILE;
    // Each question that it puts to a real Sublime is also logged as a request of its own.
    const reference = referenceIn(input);
    const outcome = await this.log.track({ reference, operation, subject, signal }, async (request) => {
      const log = request.write.bind(request);
      try {
        return { result: (await thread.run({ operation, input, settings, seconds, signal, log })) as OutputOf<Name> };
      } catch (error) {
        if (isCancellation(error, signal)) throw error;
        if (!(error instanceof InputError)) log("ERROR", (error instanceof Error && error.stack) || messageOf(error));
        if (unavailable(error).status !== "skipped") throw error;
        // Most people open files that have no syntax all day, and those must not fill the log with failures.
        log("INFO", messageOf(error));
        return { error };
      }
    });
    if ("error" in outcome) throw outcome.error;
    return outcome.result;
  }

  async dispose(): Promise<void> {
    await Promise.all([...this.pools].map((pool) => pool.dispose()));
  }

  private sharedPool(): WorkerPool {
    return (this.shared ??= this.addPool(() => this.sources.options.jobs ?? defaultJobs()));
  }

  private addPool(size: () => number): WorkerPool {
    const pool = new Pool<WorkerSettings>(
      {
        spawn: spawnWorker,
        ask: async (target, call, signal) => answerCall(await this.realSublime(target), call, signal),
        foundSources: (side, files, gaps) => this.sources.found(side, files, gaps),
      },
      size,
    );
    this.pools.add(pool);
    return pool;
  }
}

/** An input names its reference itself or in its `setup`. An operation with neither never leaves this process. */
function referenceIn(input: unknown): ReferenceId {
  const { reference, setup } = (input ?? {}) as { reference?: ReferenceId; setup?: { reference?: ReferenceId } };
  return reference ?? setup?.reference ?? "embedded";
}
