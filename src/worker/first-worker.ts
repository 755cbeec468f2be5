// The command line's launcher holds this file, so it imports as little as it can.
import { Worker, type WorkerOptions } from "node:worker_threads";
import { MAX_WORKER_MEGABYTES, MAX_WORKER_YOUNG_MEGABYTES } from "../core/limits";
import { stopInlining } from "../core/v8-tricks";

/** A changed V8 flag slows the start of threads, so those of a batch get this long to start. */
const FLAG_DELAY_MILLISECONDS = 300;

export interface WorkerStart {
  /** The process is Scopediff's own and has no other worker yet, so this one may change V8's flags. */
  readonly ownsProcess?: boolean;
}

export function workerOptions(workerData: WorkerStart): WorkerOptions {
  return {
    workerData,
    resourceLimits: {
      maxOldGenerationSizeMb: MAX_WORKER_MEGABYTES,
      maxYoungGenerationSizeMb: MAX_WORKER_YOUNG_MEGABYTES,
    },
    // A worker inherits Node's options, and cannot start with this one.
    execArgv: process.execArgv.some((option) => option.startsWith("--input-type")) ? [] : undefined,
  };
}

/** Starts a worker before any is asked for. The function that it returns hands that worker over, once. */
export function startFirstWorker(path: string): () => Worker | undefined {
  const first = new Worker(path, workerOptions({ ownsProcess: true }));
  let spare: Worker | undefined = first;
  // If it dies before anyone has taken it, the next one meets the same fault, and reports it.
  const forget = () => (spare = undefined);
  first.on("error", forget).on("exit", forget).unref();

  process.on("worker", (other) => {
    if (other !== first) setTimeout(() => void import("node:v8").then(stopInlining), FLAG_DELAY_MILLISECONDS).unref();
  });

  return () => {
    const taken = spare;
    forget();
    return taken;
  };
}
