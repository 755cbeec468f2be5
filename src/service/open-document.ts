import { isDeepStrictEqual } from "node:util";
import { isCancellation, unavailable } from "../core/errors";
import { LineBuffer } from "../core/line-buffer";
import { splitLines, type LineEdit, type Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { DocumentComparison, Inspection } from "../core/results";
import { checkSize } from "../files/text";
import type { DocumentSetup, DocumentUpdate } from "../worker/document";
import type { InputOf, OperationName, OutputOf } from "../worker/operations";
import type { WorkerSettings } from "../worker/settings";
import type { RunOptions, WorkerPool, WorkerThread } from "../worker/workers";
import type { Service } from "./service";

export interface DocumentDescription {
  readonly text: string;
  /** Absent for an untitled document. It need not exist on disk. */
  readonly path?: string;
  /** The VS Code language id. */
  readonly language?: string;
  /** `language` is the editor's language mode. If the user has changed that, it picks the syntax too. */
  readonly languageDecides?: boolean;
  /** A scope, a name or a path, instead of the syntax that would be chosen. */
  readonly syntax?: string;
}

export interface DocumentCompareOptions {
  /** List `naming` divergences too. */
  readonly all?: boolean;
  readonly signal?: AbortSignal;
}

/** A run that outlives a change to the syntaxes by this long is ended: its author may just have fixed what hangs it. */
const STALE_RUN_MILLISECONDS = 2_000;

type Send<Result> = (thread: WorkerThread, update: DocumentUpdate, options: RunOptions) => Promise<Result>;

/** The operations that work on a worker's copy of an open document. */
type DocumentOperation = {
  [Name in OperationName]: InputOf<Name> extends DocumentUpdate ? Name : never;
}[OperationName];

/** Undefined if the work was ended because its syntaxes or grammars have changed. */
export async function unlessStale<Result>(
  { sources }: Service,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<{ result: Result } | undefined> {
  const { settings } = sources;
  const stale = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const unsubscribe = sources.onDidChange(() => {
    const { sublime, vscode } = sources.settings;
    if (isDeepStrictEqual([sublime, vscode], [settings.sublime, settings.vscode])) return;
    timer ??= setTimeout(() => stale.abort(), STALE_RUN_MILLISECONDS);
  });
  try {
    return { result: await work(stale.signal) };
  } catch (error) {
    if (stale.signal.aborted) return undefined;
    throw error;
  } finally {
    unsubscribe();
    clearTimeout(timer);
  }
}

let nextId = 0;

/** A document whose readings a worker keeps between requests. The text is kept here too, so a dead worker loses nothing. */
export class OpenDocument {
  private readonly id = nextId++;
  private readonly identity: Omit<DocumentDescription, "text">;
  private readonly buffer: LineBuffer;
  private readonly life = new AbortController();
  private pool: WorkerPool;
  /** The thread that has a copy. */
  private holder: WorkerThread | undefined;
  private version = 0;
  /** What ended a worker is not tried again until something has changed. */
  private fatal: { readonly error: unknown; readonly version: number; readonly settings: WorkerSettings } | undefined;

  constructor(
    private readonly service: Service,
    { text, ...identity }: DocumentDescription,
  ) {
    this.identity = identity;
    this.buffer = new LineBuffer(splitLines(text));
    this.pool = service.workers.documentPool;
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
      const setup = await this.service.setupFor(this.identity);
      await this.service.refuseIfIgnored(setup.path);
      return await this.request(setup, signal, (thread, update, options) =>
        this.service.workers.runOn(thread, "compareDocument", { ...update, all }, options),
      );
    } catch (error) {
      if (isCancellation(error, signal)) throw error;
      return unavailable(error);
    }
  }

  /** Rejects only when it is cancelled or the document is closed. */
  async inspect(position: Position, signal?: AbortSignal): Promise<Inspection> {
    try {
      return await this.request(await this.service.setupFor(this.identity), signal, (thread, update, options) =>
        this.service.workers.runOn(thread, "inspectDocument", { ...update, position }, options),
      );
    } catch (error) {
      if (isCancellation(error, signal)) throw error;
      return { position, vscode: unavailable(error), sublime: unavailable(error) };
    }
  }

  /** Runs an operation on the worker's copy. Rejects with an `InputError`. */
  async run<Name extends DocumentOperation>(
    name: Name,
    input: Omit<InputOf<Name>, keyof DocumentUpdate>,
    signal?: AbortSignal,
  ): Promise<OutputOf<Name>> {
    return this.request(await this.service.setupFor(this.identity), signal, (thread, update, options) =>
      this.service.workers.runOn(thread, name, { ...update, ...input } as InputOf<Name>, options),
    );
  }

  /** The side-by-side page, as `compare --format html` writes it. Rejects with an `InputError`. */
  async html({ all, signal }: DocumentCompareOptions = {}): Promise<string> {
    const { name } = this;
    const input = { name, text: this.lines.join("\n"), setup: await this.service.setupFor(this.identity), all };
    return this.service.workers.run("comparePage", input, { subject: name, signal });
  }

  close(): void {
    if (this.life.signal.aborted) return;
    this.life.abort();
    const { workers } = this.service;
    const pool = workers.documentPool;
    const release = async (thread: WorkerThread) => {
      if (thread === this.holder) await workers.runOn(thread, "closeDocument", this.id, { subject: this.name });
    };
    if (this.pool !== pool) void workers.closePrivatePool(this.pool);
    // If that fails, the thread has ended, and the copy with it.
    else if (this.holder?.ended === false) pool.schedule({}, release).catch(() => undefined);
  }

  private get name(): string {
    return this.identity.path ?? "Untitled";
  }

  /** Cancelling drops a request that still waits. One that has begun runs on, since its work serves the next. */
  private async request<Result>(
    setup: DocumentSetup,
    signal: AbortSignal | undefined,
    send: Send<Result>,
  ): Promise<Result> {
    for (;;) {
      const { pool } = this;
      const outcome = await pool.schedule({ signal }, async (thread) => {
        this.life.signal.throwIfAborted();
        const { fatal } = this;
        if (fatal?.version === this.version && fatal.settings === this.service.sources.settings) throw fatal.error;
        return pool === this.pool ? this.runOnce(thread, setup, send) : undefined;
      });
      signal?.throwIfAborted();
      this.life.signal.throwIfAborted();
      if (outcome) return outcome.result;
    }
  }

  /** Undefined if the run was ended because its syntaxes or grammars have changed. */
  private async runOnce<Result>(thread: WorkerThread, setup: DocumentSetup, send: Send<Result>) {
    const { version } = this;
    const { settings } = this.service.sources;
    const update = this.updateFor(thread, setup);
    try {
      return await unlessStale(this.service, (signal) => send(thread, update, { subject: this.name, signal }));
    } catch (error) {
      if (thread.ended && !isCancellation(error) && !this.life.signal.aborted) {
        this.fatal = { error, version, settings };
        // It may well do so again, and must not hold up or unload the other documents each time.
        if (this.pool === this.service.workers.documentPool) this.pool = this.service.workers.openPrivatePool();
      }
      throw error;
    }
  }

  private updateFor(thread: WorkerThread, setup: DocumentSetup): DocumentUpdate {
    checkSize(this.buffer.characters, this.name);
    const edit = this.buffer.takeEdit();
    if (thread === this.holder) return { id: this.id, setup, edit };
    this.holder = thread;
    return { id: this.id, setup, text: this.lines.join("\n") };
  }
}
