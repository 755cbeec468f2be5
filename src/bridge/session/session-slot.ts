import { setMaxListeners } from "node:events";
import { InputError } from "../../core/errors";
import type { RequestLog } from "../../core/request-log";
import type { Connection } from "./connection";
import type { CopiedPackages } from "./copied-packages";
import type { BridgeStatus } from "./status";
import type { StatusBoard } from "./status-board";

/** Long enough for a pause in someone's work, since the next start takes Sublime some ten seconds. */
const IDLE_SECONDS = 10 * 60;

/** One container, or one connection to a desktop Sublime. */
export interface SublimeSession {
  readonly connection: Connection;
  readonly facts: Pick<BridgeStatus, "container" | "address">;
  /** Fetches the other side's new log lines, where they do not come by themselves. */
  collectLog?(): Promise<void>;
  /** Never fails. */
  close(): Promise<void>;
}

export interface SessionStart {
  readonly packages: () => Promise<CopiedPackages>;
  readonly signal: AbortSignal;
  /** To be called if the session ends by itself. */
  readonly onLost: () => void;
}

interface SlotOptions<S> {
  readonly log: RequestLog;
  readonly board: StatusBoard;
  readonly idleSeconds?: number;
  readonly open: (start: SessionStart) => Promise<S>;
}

/** Holds at most one session: opened on first use, shared by all who ask meanwhile, and closed when idle. */
export class SessionSlot<S extends SublimeSession> {
  private session: S | undefined;
  private opening: Promise<S> | undefined;
  private closing: Promise<unknown> = Promise.resolve();
  private failure: { readonly error: unknown; readonly until: number } | undefined;
  private running = newLifetime();
  private requests = 0;
  private idleTimer: NodeJS.Timeout | undefined;
  private readonly stopFollowingLevel: () => void;

  constructor(private readonly options: SlotOptions<S>) {
    this.stopFollowingLevel = options.log.onDidChange((event) => {
      if (event.kind === "level") void this.session?.connection.setLogLevel(event.level);
    });
  }

  get current(): S | undefined {
    return this.session;
  }

  /** Aborts at the next `stop`. */
  get stopped(): AbortSignal {
    return this.running.signal;
  }

  async acquire(packages: () => Promise<CopiedPackages>): Promise<S> {
    this.stopped.throwIfAborted();
    if (this.opening) return this.opening;
    if (this.session) return this.session;
    if (this.failure && performance.now() < this.failure.until) throw this.failure.error;
    return (this.opening = this.open(packages).finally(() => (this.opening = undefined)));
  }

  forgetFailure(): void {
    this.failure = undefined;
  }

  /** Closes a session, unless another has taken its place already. */
  async release(session: S | undefined): Promise<void> {
    if (session && session === this.session) {
      this.session = undefined;
      this.closing = Promise.all([this.closing, session.close()]).then(() => undefined);
      if (this.options.board.status.state !== "recovering") this.options.board.reset("stopped");
    }
    await this.closing;
  }

  async stop(): Promise<void> {
    const ended = this.running;
    if (ended.signal.aborted) return this.release(undefined);
    this.running = newLifetime();
    await this.end(ended);
  }

  async dispose(): Promise<void> {
    this.stopFollowingLevel();
    await this.end(this.running);
  }

  async whileBusy<T>(work: () => Promise<T>): Promise<T> {
    clearTimeout(this.idleTimer);
    this.requests++;
    try {
      return await work();
    } finally {
      if (--this.requests === 0 && this.session) {
        this.idleTimer = setTimeout(() => this.stopIdle(), (this.options.idleSeconds ?? IDLE_SECONDS) * 1000).unref();
      }
    }
  }

  /** Brings the status up to date with a health check. */
  async probe(): Promise<void> {
    const { session } = this;
    const start = performance.now();
    const health = await session?.connection.health();
    if (session && session === this.session) this.options.board.recordHealth(health, performance.now() - start);
  }

  private async open(packages: () => Promise<CopiedPackages>): Promise<S> {
    const { board, log } = this.options;
    const signal = this.stopped;
    const start = performance.now();
    const recovering = board.status.state === "recovering";
    board.reset(recovering ? "recovering" : "starting");
    let session: S | undefined;
    const onLost = () => {
      log.write("WARNING", board.status.reference, "The connection to Sublime has ended unexpectedly.");
      void this.release(session);
    };
    try {
      session = await this.options.open({ packages, signal, onLost });
      this.session = session;
      await this.probe();
      signal.throwIfAborted();
      if (session === this.session) board.update({ ...session.facts, state: recovering ? "recovering" : "ready" });
      return session;
    } catch (error) {
      await this.release(session);
      if (signal.aborted) throw signal.reason;
      // Kept for as long as the start took, so that the files of a folder do not each wait out the same failing start.
      this.failure = { error, until: 2 * performance.now() - start };
      board.fail(error);
      throw error;
    }
  }

  private async end(lifetime: AbortController): Promise<void> {
    clearTimeout(this.idleTimer);
    this.forgetFailure();
    lifetime.abort(new InputError("bridge-stopped", "Sublime was stopped before it answered. Ask again to start it."));
    await Promise.all([this.release(this.session), this.opening?.catch(() => undefined)]);
    if (!this.session && !this.opening) this.options.board.reset("stopped");
  }

  private stopIdle(): void {
    this.options.log.write("INFO", this.options.board.status.reference, "Idle: closing until the next request.");
    void this.release(this.session);
  }
}

function newLifetime(): AbortController {
  const lifetime = new AbortController();
  // Every waiting request listens, and a folder can have thousands.
  setMaxListeners(0, lifetime.signal);
  return lifetime;
}
