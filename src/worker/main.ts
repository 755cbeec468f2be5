import { createBirpc } from "birpc";
import { format } from "node:util";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { withLateWasmOptimizing } from "../core/v8-tricks";
import { compileWasm, keepCompiledCode, loadOniguruma } from "../files/installation";
import { WorkerContext } from "./context";
import type { WorkerStart } from "./first-worker";
import { OPERATIONS, type OperationName } from "./operations";
import { settle, type HostFunctions, type WorkerFunctions } from "./protocol";
import type { WorkerSettings } from "./settings";

const port = parentPort;
if (!port) throw new Error("This file runs only as a worker thread.");

if ((workerData as WorkerStart).ownsProcess) {
  withLateWasmOptimizing({ cachedDataVersionTag, setFlagsFromString }, () => {
    for (const name of ["onig.wasm", "editor-onig.wasm"]) compileWasm(name);
  });
}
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
