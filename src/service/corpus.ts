// The texts that `audit` and `diff` read: the syntax tests of the languages in question, and any files that were named.
import { resolve } from "node:path";
import { InputError } from "../core/errors";
import type { UncomparedFile } from "../core/results";
import type { CorpusInput } from "../worker/audit";
import type { CorpusLanguage, CorpusPlan } from "../worker/corpus";
import { findFiles, runBatch, sizeOf, type BatchFile, type Input } from "./batch";
import type { RunOptions } from "../worker/workers";
import type { Service } from "./service";

export interface CorpusOptions {
  /** Without either, the languages that the workspace defines. */
  readonly language?: string;
  readonly syntax?: string;
  /** Whether a file in a folder may be read. A link can lead anywhere. */
  readonly mayRead?: (path: string) => boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (text: string, fraction: number) => void;
}

export interface CorpusFile extends BatchFile {
  readonly syntax?: string;
  readonly languages?: readonly string[];
}

const INAPPLICABLE = ["other-language", "no-grammar", "no-syntax"];

export async function planCorpus(service: Service, { language, syntax, signal }: CorpusOptions): Promise<CorpusPlan> {
  await service.workers.run("prepare", { language, syntax }, { signal });
  return service.workers.run("planCorpus", await service.setupFor({ language, syntax }, "embedded"), { signal });
}

export function testsOf(languages: readonly CorpusLanguage[]): CorpusFile[] {
  return languages.flatMap(({ tests, language, syntax }) => tests.map((test) => ({ ...test, language, syntax })));
}

/** A file that is named is taken as it is. Of a folder's files, only those in the given languages count, if there are any. */
export async function samplesOf(
  service: Service,
  inputs: readonly Input[],
  planned: readonly CorpusLanguage[],
  { language, syntax, mayRead, signal }: CorpusOptions,
): Promise<CorpusFile[]> {
  const ids = planned.flatMap((each) => each.language ?? []);
  const languages = ids.length > 0 && ids.length === planned.length ? ids : undefined;
  const select = mayRead && ((paths: readonly string[]) => Promise.resolve(paths.filter(mayRead)));
  const files = await findFiles(inputs, { sources: service.sources, select, signal });
  return files.map((file) => (file.found ? { ...file, languages, syntax } : { language, syntax, ...file }));
}

/** The corpus, and then the samples that it would not read. */
export function joinCorpus(corpus: readonly CorpusFile[], samples: readonly CorpusFile[]): CorpusFile[] {
  const known = new Map(corpus.map((file) => [resolve(file.name), file]));
  const isRead = ({ name, language }: CorpusFile) => {
    const twin = known.get(resolve(name));
    return twin !== undefined && (language === undefined || (twin.languages?.includes(language) ?? true));
  };
  return [...corpus, ...samples.filter((sample) => !isRead(sample))];
}

/** Sublime's tests, and for a language that has none, the workspace's own files in it. */
export async function defaultCorpus(
  service: Service,
  languages: readonly CorpusLanguage[],
  options: CorpusOptions,
): Promise<CorpusFile[]> {
  const [workspace = resolve(".")] = service.sources.settings.vscode.search.workspace;
  const untested = languages.filter(({ tests }) => tests.length === 0);
  const samples = await samplesOf(service, untested.length > 0 ? [workspace] : [], untested, options);
  return joinCorpus(testsOf(languages), samples);
}

export async function nothingToRead({ workers }: Service, job: string): Promise<InputError> {
  const advice =
    (await workers.run("whyNoLanguage", undefined)) ??
    `Run ${job} in a grammar's or a syntax's repository, or give it --language or some samples.`;
  return new InputError("no-language", `The workspace defines no language. ${advice}`);
}

/** Runs an operation on every file. Files in a folder that are of another language are dropped without a word. */
export async function readCorpus<Result>(
  service: Service,
  files: readonly CorpusFile[],
  { signal, onProgress }: CorpusOptions,
  run: (input: CorpusInput, placement: RunOptions) => Promise<Result>,
): Promise<{ results: Result[]; leftOut: UncomparedFile[] }> {
  const outcomes = await runBatch<CorpusFile, { result: Result } | UncomparedFile>(files, {
    async run(file) {
      const { name, path, language, syntax, languages, text = service.sources.overlayOf(name) } = file;
      const setup = await service.setupFor({ path, language, syntax }, "embedded");
      const placement = { subject: name, affinity: language, bytes: sizeOf(file), signal };
      return { result: await run({ name, text, setup, languages }, placement) };
    },
    notRun: ({ name }, why) => ({ path: name, ...why }),
    inapplicable: INAPPLICABLE,
    onDone: (_, done, total) => onProgress?.(`Read ${done} of ${total} files`, done / total),
    signal,
  });
  return {
    results: outcomes.flatMap((outcome) => ("result" in outcome ? [outcome.result] : [])),
    leftOut: outcomes.flatMap((outcome) => ("result" in outcome || outcome.status === "skipped" ? [] : [outcome])),
  };
}
