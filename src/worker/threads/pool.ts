import { setMaxListeners } from "node:events";
import { remember } from "../../core/cache";
import { Thread, type ThreadOptions } from "./thread";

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
