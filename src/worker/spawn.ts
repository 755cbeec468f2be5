import { Worker } from "node:worker_threads";
import { installedPath } from "../files/installation";

/**
 * The heap of one worker. Past it the worker ends, and its file is refused. From 2,048 on, V8 lets a heap grow to four
 * times what is in use before it collects; below, to twice.
 */
const MAX_WORKER_MEGABYTES = 2_000;

let spare: Worker | undefined;

export function spawnWorker(): Worker {
  const resourceLimits = { maxOldGenerationSizeMb: MAX_WORKER_MEGABYTES };
  const worker = spare ?? new Worker(installedPath("dist", "worker.mjs"), { resourceLimits });
  spare = undefined;
  return worker;
}

/** Starts the first worker now, so that it loads its code while the host loads its own. */
export function spawnWorkerEarly(): void {
  const worker = spawnWorker();
  // If it dies before anyone has taken it, the next one meets the same fault, and reports it.
  const forget = () => (spare = spare === worker ? undefined : spare);
  worker.on("error", forget).on("exit", forget).unref();
  spare = worker;
}
