import { extname, resolve } from "node:path";
import { InputError, isCancellation, unavailable } from "../core/errors";
import type { FileComparison, ReferenceId, UncomparedFile } from "../core/results";
import type { Listing } from "../worker/compare-file";
import type { Sources } from "../worker/sources";
import type { Workers } from "../worker/workers";
import { findTargets, sizeOf, type BatchFile, type Input } from "./batch";
import { refuseIfIgnored, settleSetup } from "./setup";

export interface CompareRequest extends Listing {
  /** These two override detection, for every file. */
  readonly language?: string;
  readonly syntax?: string;
  /** Text to use in place of what is on disk, by absolute path. */
  readonly unsaved?: ReadonlyMap<string, string>;
  readonly signal?: AbortSignal;
  /** Called as each file is finished, in no fixed order. */
  readonly onFile?: (file: FileComparison, done: number, total: number) => void;
}

export interface CompareResult {
  /** In the order of the inputs, and by path within a folder, however many workers there are. */
  readonly files: readonly FileComparison[];
  /** Packages and grammars that were left out, each with the cause. */
  readonly warnings: readonly string[];
}

export interface CompareHost {
  readonly sources: Sources;
  readonly workers: Workers;
  reference(): Promise<ReferenceId>;
}

/** A file that cannot be compared becomes a result that says why. What is wrong for every file alike is thrown. */
export async function compareFiles(
  host: CompareHost,
  inputs: readonly Input[],
  request: CompareRequest,
): Promise<CompareResult> {
  const { sources, workers } = host;
  const { language, syntax, all, visible, highlighting, signal } = request;
  if (visible && !sources.options.theme) {
    throw new InputError("no-theme", "Whether a difference is visible depends on the theme. Name one with --theme.");
  }
  const [warnings, targets, reference] = await Promise.all([
    workers.run("prepare", { language, syntax }, { signal }),
    findTargets(sources, inputs, signal).then((found) => {
      workers.warmUp(new Set(found.map((target) => affinityOf(target, target.language ?? language))).size);
      return found;
    }),
    host.reference(),
    sources.options.configFile && sources.configs.configFor("."),
  ]);

  const compare = async (target: BatchFile): Promise<FileComparison> => {
    const { name, path, found } = target;
    if (target.error) throw target.error;
    const settled = await settleSetup(sources, { path, language: target.language ?? language, syntax }, reference);
    refuseIfIgnored(settled);
    const text = target.text ?? request.unsaved?.get(resolve(name)) ?? sources.overlayOf(name);
    const input = { name, text, setup: settled.setup, found, all, visible, highlighting };
    const affinity = affinityOf(target, settled.setup.language);
    return workers.run("compare", input, { subject: name, affinity, bytes: sizeOf(target), signal });
  };

  let done = 0;
  const results = targets.map(async (target) => {
    const file = await compare(target).catch((error: unknown) => {
      if (isCancellation(error, signal)) throw error;
      return uncompared(target, error);
    });
    request.onFile?.(file, ++done, targets.length);
    return file;
  });
  return { files: await Promise.all(results), warnings };
}

function affinityOf({ name }: BatchFile, language: string | undefined): string {
  return language ?? extname(name).toLowerCase();
}

/** To lack a syntax or a grammar is normal for a file in a folder, and a failure for one that was asked for. */
function uncompared({ name, found }: BatchFile, error: unknown): UncomparedFile {
  const { status, code, reason } = unavailable(error);
  const skipped = code === "ignored" || (found === true && (status === "skipped" || code === "no-packages"));
  return { status: skipped ? "skipped" : "error", path: name, code, reason };
}
