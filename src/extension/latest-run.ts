/** Aborting costs the worker everything that it has compiled, so a run gets this long to end by itself. */
const GRACE_MS = 2_000;

export interface Work<Result> {
  run(signal: AbortSignal): Promise<Result>;
  /** Called only if nothing was requested while the run went on. */
  publish(result: Result): void;
  fail(error: unknown): void;
}

/** Work on something that keeps changing: debounced, never two runs at once, and stale results dropped. */
export class LatestRun<Result> {
  private requests = 0;
  private due = false;
  private timer: NodeJS.Timeout | undefined;
  private running: { readonly controller: AbortController; grace?: NodeJS.Timeout } | undefined;

  constructor(private readonly work: Work<Result>) {}

  /** Runs once `delay` has passed with no further request, and any run in hand has ended. */
  request(delay: number): void {
    this.invalidate();
    this.timer = setTimeout(() => {
      this.due = true;
      void this.runIfDue();
    }, delay);
  }

  /** For a change that makes the run in hand worthless, such as the mending of a regex that it is stuck in. */
  restart(delay: number): void {
    this.cancel();
    this.request(delay);
  }

  cancel(): void {
    this.invalidate();
    const { running } = this;
    if (running) running.grace ??= setTimeout(() => running.controller.abort(), GRACE_MS);
  }

  private invalidate(): void {
    this.requests++;
    this.due = false;
    clearTimeout(this.timer);
  }

  private async runIfDue(): Promise<void> {
    if (this.running || !this.due) return;
    this.due = false;
    this.running = { controller: new AbortController() };
    const { requests, running } = this;
    try {
      const result = await this.work.run(running.controller.signal);
      if (requests === this.requests) this.work.publish(result);
    } catch (error) {
      if (requests === this.requests) this.work.fail(error);
    } finally {
      clearTimeout(running.grace);
      this.running = undefined;
      void this.runIfDue();
    }
  }
}
