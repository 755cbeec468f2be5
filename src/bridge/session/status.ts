export type BridgeId = "container" | "desktop";

/** `failed` lasts until the next attempt, which any request makes. */
export type BridgeState = "stopped" | "building" | "starting" | "ready" | "recovering" | "failed";

export type RecoveryAction =
  "health-check" | "inspect" | "dismiss-dialog" | "restart-sublime" | "replace-container" | "reconnect";

export interface RecoveryStep {
  readonly action: RecoveryAction;
  /** The request that timed out. */
  readonly request: string;
  /** Milliseconds since the epoch. */
  readonly startedAt: number;
  /** `recovered` ends the ladder; after `continued` comes another step. */
  readonly outcome: "running" | "recovered" | "continued" | "failed";
  /** A sentence for people: what is being tried, or what came of it. */
  readonly detail: string;
}

/** What is known of a real Sublime Text at this moment. Plain data, so that it can be sent to a webview. */
export interface BridgeStatus {
  readonly reference: BridgeId;
  readonly state: BridgeState;
  /** Why the state is `failed`. The code is that of the `InputError`. */
  readonly problem?: { readonly code: string; readonly message: string };
  readonly build?: string;
  readonly container?: { readonly id: string; readonly image: string; readonly engine: string };
  /** The desktop plugin's URL. */
  readonly address?: string;
  /** Milliseconds since the epoch: uptime is the time since. */
  readonly startedAt?: number;
  /** The latest probe of Sublime's main thread. */
  readonly mainThread?: { readonly responsive: boolean; readonly milliseconds: number; readonly checkedAt: number };
  /** Of the latest answered requests, oldest first, in milliseconds. */
  readonly latencies: readonly number[];
  /** The latest steps, oldest first. */
  readonly recovery: readonly RecoveryStep[];
}
