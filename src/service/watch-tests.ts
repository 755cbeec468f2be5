import { once } from "node:events";
import { dirname, resolve } from "node:path";
import { isCancellation } from "../core/errors";
import { FolderWatcher } from "../files/folder-watcher";
import { isFolder } from "../files/paths";
import { isSyntaxFile } from "../packages/file-kinds";
import type { TestFileReport, TestReport } from "../syntax-test/report";
import { SNAPSHOT_SUFFIX } from "../syntax-test/snapshot";
import { selectTests } from "./find-tests";
import type { Service } from "./service";
import { runTests, type TestOptions } from "./tests";

export interface WatchOptions extends TestOptions {
  /** Ends the watch. */
  readonly signal: AbortSignal;
  /** Gets every test's latest result after each round. */
  readonly onReport: (report: TestReport) => void;
}

/**
 * Runs the tests, and again whenever they may have changed: a test that was saved alone, and all of them after a change
 * to a syntax, a grammar or preferences. A change during a round starts it afresh. Rejects once `signal` is aborted.
 */
export async function watchTests(service: Service, paths: readonly string[], options: WatchOptions): Promise<never> {
  const { signal, onReport } = options;
  const changed = new Set<string>();
  let round = new AbortController();
  const restart = () => round.abort();
  const watcher = new FolderWatcher(rootsOf(service, paths, options), (files) => {
    for (const file of files) changed.add(file);
    // An editor's swap files and a build's output must not keep a long round from ever ending.
    if (idle || files.some((file) => service.sources.isSource(file))) restart();
  });
  const results = new Map<string, TestFileReport>();
  let sources = new Set<string>();
  let idle = false;
  signal.addEventListener("abort", restart);

  try {
    while (true) {
      signal.throwIfAborted();
      round = new AbortController();
      idle = false;
      const touched = new Set(changed);
      changed.clear();

      // Moving a folder in or out reports the folder alone, so the sources are compared as well.
      const before = sources;
      sources = new Set((await watcher.refresh(signal)).filter((file) => service.sources.isSource(file)));
      const moved =
        before.size > 0 ? [...before, ...sources].filter((file) => before.has(file) !== sources.has(file)) : [];
      const edited = [...touched, ...moved].filter((file) => service.sources.isSource(file));
      if (edited.length > 0) results.clear();
      service.sources.filesChanged(edited);

      const { tests } = await selectTests(paths, options);
      const present = new Set(tests.map(({ path }) => path));
      const removed = [...results.keys()].filter((path) => !present.has(path));
      for (const path of [...removed, ...present]) {
        const isTouched = [path, path + SNAPSHOT_SUFFIX].some((file) => touched.has(resolve(file)));
        if (!present.has(path) || isTouched) results.delete(path);
      }
      const due = tests.filter(({ path }) => !results.has(path));
      try {
        const { files } = await runTests(service, due, { ...options, signal: round.signal });
        for (const file of files) results.set(file.path, file);
        if (due.length + removed.length > 0) {
          onReport({ version: 1, files: tests.flatMap(({ path }) => results.get(path) ?? []) });
        }
      } catch (error) {
        if (!isCancellation(error, round.signal)) throw error;
      }
      idle = true;
      if (changed.size === 0) await aborted(round.signal);
    }
  } finally {
    signal.removeEventListener("abort", restart);
    watcher.close();
  }
}

function rootsOf({ sources: { options } }: Service, paths: readonly string[], { syntax }: TestOptions): string[] {
  const { workspace = [], packageFolders = [], packages = [], grammarFolders = [] } = options;
  const named = [
    ...(paths.length > 0 ? paths : ["."]),
    ...workspace,
    ...packageFolders,
    ...packages.map(({ path }) => path),
    ...grammarFolders,
    ...(syntax !== undefined && isSyntaxFile(syntax) ? [syntax] : []),
  ];
  return named.map((path) => (isFolder(path) ? path : dirname(path)));
}

function aborted(signal: AbortSignal): Promise<unknown> {
  return signal.aborted ? Promise.resolve() : once(signal, "abort");
}
