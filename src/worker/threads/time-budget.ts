/** The longest delay that `setTimeout` takes: about 25 days. */
const MAX_DELAY = 2 ** 31 - 1;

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
    this.timer = setTimeout(this.onSpent, Math.min(Math.max(this.milliseconds, 0), MAX_DELAY));
  }
}
