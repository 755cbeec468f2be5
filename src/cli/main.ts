#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { spawnWorkerEarly } from "../worker/threads/spawn";

if (/^(compare|scopes|test|lint|generate)$/.test(process.argv[2] ?? "")) {
  // On a small file, starting up is most of the run, so the two threads do it side by side.
  spawnWorkerEarly();
  // Each worker has its code optimized anew, on cores that the others need. Without inlining that takes far less, and
  // the code is hardly slower. Threads start more slowly once a flag has changed, so the first one is given time.
  setTimeout(() => setFlagsFromString("--no-turbo-inlining"), 300).unref();
}
const { runProgram } = await import("./program");
await runProgram();
