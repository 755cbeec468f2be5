interface Work<Result> {
  /** The signal is aborted only by `cancel`, since an abort can cost a worker everything that it has compiled. */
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
  private running: AbortController | undefined;

  constructor(private readonly work: Work<Result>) {}

  /** Runs once `delay` has passed with no further request, and any current run has ended. */
  request(delay: number): void {
    this.invalidate();
    this.timer = setTimeout(() => {
      this.due = true;
      void this.runIfDue();
    }, delay);
  }

  cancel(): void {
    this.invalidate();
    this.running?.abort();
  }

  private invalidate(): void {
    this.requests++;
    this.due = false;
    clearTimeout(this.timer);
  }

  private async runIfDue(): Promise<void> {
    if (this.running || !this.due) return;
    this.due = false;
    this.running = new AbortController();
    const { requests } = this;
    try {
      const result = await this.work.run(this.running.signal);
      if (requests === this.requests) this.work.publish(result);
    } catch (error) {
      if (requests === this.requests) this.work.fail(error);
    } finally {
      this.running = undefined;
      void this.runIfDue();
    }
  }
}
