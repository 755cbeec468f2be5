import { InputError, messageOf } from "../../core/errors";
import { Listeners } from "../../core/listeners";
import type { TrackedRequest } from "../../core/request-log";
import type { HealthAnswer } from "./connection";
import type { RunStep } from "./recovery";
import type { BridgeId, BridgeState, BridgeStatus, RecoveryStep } from "./status";

/** As many as a side panel can show. */
const MAX_LATENCIES = 40;
const MAX_RECOVERY_STEPS = 20;

/** Keeps a bridge's status, and tells those who watch it. */
export class StatusBoard {
  readonly listeners = new Listeners<BridgeStatus>();
  private current: BridgeStatus;

  constructor(reference: BridgeId) {
    this.current = { reference, state: "stopped", latencies: [], recovery: [] };
  }

  get status(): BridgeStatus {
    return this.current;
  }

  update(change: Partial<BridgeStatus>): void {
    this.current = { ...this.current, ...change };
    this.listeners.notify(this.current);
  }

  /** Forgets all that was known of a Sublime that is no longer connected. History stays. */
  reset(state: BridgeState, problem?: BridgeStatus["problem"]): void {
    const { reference, latencies, recovery } = this.current;
    this.current = { reference, latencies, recovery, state };
    this.update(problem ? { problem } : {});
  }

  fail(error: unknown): void {
    this.reset("failed", { code: error instanceof InputError ? error.code : "internal", message: messageOf(error) });
  }

  recordLatency(milliseconds: number): void {
    this.update({ latencies: [...this.current.latencies, Math.round(milliseconds)].slice(-MAX_LATENCIES) });
  }

  /** `health` is undefined when the check itself got no answer. */
  recordHealth(health: HealthAnswer | undefined, roundTrip: number): void {
    const now = Date.now();
    const seconds = health?.main_thread_probe_elapsed_s ?? roundTrip / 1000;
    const responsive = health?.main_thread_responsive ?? false;
    this.update({
      mainThread: { responsive, milliseconds: Math.round(seconds * 1000), checkedAt: now },
      ...(typeof health?.st_version === "number" && { build: String(health.st_version) }),
      ...(typeof health?.uptime_s === "number" && { startedAt: Math.round(now - health.uptime_s * 1000) }),
    });
  }

  /** Shows and logs the steps that are taken for one request. */
  stepsFor(request: TrackedRequest): RunStep {
    return async (action, intent, work) => {
      const running: RecoveryStep = {
        action,
        request: request.id,
        startedAt: Date.now(),
        outcome: "running",
        detail: `${intent}…`,
      };
      const finish = (outcome: RecoveryStep["outcome"], detail: string) => {
        request.write("WARNING", `recovery: ${action}: ${detail}`);
        const recovery = this.current.recovery.map((step) => (step === running ? { ...step, outcome, detail } : step));
        this.update({ recovery });
      };
      request.write("INFO", `recovery: ${running.detail}`);
      this.update({ recovery: [...this.current.recovery, running].slice(-MAX_RECOVERY_STEPS) });
      try {
        const result = await work();
        finish(result.recovered ? "recovered" : "continued", result.detail);
        return result;
      } catch (error) {
        finish("failed", messageOf(error));
        throw error;
      }
    };
  }
}
