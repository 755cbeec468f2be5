import { createHash } from "node:crypto";
import { InputError } from "../../core/errors";
import type { RequestLog, TrackedRequest } from "../../core/request-log";
import type { CopiedPackages } from "./copied-packages";
import { RESTART_SECONDS, type Recovery } from "./recovery";
import { SessionSlot, type SessionStart, type SublimeSession } from "./session-slot";
import type { BridgeId, BridgeStatus } from "./status";
import { StatusBoard } from "./status-board";
import {
  errorOf,
  needsRecovery,
  pluginMismatch,
  type CallOptions,
  type ToolAnswer,
  type ToolResult,
} from "./tool-result";

/** Finding a text that hangs Sublime takes minutes, so a client never gathers many. */
const MAX_REMEMBERED_HANGS = 100;

/** The longest timeout that the plugin accepts. */
const MAX_SECONDS = 3_600;

export interface BridgeOptions {
  readonly log: RequestLog;
  /** The packages to start Sublime with when no question brings its own. */
  readonly packages: () => Promise<CopiedPackages>;
  /** How long to keep a session that nobody uses. */
  readonly idleSeconds?: number;
}

/** A call that has no side effects, so that it can be repeated. */
export interface Question<Result> extends Omit<CallOptions, "request"> {
  readonly tool: string;
  readonly args: ToolAnswer;
  readonly subject: string;
  readonly packages: CopiedPackages;
  readonly interpret: (answer: ToolAnswer, args: ToolAnswer) => Result;
}

/** A client of one real Sublime Text. Creating it costs nothing: it connects on first use. */
export abstract class Bridge<S extends SublimeSession = SublimeSession> {
  protected readonly board: StatusBoard;
  protected readonly slot: SessionSlot<S>;
  /** Sublime tokenizes on one thread: a question that waited there behind another would be blamed for its time. */
  private readonly questions = new Queue();
  private readonly hangs = new Set<string>();

  constructor(
    readonly id: BridgeId,
    protected readonly options: BridgeOptions,
  ) {
    this.board = new StatusBoard(id);
    this.slot = new SessionSlot({ ...options, board: this.board, open: (start) => this.open(start) });
  }

  get status(): BridgeStatus {
    return this.board.status;
  }

  /** Returns the function that unsubscribes. */
  onDidChange(listener: (status: BridgeStatus) => void): () => void {
    return this.board.listeners.add(listener);
  }

  /** Resolves once Sublime is ready. */
  async start(signal?: AbortSignal, packages?: CopiedPackages): Promise<void> {
    this.slot.forgetFailure();
    await this.perform({ operation: "start", signal }, () => this.session(packages));
  }

  /** Ends the session, and fails the requests under way. The next request starts another. */
  stop(): Promise<void> {
    return this.slot.stop();
  }

  /** Like `stop`, but nothing starts again. */
  dispose(): Promise<void> {
    return this.slot.dispose();
  }

  abstract restart(signal?: AbortSignal): Promise<void>;

  /** Probes the main thread if there is a session. It never starts one, nor keeps an idle one alive. */
  async checkHealth(): Promise<BridgeStatus> {
    await this.slot.probe();
    return this.status;
  }

  /**
   * Calls any tool, even while another call hangs, and starts Sublime if need be. The tool's own failure is a result.
   * The call is never repeated, because it may have had effects.
   */
  async callTool(tool: string, args: ToolAnswer = {}, options: Partial<CallOptions> = {}): Promise<ToolResult> {
    const seconds = options.seconds ?? (Number(args.timeout_seconds) || RESTART_SECONDS);
    let failure: ToolResult | undefined;
    try {
      return await this.perform({ operation: tool, signal: options.signal }, async (request, stopped) => {
        const session = await this.sessionForTool(tool, request);
        const result = await this.call(session, tool, args, { ...options, seconds }, request);
        await session.collectLog?.();
        if (!result.isError) return result;
        failure = result;
        if (needsRecovery(result) && !stopped.aborted) await this.inTurn(() => this.runRecovery(session, request));
        throw new InputError(String(result.answer.code), errorOf(result));
      });
    } catch (error) {
      if (failure && !options.signal?.aborted) return failure;
      throw error;
    }
  }

