import { Worker } from "node:worker_threads";
import { bundledCopy, installedPath, readBuiltFile, takeLaunchedWorker } from "../files/installation";
import { workerOptions } from "./first-worker";

export function spawnWorker(): Worker {
  if (!bundledCopy) return takeLaunchedWorker() ?? new Worker(installedPath("dist", "worker.js"), workerOptions({}));
  const source = `const { workerData } = require("node:worker_threads");
const embeddedFiles = () => workerData.files;
${readBuiltFile("worker-code.js").toString()}(require, workerData.folder);`;
  return new Worker(source, { ...workerOptions({}), eval: true, workerData: bundledCopy });
}
