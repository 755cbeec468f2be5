import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import { bundledCopy, installedPath, readBuiltFile } from "../files/installation";

/**
 * The heap of one worker. Past it the worker ends, and its file is refused. From 2,048 on, V8 lets a heap grow to four
 * times what is in use before it collects; below, to twice.
 */
const MAX_WORKER_MEGABYTES = 2_000;

/** A changed V8 flag slows the start of threads, so those of a batch get this long to start. */
const FLAG_DELAY_MILLISECONDS = 300;

export interface WorkerStart {
  /** The process is Scopediff's own and has no other worker yet, so this one may change V8's flags. */
  readonly ownsProcess?: boolean;
}

let spare: Worker | undefined;

export function spawnWorker(): Worker {
  const worker = spare ?? newWorker({});
  spare = undefined;
  return worker;
}

/** For the command line: starts the first worker now, so that it loads its code while this thread loads its own. */
export function spawnWorkerEarly(): void {
  const worker = newWorker({ ownsProcess: true });
  // If it dies before anyone has taken it, the next one meets the same fault, and reports it.
  const forget = () => (spare = spare === worker ? undefined : spare);
  worker.on("error", forget).on("exit", forget).unref();
  spare = worker;

  // V8 optimizes the code again in each worker, on cores that the other workers need. Without inlining that costs far
  // less, and the code is hardly slower.
  process.on("worker", (other) => {
    if (other !== worker) setTimeout(() => setFlagsFromString("--no-turbo-inlining"), FLAG_DELAY_MILLISECONDS).unref();
  });
}

function newWorker(start: WorkerStart): Worker {
  const options = {
    resourceLimits: { maxOldGenerationSizeMb: MAX_WORKER_MEGABYTES },
    // A worker inherits Node's options, and cannot start with this one.
    execArgv: process.execArgv.some((option) => option.startsWith("--input-type")) ? [] : undefined,
  };
  if (!bundledCopy) return new Worker(installedPath("dist", "worker.js"), { ...options, workerData: start });
  const source = `const { workerData } = require("node:worker_threads");
const embeddedFiles = () => workerData.files;
${readBuiltFile("worker-code.js").toString()}(require, workerData.folder);`;
  return new Worker(source, { ...options, eval: true, workerData: { ...start, ...bundledCopy } });
}
