import { dirname, isAbsolute, relative, resolve } from "node:path";
import { remember } from "../core/cache";
import { InputError, isCancellation, unavailable } from "../core/errors";
import { isFolder, isWithin } from "../files/paths";
import { checkSize } from "../files/text";
import { isSyntaxFile, isTestFile } from "../packages/file-kinds";
import { namesResource } from "../packages/resources";
import type { FileLint, LintedFile } from "../report/lint/results";
import type { LintRun } from "../worker/lint";
import { findTargets, sizeOf, type BatchFile, type Input } from "./batch";
import { adoptOwnPackages } from "./own-packages";
import type { Service } from "./service";

export interface LintOptions {
  /**
   * Adds to the service's workspace the folders that were named, where it does not reach their syntaxes. For a service
   * that is made for one job.
   */
  readonly adoptPackages?: boolean;
  readonly signal?: AbortSignal;
  /** Called as each file is finished, in no fixed order. */
  readonly onFile?: (path: string, done: number, total: number) => void;
}

type Result = FileLint & Partial<Pick<LintRun, "brokenParents">>;

/**
 * Lints syntaxes and syntax tests on the service's workers. A file that cannot be linted becomes a result that says why.
 * A parent whose errors keep one of them from loading is added at the end, unless it is among them.
 * @param inputs Files, folders, `Packages/` paths, or text. Unsaved text that the service holds counts.
 */
export async function lintFiles(
  service: Service,
  inputs: readonly Input[],
  options: LintOptions = {},
): Promise<FileLint[]> {
  const { signal, onFile } = options;
  const targets = await findLintable(service, inputs, signal);
  if (options.adoptPackages) await adoptPackages(service, targets, inputs);

  let done = 0;
  const results = await Promise.all(
    targets.map(async (target) => {
      const result = await lintTarget(service, target, signal);
      onFile?.(target.name, ++done, targets.length);
      return result;
    }),
  );
  const parents = await lintParents(service, results, signal);
  return [...results, ...parents].map(withNoteOnParents);
}

async function findLintable(service: Service, inputs: readonly Input[], signal?: AbortSignal): Promise<BatchFile[]> {
  const all = await findTargets(service.sources, inputs, signal);
  const targets = all.filter(({ found, name }) => !found || isSyntaxFile(name) || isTestFile(name));
  const emptyFolders = foldersAmong(inputs).filter((folder) => !targets.some(({ name }) => holds(folder, name)));
  return [...targets, ...emptyFolders.map((name) => ({ name, error: nothingIn(name) }))];
}

function nothingIn(folder: string): InputError {
  const message = `There are no syntaxes or syntax tests in ${resolve(folder)}. Ignored files do not count.`;
  return new InputError("nothing-to-lint", message);
}

function foldersAmong(inputs: readonly Input[]): string[] {
  return inputs.filter((input) => typeof input === "string").filter((path) => isFolder(path));
}

function holds(folder: string, path: string): boolean {
  return isWithin(resolve(folder), resolve(path));
}

/** Outside any repository, a syntax would otherwise see only the files beside it. */
async function adoptPackages(service: Service, targets: readonly BatchFile[], inputs: readonly Input[]): Promise<void> {
  const syntaxes = targets.filter(({ found, name }) => found && isSyntaxFile(name)).map(({ name }) => resolve(name));
  const outside = syntaxes.length > 0 ? await service.run("filesOutsidePackages", syntaxes) : [];
  const folders = foldersAmong(inputs);
  const added = folders.filter((folder) => outside.some((file) => holds(folder, file))).map((path) => resolve(path));
  const workspace = [...new Set([...(service.options.workspace ?? []), ...added])];
  service.configure({ ...service.options, workspace });
  const tests = targets.flatMap(({ path, text }) => (path === undefined || isSyntaxFile(path) ? [] : { path, text }));
  await adoptOwnPackages(service, tests, folders);
}

async function lintTarget(service: Service, target: BatchFile, signal: AbortSignal | undefined): Promise<Result> {
  const { name, path, error } = target;
  try {
    if (error) throw error;
    const isSaved = target.text === undefined && path !== undefined && !namesResource(path);
    const { text, note } = isSaved
      ? service.readText(path)
      : { text: target.text?.replace(/^\uFEFF/, ""), note: undefined };
    checkSize(Buffer.byteLength(text ?? ""), name);
    // The syntaxes of one folder inherit from and include each other, so one worker should parse them.
    const placement = { subject: name, affinity: dirname(name), bytes: sizeOf({ name, text }), signal };
    const run = await service.run("lintFile", { path, text }, placement);
    return { path: name, status: "checked", ...run, notes: [...(note === undefined ? [] : [note]), ...run.notes] };
  } catch (error) {
    if (isCancellation(error, signal)) throw error;
    return { path: name, ...unavailable(error), status: "error" };
  }
}

function lintParents(service: Service, results: readonly Result[], signal?: AbortSignal): Promise<Result[]> {
  const linted = new Set(results.map((result) => (result.status === "checked" ? result.syntax : undefined)));
  const children = new Map<string, string[]>();
  for (const { path, brokenParents = [] } of results) {
    for (const { source, file } of brokenParents.filter(({ source }) => !linted.has(source))) {
      // Named as its child was, so that an annotation finds it.
      const name = file === undefined ? source : isAbsolute(path) ? file : relative(".", file);
      remember(children, name, () => []).push(path);
    }
  }
  return Promise.all(
    [...children].map(async ([path, extendedBy]): Promise<Result> => {
      const result = await lintTarget(service, { name: path, path }, signal);
      if (result.status === "error") return result;
      return { ...result, extendedBy, problems: result.problems.filter(({ severity }) => severity === "error") };
    }),
  );
}

function withNoteOnParents({ brokenParents = [], ...file }: Result): FileLint {
  if (file.status === "error") return file;
  const notes = brokenParents.map(
    ({ source }) => `${file.path} cannot be loaded until its parent ${source} is mended.`,
  );
  return { ...file, notes: [...file.notes, ...notes] } satisfies LintedFile;
}
