import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { isSublimeProject, parseSublimeProject } from "../config/sublime-project";
import { InputError } from "../core/errors";
import { isFolder } from "../files/paths";
import { walk, type WalkOptions } from "../files/walk";
import type { Sources } from "../worker/sources";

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

export interface BatchFile extends Partial<InlineText> {
  readonly name: string;
  /** It was found in a folder, not named. */
  readonly found?: boolean;
  /** It is reported in place of a result. */
  readonly error?: InputError;
}

export function targetOf(input: Input): BatchFile {
  return typeof input === "string"
    ? { name: input, path: input }
    : { ...input, name: input.path ?? input.name ?? "<text>" };
}

/** The documents that the inputs stand for, each once, in the order given and then by path. */
export async function findTargets(
  sources: Sources,
  inputs: readonly Input[],
  signal?: AbortSignal,
): Promise<BatchFile[]> {
  const targets = new Map<string | BatchFile, BatchFile>();
  for (const input of inputs) {
    for (const target of await expand(sources, input, signal)) {
      const key = target.path === undefined || target.text !== undefined ? target : resolve(target.path);
      if (!targets.has(key) || !target.found) targets.set(key, target);
    }
  }
  return [...targets.values()];
}

/** How much work a document is. Whoever reads it reports a file that cannot be examined. */
export function sizeOf({ text, name }: BatchFile): number {
  try {
    return text?.length ?? statSync(name).size;
  } catch {
    return 0;
  }
}

async function expand(sources: Sources, input: Input, signal: AbortSignal | undefined): Promise<BatchFile[]> {
  if (typeof input !== "string") return [targetOf(input)];
  if (isFolder(input)) return filesIn(sources, input, { signal });
  if (!isSublimeProject(input)) return [targetOf(input)];
  try {
    const folders = parseSublimeProject(sources.readText(input).text, input).map(({ path, ...options }) =>
      filesIn(sources, join(dirname(input), relative(dirname(input), path)), { ...options, signal }),
    );
    return (await Promise.all(folders)).flat();
  } catch (error) {
    if (error instanceof InputError) return [{ name: input, error }];
    throw error;
  }
}

async function filesIn(sources: Sources, folder: string, options: WalkOptions): Promise<BatchFile[]> {
  const { files, failures } = await walk(folder, options);
  const asGiven = (path: string) => join(folder, relative(folder, path));
  const targets: BatchFile[] = [];
  for (const { path, error } of [...failures, ...files.map((path) => ({ path, error: undefined }))]) {
    // A broken configuration is reported when the file's turn comes.
    const config = await sources.configs.configFor(dirname(path)).catch(() => undefined);
    if (!config?.ignores(path, error !== undefined)) targets.push({ name: asGiven(path), path, found: true, error });
  }
  return targets;
}
