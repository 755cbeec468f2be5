#!/usr/bin/env node
import { spawnWorkerEarly } from "../service/threads/spawn";

// On a small file, starting up is most of the run, so the two threads do it side by side.
if (/^(compare|scopes|test|lint|generate)$/.test(process.argv[2] ?? "")) spawnWorkerEarly();
const { runProgram } = await import("./program");
await runProgram();
