import { setTimeout as sleep } from "node:timers/promises";
import type { Connection } from "./connection";
import type { RecoveryAction } from "./status";
import { errorOf } from "./tool-result";

/** Sublime gets five seconds between SIGTERM and SIGKILL, and then up to 60 to start again. */
export const RESTART_SECONDS = 75;
const DISMISS_SECONDS = 10;

/** Nearly every request is answered before the first look. Each later one waits twice as long, up to the limit. */
const DIALOG_LOOK_SECONDS = { first: 2, limit: 8 };

export interface StepResult {
  readonly recovered: boolean;
  readonly detail: string;
}

/** Runs one step, showing and logging it as it goes. */
export type RunStep = <Result extends StepResult>(
  action: RecoveryAction,
  intent: string,
  work: () => Promise<Result>,
) => Promise<Result>;

export interface Recovery {
  readonly connection: Pick<Connection, "health" | "environment" | "call">;
  /** The id of the request that got no answer. */
  readonly request: string;
  readonly step: RunStep;
}

/** Tries the remedies for a container, mildest first, and stops at the first that works. */
export async function climbLadder(recovery: Recovery, replaceContainer: () => Promise<unknown>): Promise<void> {
  if (await checkMainThread(recovery)) return;
  const { diagnosis } = await inspect(recovery);
  if (diagnosis === "dialog" && (await dismissDialog(recovery))) return;
  if (diagnosis !== "no-display" && (await restartSublime(recovery))) return;
  await recovery.step("replace-container", "Replacing the container", async () => {
    await replaceContainer();
    return { recovered: true, detail: "A new container is ready." };
  });
}

/**
 * Until `answered` aborts, looks for a dialog that holds the request up, and dismisses it. Without this the request
 * would wait out its whole timeout first. Returns whether there was one.
 */
export async function watchForDialogs(recovery: Recovery, answered: AbortSignal): Promise<boolean> {
  const { connection, request } = recovery;
  let dismissed = false;
  for (
    let seconds = DIALOG_LOOK_SECONDS.first;
    await lasts(seconds, answered);
    seconds = Math.min(2 * seconds, DIALOG_LOOK_SECONDS.limit)
  ) {
    const environment = await connection.environment(request);
    if (answered.aborted || !environment?.stray_windows.length) continue;
    // A window that blocks nothing is no dialog, and must not get keys.
    if (await checkMainThread(recovery)) break;
    if ((await inspect(recovery)).diagnosis === "dialog" && (await dismissDialog(recovery))) dismissed = true;
  }
  return dismissed;
}

/** Whether that long passes before the signal aborts. */
function lasts(seconds: number, signal: AbortSignal): Promise<boolean> {
  return sleep(seconds * 1000, true, { signal }).catch(() => false);
}

/** The only step that is ever taken with a user's own Sublime. */
export async function checkMainThread({ connection, request, step }: Recovery): Promise<boolean> {
  const { recovered } = await step("health-check", "Checking Sublime's main thread", async () => {
    const health = await connection.health(request);
    if (health === undefined) return { recovered: false, detail: "The health check got no answer." };
    if (health.state === "restarting") return { recovered: true, detail: "Sublime is being restarted already." };
    if (health.state === "unreachable") return { recovered: false, detail: "The plugin does not answer." };
    return health.main_thread_responsive
      ? { recovered: true, detail: "The main thread answers: only that request was slow." }
      : { recovered: false, detail: "The main thread is blocked." };
  });
  return recovered;
}

type Diagnosis = "no-display" | "dialog" | "stuck";

function inspect({ connection, request, step }: Recovery): Promise<{ diagnosis: Diagnosis }> {
  const found = (diagnosis: Diagnosis, detail: string) => ({ recovered: false, diagnosis, detail });
  return step("inspect", "Inspecting the container", async () => {
    const environment = await connection.environment(request);
    if (environment === undefined) return found("no-display", "The container does not answer.");
    if (!environment.display_reachable) return found("no-display", "The display is gone.");
    if (!environment.http_server_listening) return found("stuck", "The plugin is not listening.");
    const [window] = environment.stray_windows;
    if (window === undefined) return found("stuck", "No dialog is open, so Sublime itself is stuck.");
    return found("dialog", window.title ? `A dialog is open: "${window.title}".` : "A dialog is open.");
  });
}

async function dismissDialog({ connection, request, step }: Recovery): Promise<boolean> {
  const { recovered } = await step("dismiss-dialog", "Dismissing the dialog", async () => {
    // Escape first: Return takes the dialog's default action.
    for (const key of ["Escape", "Return"]) {
      await connection.call("dismiss_dialog", { key }, { request, seconds: DISMISS_SECONDS });
      const health = await connection.health(request);
      if (health?.main_thread_responsive) return { recovered: true, detail: `${key} closed the dialog.` };
    }
    return { recovered: false, detail: "Neither Escape nor Return freed the main thread." };
  });
  return recovered;
}

async function restartSublime({ connection, request, step }: Recovery): Promise<boolean> {
  const { recovered } = await step("restart-sublime", "Restarting Sublime", async () => {
    const result = await connection.call("restart_st", {}, { request, seconds: RESTART_SECONDS });
    return result.isError
      ? { recovered: false, detail: `Sublime did not come back: ${errorOf(result)}` }
      : { recovered: true, detail: "Sublime was restarted." };
  });
  return recovered;
}