  /** Asks in turn. If Sublime does not answer, recovers it and asks once more. Rejects with an `InputError`. */
  ask<Result>(question: Question<Result>): Promise<Result> {
    const { tool, subject, signal } = question;
    return this.perform({ operation: tool, subject, signal }, (request, stopped) =>
      this.inTurn(async () => {
        if (this.hangs.size > 0 && this.hangs.has(fingerprintOf(question))) throw hangsSublime(subject);
        for (let attempt = 1; ; attempt++) {
          stopped.throwIfAborted();
          signal?.throwIfAborted();
          const { session, args, result } = await this.attempt(question, attempt, request);
          if (!result.isError) return question.interpret(result.answer, args);
          if (!needsRecovery(result)) throw new InputError(String(result.answer.code), errorOf(result));
          stopped.throwIfAborted();
          request.write("WARNING", errorOf(result));
          if (attempt === 2) this.rememberHang(question);
          // After the second attempt too: the next document needs a Sublime that works.
          await this.runRecovery(session, request);
          if (attempt === 2) throw hangsSublime(subject);
          request.markRecovered();
        }
      }),
    );
  }

  protected abstract open(start: SessionStart): Promise<S>;

  /** Gets Sublime to use the question's packages. Returns the arguments to send, and the session to send them to. */
  protected abstract prepare(
    question: Question<unknown>,
    request: TrackedRequest,
  ): Promise<{ session: S; args: ToolAnswer }>;

  /** Resolves if Sublime answers again. */
  protected abstract recover(recovery: Recovery & { readonly session: S }): Promise<void>;

  protected abstract sessionForTool(tool: string, request: TrackedRequest): Promise<S>;

  protected call(
    session: S,
    tool: string,
    args: ToolAnswer,
    options: CallOptions,
    request: TrackedRequest,
  ): Promise<ToolResult> {
    return session.connection.call(tool, args, { ...options, request: request.id });
  }

  /** @param packages Those to start with, if there is no session yet. */
  protected session(packages?: CopiedPackages): Promise<S> {
    return this.slot.acquire(async () => packages ?? this.options.packages());
  }

  protected inTurn<T>(job: () => Promise<T>): Promise<T> {
    return this.questions.run(job);
  }

  /** Runs one logged request, which ends at once when it is cancelled or the bridge is stopped. */
  protected perform<T>(
    description: { operation: string; subject?: string; signal?: AbortSignal },
    work: (request: TrackedRequest, stopped: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return this.options.log.track({ reference: this.id, ...description }, (request) => {
      const { stopped } = this.slot;
      const working = this.slot.whileBusy(() => work(request, stopped));
      return abortable(abortable(working, stopped), description.signal);
    });
  }

  private async attempt(question: Question<unknown>, attempt: number, request: TrackedRequest) {
    const { session, args } = await this.prepare(question, request);
    // A busy machine looks like a hang, so a text gets twice the time before it is blamed.
    const seconds = Math.min(attempt * question.seconds, MAX_SECONDS);
    const timed = { ...args, timeout_seconds: seconds };
    const start = performance.now();
    const result = await this.call(session, question.tool, timed, { ...question, seconds }, request).catch(
      explainRefusal,
    );
    if (!needsRecovery(result)) this.board.recordLatency(performance.now() - start);
    await session.collectLog?.();
    return { session, args, result };
  }

  private async runRecovery(session: S, request: TrackedRequest): Promise<void> {
    const { connection } = session;
    this.board.update({ state: "recovering" });
    try {
      await this.recover({ session, connection, request: request.id, step: this.board.stepsFor(request) });
    } finally {
      await this.slot.probe();
      if (this.status.state === "recovering") this.board.update({ state: this.slot.current ? "ready" : "stopped" });
    }
  }

  private rememberHang(question: Question<unknown>): void {
    const [oldest] = this.hangs;
    if (oldest !== undefined && this.hangs.size >= MAX_REMEMBERED_HANGS) this.hangs.delete(oldest);
    this.hangs.add(fingerprintOf(question));
  }
}

/** Leaves out the tool, since a text hangs them all. Includes the packages, since fixing a syntax can end the hang. */
function fingerprintOf({ args, packages }: Question<unknown>): string {
  const hash = createHash("sha256").update(JSON.stringify([args.text, args.syntax, args.pattern]));
  for (const [resource, text] of packages.files) hash.update(resource).update(text);
  return hash.digest("hex");
}

/** A question's arguments are ours, so a plugin that refuses them is of another version. */
function explainRefusal(error: unknown): never {
  if (!(error instanceof InputError) || error.code !== "bad-tool-call") throw error;
  throw pluginMismatch(error.message);
}

function hangsSublime(subject: string): InputError {
  return new InputError(
    "hangs-sublime",
    `Sublime hung or crashed twice on this text (${subject}), so it is not sent again until it or a syntax changes. ` +
      "If Sublime is only slow, raise SCOPEDIFF_BRIDGE_SECONDS.",
  );
}

/** Runs jobs one after another. */
class Queue {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(job: () => Promise<T>): Promise<T> {
    const result = this.last.then(job);
    this.last = result.catch(() => undefined);
    return result;
  }
}

/** Stops waiting when the signal aborts. The work itself goes on: others may need what it starts or repairs. */
function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
