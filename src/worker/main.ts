import { createBirpc } from "birpc";
import { format } from "node:util";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { compileWasm, keepCompiledCode, loadOniguruma } from "../files/installation";
import { WorkerContext } from "./context";
import type { WorkerStart } from "./first-worker";
import { OPERATIONS, type OperationName } from "./operations";
import { settle, type HostFunctions, type WorkerFunctions } from "./protocol";
import type { WorkerSettings } from "./settings";

const port = parentPort;
if (!port) throw new Error("This file runs only as a worker thread.");

/** How much work, in V8's units, a WebAssembly function does before V8 optimizes it: about a tenth of a second. */
const TIERING_BUDGET = 200_000_000;

/** The defaults of the V8 releases that we know. */
const DEFAULT_TIERING_BUDGETS = [1_800_000, 13_000_000];

/**
 * V8 soon starts to optimize Oniguruma, which takes more processor time than all the rest of a short run, and the
 * process cannot end until it is done. A module takes its budget from a flag when it is compiled. The flag is then put
 * back, because V8 refuses all cached code, Node's included, while any flag differs.
 */
function compileOnigurumaForShortRuns(): void {
  const tag = cachedDataVersionTag();
  setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET}`);
  for (const name of ["onig.wasm", "editor-onig.wasm"]) compileWasm(name);
  for (const budget of DEFAULT_TIERING_BUDGETS) {
    if (cachedDataVersionTag() !== tag) setFlagsFromString(`--wasm-tiering-budget=${budget}`);
  }
}

if ((workerData as WorkerStart).ownsProcess) compileOnigurumaForShortRuns();
const ready = loadOniguruma();
let context: WorkerContext | undefined;

const functions: WorkerFunctions<WorkerSettings> = {
  configure: (settings) =>
    settle(async () => {
      await ready;
      context ??= new WorkerContext(host, settings);
      context.settings = settings;
    }),
  run: (operation, input) =>
    settle<unknown>(async () => {
      if (!context) throw new Error("A worker was given a task before its settings.");
      const result: unknown = await OPERATIONS[operation as OperationName](context, input as never);
      keepCompiledCode(operation);
      return result;
    }),
};

const host = createBirpc<HostFunctions, WorkerFunctions<WorkerSettings>, false>(functions, {
  post: (message: unknown) => port.postMessage(message),
  on: (listener) => void port.on("message", listener),
  timeout: -1,
  proxify: false,
});

// Libraries print their complaints, and standard output belongs to results or to MCP.
console.log = console.warn = console.error = (...parts: unknown[]) => context?.log("WARNING", format(...parts));
