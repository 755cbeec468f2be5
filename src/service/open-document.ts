import { isDeepStrictEqual } from "node:util";
import { isCancellation, unavailable } from "../core/errors";
import { LineBuffer } from "../core/line-buffer";
import { splitLines, type LineEdit, type Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { DocumentComparison, Inspection, ReferenceId } from "../core/results";
import { checkSize } from "../files/text";
import type { DocumentUpdate } from "../worker/documents";
import type { WorkerSettings } from "../worker/settings";
import type { Sources } from "../worker/sources";
import type { Setup } from "../worker/subject";
import type { RunOptions, WorkerPool, Workers, WorkerThread } from "../worker/workers";
import { refuseIfIgnored, settleSetup } from "./setup";

export interface DocumentDescription {
  readonly text: string;
  /** Absent for an untitled document. It need not exist on disk. */
  readonly path?: string;
  /** The VS Code language id. */
  readonly language?: string;
  /** A scope, a name or a path, instead of the syntax that would be chosen. */
  readonly syntax?: string;
}

export interface DocumentCompareOptions {
  /** List `naming` divergences too. */
  readonly all?: boolean;
  readonly signal?: AbortSignal;
}

/** What open documents need of their service. */
export interface DocumentHost {
  readonly sources: Sources;
  readonly workers: Workers;
  /** The one thread that documents share, so that each grammar is compiled once. */
  readonly lane: WorkerPool;
  reference(): Promise<ReferenceId>;
  onDidChange(listener: () => void): () => void;
}

/** A run that outlives a change to the syntaxes by this long is ended: its author may just have mended what hangs it. */
const STALE_RUN_MILLISECONDS = 2_000;

type Send<Result> = (thread: WorkerThread, update: DocumentUpdate, options: RunOptions) => Promise<Result>;

let nextId = 0;

/** A document whose readings a worker keeps between requests. The text is kept here too, so a dead worker loses nothing. */
export class OpenDocument {
  private readonly id = nextId++;
  private readonly identity: Omit<DocumentDescription, "text">;
  private readonly buffer: LineBuffer;
  private readonly life = new AbortController();
  private lane: WorkerPool;
  /** The thread that has a copy. */
  private holder: WorkerThread | undefined;
  private version = 0;
  /** What ended a worker is not tried again until something has changed. */
  private fatal: { readonly error: unknown; readonly version: number; readonly settings: WorkerSettings } | undefined;

  constructor(
    private readonly host: DocumentHost,
    { text, ...identity }: DocumentDescription,
  ) {
    this.identity = identity;
    this.buffer = new LineBuffer(splitLines(text));
    this.lane = host.lane;
  }

  get lines(): Lines {
    return this.buffer.lines;
  }

  /** Edits are only noted, and reach the worker as one with the next request. */
  edit(edit: LineEdit): void {
    this.buffer.apply(edit);
    this.version++;
  }

  /** Rejects only when it is cancelled or the document is closed. */
  async compare({ all = false, signal }: DocumentCompareOptions = {}): Promise<DocumentComparison> {
    try {
      const settled = await this.settle();
      refuseIfIgnored(settled);
      return await this.request(settled.setup, signal, (thread, update, options) =>
        this.host.workers.runOn(thread, "compareDocument", { ...update, all }, options),
      );
    } catch (error) {
      if (isCancellation(error, signal)) throw error;
      return unavailable(error);
    }
  }

  /** Rejects only when it is cancelled or the document is closed. */
  async inspect(position: Position, signal?: AbortSignal): Promise<Inspection> {
    try {
      return await this.request((await this.settle()).setup, signal, (thread, update, options) =>
        this.host.workers.runOn(thread, "inspectDocument", { ...update, position }, options),
      );
    } catch (error) {
      if (isCancellation(error, signal)) throw error;
      return { position, vscode: unavailable(error), sublime: unavailable(error) };
    }
  }

  /** The side-by-side page, as `compare --format html` writes it. Rejects with an `InputError`. */
  async html({ all, signal }: DocumentCompareOptions = {}): Promise<string> {
    const { name } = this;
    const input = { name, text: this.lines.join("\n"), setup: (await this.settle()).setup, all };
    return this.host.workers.run("comparePage", input, { subject: name, signal });
  }

  close(): void {
    if (this.life.signal.aborted) return;
    this.life.abort();
    const { workers, lane } = this.host;
    const release = async (thread: WorkerThread) => {
      if (thread === this.holder) await workers.runOn(thread, "closeDocument", this.id, { subject: this.name });
    };
    if (this.lane !== lane) void workers.closeLane(this.lane);
    // If that fails, the thread has ended, and the copy with it.
    else if (this.holder?.ended === false) lane.schedule({}, release).catch(() => undefined);
  }

  private get name(): string {
    return this.identity.path ?? "Untitled";
  }

  private async settle() {
    return settleSetup(this.host.sources, this.identity, await this.host.reference());
  }

  /** Cancelling drops a request that still waits. One that has begun runs on, since its work serves the next. */
  private async request<Result>(setup: Setup, signal: AbortSignal | undefined, send: Send<Result>): Promise<Result> {
    for (;;) {
      const { lane } = this;
      const outcome = await lane.schedule({ signal }, async (thread) => {
        this.life.signal.throwIfAborted();
        const { fatal } = this;
        if (fatal?.version === this.version && fatal.settings === this.host.sources.settings) throw fatal.error;
        return lane === this.lane ? this.attempt(thread, setup, send) : undefined;
      });
      signal?.throwIfAborted();
      this.life.signal.throwIfAborted();
      if (outcome) return outcome.result;
    }
  }

  /** Undefined if the run was ended because its syntaxes or grammars have changed. */
  private async attempt<Result>(thread: WorkerThread, setup: Setup, send: Send<Result>) {
    const { version } = this;
    const { settings } = this.host.sources;
    const update = this.updateFor(thread, setup);
    const stale = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const unsubscribe = this.host.onDidChange(() => {
      const { sublime, vscode } = this.host.sources.settings;
      if (isDeepStrictEqual([sublime, vscode], [settings.sublime, settings.vscode])) return;
      timer ??= setTimeout(() => stale.abort(), STALE_RUN_MILLISECONDS);
    });
    try {
      return { result: await send(thread, update, { subject: this.name, signal: stale.signal }) };
    } catch (error) {
      if (stale.signal.aborted) return undefined;
      if (thread.ended && !isCancellation(error) && !this.life.signal.aborted) {
        this.fatal = { error, version, settings };
        // It may well do so again, and must not hold up or unload the other documents each time.
        if (this.lane === this.host.lane) this.lane = this.host.workers.openLane();
      }
      throw error;
    } finally {
      unsubscribe();
      clearTimeout(timer);
    }
  }

  private updateFor(thread: WorkerThread, setup: Setup): DocumentUpdate {
    checkSize(this.buffer.characters, this.name);
    const edit = this.buffer.takeEdit();
    if (thread === this.holder) return { id: this.id, setup, edit };
    this.holder = thread;
    return { id: this.id, setup, text: this.lines.join("\n") };
  }
}
