// dist/cli.mjs and dist/worker.js run their bundles through this file. Compiling a bundle takes longer than comparing a
// small file does, so V8's compiled code is kept in the cache. Node's own compile cache needs Node 22, and holds only
// what was compiled before the first function ran.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import type { Worker } from "node:worker_threads";
import { DiskCache } from "./disk-cache";

/** What a bundle finds in its `launcher` variable. */
export interface Launcher {
  /** Saves the code that has been compiled so far, unless the cache already has it for this kind of job. */
  keepCode(job: string): void;
  /** Node cannot run an `import()` in code that came from a cache. */
  import(url: string): Promise<unknown>;
  /** Hands over the worker that was started before the bundle, if there is one. */
  readonly takeWorker?: () => Worker | undefined;
}

type Bundle = (require: NodeJS.Require, folder: string, launcher: Launcher) => void;

/**
 * @param path A file whose text is one `Bundle` function.
 * @param hash Of that text. V8 itself checks only its length.
 */
export function launch(path: string, hash: string, takeWorker?: Launcher["takeWorker"]): void {
  const cache = new DiskCache();
  // It stands for V8's version, its flags and the processor's features.
  const tag = cachedDataVersionTag();
  const key = `${hash} ${tag}`;
  // An entry is a line that names its jobs, then the code.
  const entry = cache.getBytes("code", key);
  const codeStart = (entry?.indexOf("\n") ?? 0) + 1;
  // Given an encoding, Node reads in small pieces into a buffer that it keeps doubling, which costs time and memory.
  const source = readFileSync(path).toString();
  const script = new Script(source, { filename: path, cachedData: entry?.subarray(codeStart) });
  const jobs = new Set(entry && !script.cachedDataRejected ? entry.toString("utf8", 0, codeStart - 1).split(" ") : []);

  (script.runInThisContext() as Bundle)(createRequire(path), dirname(path), {
    keepCode(job) {
      if (jobs.has(job) || cachedDataVersionTag() !== tag) return;
      const names = Buffer.from(`${[...jobs.add(job)].join(" ")}\n`);
      cache.setBytes("code", key, Buffer.concat([names, script.createCachedData()]));
    },
    import: (url) => import(url),
    takeWorker,
  });
}
