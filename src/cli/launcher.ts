// The build makes dist/cli.mjs of this file. It runs before the bundle of main.ts has been read.
import { join } from "node:path";
import { startFirstWorker } from "../worker/first-worker";

/** First arguments after which no worker is needed, or none soon. */
const NEEDS_NO_WORKER = /^(-.*|help|packages|bridge|mcp)$/;

export async function launchCommand(folder: string, hash: string): Promise<void> {
  // A short run waits longest for its worker, so that starts first, and loads its code while this thread loads its own.
  const needsWorker = !NEEDS_NO_WORKER.test(process.argv[2] ?? "help");
  const takeWorker = needsWorker ? startFirstWorker(join(folder, "worker.js")) : undefined;
  const { launch } = await import("../files/code-cache");
  launch(join(folder, "cli-code.js"), hash, takeWorker);
}
