import { extname, resolve } from "node:path";
import { InputError } from "../core/errors";
import type { Side } from "../core/finding";
import type { FileComparison, ScopesResult, UncomparedFile } from "../core/results";
import type { Listing } from "../worker/compare";
import type { ScopesPlace } from "../worker/scopes";
import { batchFileOf, checkNamedConfig, findFiles, runBatch, sizeOf, type BatchFile, type Input } from "./batch";
import type { Service } from "./service";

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

export interface ScopesOptions extends ScopesPlace {
  /** `both` unless given. */
  readonly side?: Side | "both";
  readonly language?: string;
  readonly syntax?: string;
  /** The text of a `.sublime-syntax` that is in no file. */
  readonly inlineSyntax?: string;
  readonly signal?: AbortSignal;
}

export interface CompareResult {
  /** In the order of the inputs, and by path within a folder, however many workers there are. */
  readonly files: readonly FileComparison[];
  /** Packages and grammars that were left out, each with the cause. */
  readonly warnings: readonly string[];
}

const INAPPLICABLE = ["no-syntax", "no-grammar", "no-packages"];

/** A file that cannot be compared becomes a result that says why. What is wrong for every file alike is thrown. */
export async function compareFiles(
  service: Service,
  inputs: readonly Input[],
  request: CompareRequest = {},
): Promise<CompareResult> {
  const { sources, workers } = service;
  const { language, syntax, all, visible, highlighting, signal } = request;
  if (visible && !sources.options.theme) {
    throw new InputError("no-theme", "Whether a difference is visible depends on the theme. Name one with --theme.");
  }
  const [warnings, batch, reference] = await Promise.all([
    workers.run("prepare", { language, syntax }, { signal }),
    findFiles(inputs, { sources, signal }).then((found) => {
      workers.warmUp(new Set(found.map((file) => affinityOf(file, file.language ?? language))).size);
      return found;
    }),
    service.reference(),
    checkNamedConfig(service),
  ]);

  const files = await runBatch<BatchFile, FileComparison>(batch, {
    async run(file) {
      const { name, path, found } = file;
      const setup = await service.setupFor({ path, language: file.language ?? language, syntax }, reference);
      await service.refuseIfIgnored(path);
      const text = file.text ?? request.unsaved?.get(resolve(name)) ?? sources.overlayOf(name);
      const placement = { subject: name, affinity: affinityOf(file, setup.language), bytes: sizeOf(file), signal };
      return workers.run("compare", { name, text, setup, found, all, visible, highlighting }, placement);
    },
    notRun: ({ name }, why) => ({ path: name, ...why }),
    inapplicable: INAPPLICABLE,
    onDone: (file, done, total) => request.onFile?.(file, done, total),
    signal,
  });
  warnings.push(...(await service.configWarnings(batch.map(({ path }) => path))));
  return { files: await failIfOwnLanguageSkipped(service, files, signal), warnings };
}

/**
 * In a folder, a file that one editor has no definition for is only skipped. But if that befalls every file in one of
 * the workspace's own languages, the run has not done its job, whatever else it compared. Those files are then errors.
 */
async function failIfOwnLanguageSkipped(
  { workers }: Service,
  files: readonly FileComparison[],
  signal?: AbortSignal,
): Promise<readonly FileComparison[]> {
  const lacksDefinition = (file: FileComparison): file is UncomparedFile =>
    file.status === "skipped" && file.code !== "ignored";
  if (!files.some(lacksDefinition)) return files;
  const paths = files.map(({ path }) => resolve(path));
  const languages = await workers.run("ownLanguagesOf", paths, { signal });
  const compared = new Set(languages.filter((_, index) => files[index]?.status === "compared"));
  return files.map((file, index) => {
    const isUnchecked = languages[index] !== undefined && !compared.has(languages[index]);
    if (!isUnchecked || !lacksDefinition(file)) return file;
    return { ...file, status: "error", reason: `${file.reason} To leave it out, use "ignore" in the configuration.` };
  });
}

/** The tokens of a file or of text. Rejects with an `InputError` if a side that was asked for cannot read it. */
export async function readScopes(service: Service, input: Input, options: ScopesOptions = {}): Promise<ScopesResult> {
  const { sources, workers } = service;
  workers.warmUp();
  const { side = "both", line, column, syntax, inlineSyntax, signal } = options;
  const { name, path, text = sources.overlayOf(name), language = options.language } = batchFileOf(input);
  const setup = { ...(await service.setupFor({ path, language, syntax })), inlineSyntax };
  return workers.run("scopes", { name, text, setup, side, line, column }, { subject: name, signal });
}

function affinityOf({ name }: BatchFile, language: string | undefined): string {
  return language ?? extname(name).toLowerCase();
}
