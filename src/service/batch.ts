// What compare, test and lint share: finding the files, running each, and deciding which may be skipped.
import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { isSublimeProject, parseSublimeProject } from "../config/sublime-project";
import { InputError, isCancellation, unavailable, type Unavailable } from "../core/errors";
import { isFolder } from "../files/paths";
import { walk, type WalkOptions } from "../files/walk";
import type { Sources } from "../worker/sources";

const ITEMS_PER_TURN = 100;

export interface InlineText {
  readonly text: string;
  /** Picks the language and the configuration, and names the result. It need not exist. */
  readonly path?: string;
  readonly language?: string;
  /** What the result calls text that has no path. */
  readonly name?: string;
}

/** A file, a folder, a `.sublime-project`, or text. */
export type Input = string | InlineText;

export interface BatchItem {
  /** It was found in a folder, not named. */
  readonly found?: boolean;
  /** It is reported in place of a result. */
  readonly error?: InputError;
}

export interface BatchFile extends BatchItem, Partial<InlineText> {
  /** What the result calls it: a path as the user would write it, or the name of a text. */
  readonly name: string;
}

interface FileSearch {
  /** With these, the configuration's `ignore` applies, and a `.sublime-project` stands for its folders. */
  readonly sources?: Sources;
  /** For a job other than comparing, which is all that `ignore` is about. */
  readonly keepIgnored?: boolean;
  /** Picks those of a folder's files that the job is for. All of them, unless given. */
  readonly select?: (files: readonly string[], folder: string) => Promise<readonly string[]>;
  /** The error for a folder that has none of those. */
  readonly whenEmpty?: (folder: string) => InputError;
  readonly signal?: AbortSignal;
}

interface Batch<Item, Result> {
  readonly run: (item: Item) => Promise<Result>;
  /** The result of an item that could not be run. */
  readonly notRun: (item: Item, why: Unavailable) => Result;
  /** The error codes which mean that the job does not apply to a file. */
  readonly inapplicable?: readonly string[];
  /** Called as each item is finished, in no fixed order. */
  readonly onDone?: (result: Result, done: number, total: number, item: Item) => void;
  readonly signal?: AbortSignal;
}

/** Starts all items at once, for the workers to share out. The results are in the items' order. */
export function runBatch<Item extends BatchItem, Result>(
  items: readonly Item[],
  { run, notRun, inapplicable = [], onDone, signal }: Batch<Item, Result>,
): Promise<Result[]> {
  let done = 0;
  return Promise.all(
    items.map(async (item) => {
      const result = await (item.error ? Promise.reject(item.error) : run(item)).catch((error: unknown) => {
        if (isCancellation(error, signal)) throw error;
        const { code, reason } = unavailable(error);
        return notRun(item, { status: maySkip(item, code, inapplicable) ? "skipped" : "error", code, reason });
      });
      onDone?.(result, ++done, items.length, item);
      return result;
    }),
  );
}

/** For a job that uses no configuration: one that was named and cannot be read is still a mistake in the request. */
export async function checkNamedConfig({ sources }: { readonly sources: Sources }): Promise<void> {
  if (sources.options.configFile) await sources.configs.configFor(".");
}

/** That a job does not apply is normal for a file in a folder, and an error for one that was named. */
export function maySkip({ found }: BatchItem, code: string, inapplicable: readonly string[]): boolean {
  return code === "ignored" || (found === true && inapplicable.includes(code));
}

/** The files that the inputs stand for, each once, in the order given and then by path. */
export async function findFiles(inputs: readonly Input[], search: FileSearch): Promise<BatchFile[]> {
  const files = new Map<string | BatchFile, BatchFile>();
  for (const input of inputs) {
    for (const file of await expand(input, search)) {
      const key = file.path === undefined || file.text !== undefined ? file : resolve(file.path);
      if (!files.has(key) || !file.found) files.set(key, file);
    }
  }
  return [...files.values()];
}

/** Yields to the event loop now and then: looking into thousands of files in one turn would stall an editor. */
export async function* inTurns<Item>(items: readonly Item[], signal?: AbortSignal): AsyncGenerator<Item> {
  for (const [index, item] of items.entries()) {
    if (index % ITEMS_PER_TURN === 0) await setImmediate(undefined, { signal });
    yield item;
  }
}

export function batchFileOf(input: Input): BatchFile {
  return typeof input === "string"
    ? { name: input, path: input }
    : { ...input, name: input.path ?? input.name ?? "<text>" };
}

/** How much work a file is. Whoever reads it reports one that cannot be examined. */
export function sizeOf({ text, name }: BatchFile): number {
  try {
    return text?.length ?? statSync(name).size;
  } catch {
    return 0;
  }
}

async function expand(input: Input, search: FileSearch): Promise<BatchFile[]> {
  const { sources, whenEmpty } = search;
  if (typeof input !== "string") return [batchFileOf(input)];
  if (isFolder(input)) {
    const files = await filesIn(input, search);
    return files.length === 0 && whenEmpty ? [{ name: input, error: whenEmpty(resolve(input)) }] : files;
  }
  if (!sources || !isSublimeProject(input)) return [batchFileOf(input)];
  try {
    const folders = parseSublimeProject(sources.readText(input).text, input).map(({ path, ...options }) =>
      filesIn(join(dirname(input), relative(dirname(input), path)), search, options),
    );
    return (await Promise.all(folders)).flat();
  } catch (error) {
    if (error instanceof InputError) return [{ name: input, error }];
    throw error;
  }
}

async function filesIn(folder: string, search: FileSearch, options?: WalkOptions): Promise<BatchFile[]> {
  const { sources, keepIgnored, select, signal } = search;
  const { files, failures } = await walk(folder, { ...options, signal });
  const wanted = (await select?.(files, folder)) ?? files;
  const found: BatchFile[] = [];
  for (const { path, error } of [...failures, ...wanted.map((path) => ({ path, error: undefined }))]) {
    // A broken configuration is reported when the file's turn comes.
    const config = keepIgnored ? undefined : await sources?.configs.configFor(dirname(path)).catch(() => undefined);
    if (config?.ignores(path, error !== undefined)) continue;
    found.push({ name: join(folder, relative(folder, path)), path, found: true, error });
  }
  return found;
}
