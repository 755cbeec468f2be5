import { createBirpc } from "birpc";
import { format } from "node:util";
import { parentPort } from "node:worker_threads";
import { loadOniguruma } from "../files/installation";
import { WorkerContext } from "./context";
import { OPERATIONS, type OperationName } from "./operations";
import { settle, type HostFunctions, type WorkerFunctions } from "./protocol";
import type { WorkerSettings } from "./settings";

const port = parentPort;
if (!port) throw new Error("This file runs only as a worker thread.");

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
    settle<unknown>(() => {
      if (!context) throw new Error("A worker was given a task before its settings.");
      return OPERATIONS[operation as OperationName](context, input as never);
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
