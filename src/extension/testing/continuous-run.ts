import { LatestRun } from "../common/latest-run";

/** Longer than the gap between keystrokes, so that a selector that is still being typed does not fail. */
const RERUN_DELAY_MS = 500;

interface Watched<Test> {
  /** The tests that the run covers now. */
  tests(): readonly Test[];
  run(tests: readonly Test[], signal: AbortSignal): Promise<unknown>;
  fail(error: unknown): void;
}

/** Runs tests again as they change, one round at a time. */
export class ContinuousRun<Test> {
  private readonly due = new Set<Test>();
  private readonly rounds: LatestRun<void>;

  constructor(private readonly watched: Watched<Test>) {
    const run = (signal: AbortSignal) => this.round(signal);
    this.rounds = new LatestRun({ run, publish: () => undefined, fail: (error) => watched.fail(error) });
    this.schedule(watched.tests(), 0);
  }

  testsChanged(tests: readonly Test[]): void {
    this.schedule(tests, RERUN_DELAY_MS);
  }

  /** The current round is cancelled: its results would be stale, and the edit may have fixed what makes it hang. */
  sourcesChanged(): void {
    this.rounds.cancel();
    this.schedule(this.watched.tests(), RERUN_DELAY_MS);
  }

  dispose(): void {
    this.rounds.cancel();
  }

  private schedule(tests: readonly Test[], delay: number): void {
    for (const test of tests) this.due.add(test);
    this.rounds.request(delay);
  }

  private async round(signal: AbortSignal): Promise<void> {
    const tests = this.watched.tests().filter((test) => this.due.has(test));
    this.due.clear();
    if (tests.length > 0) await this.watched.run(tests, signal);
  }
}
