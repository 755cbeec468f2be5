import { existsSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import type { Side } from "../core/finding";
import { isFolder, isWithin } from "../files/paths";
import { checkSize } from "../files/text";
import { foldersBetween, LEFT_OUT } from "../files/workspace";
import type { FileLint, LintedFile } from "../lint/results";
import { isSyntaxFile } from "../packages/file-kinds";
import { namesResource } from "../packages/resources";
import { SNAPSHOT_SUFFIX } from "../syntax-test/snapshot";
import { formatOf, isCson, isDataFile, isGrammarFileName, mayBeGrammar } from "../textmate/file-kinds";
import { holdsGrammar } from "../textmate/loose-grammar";
import { isForAtom } from "../textmate/test-tool";
import { TEST_FOLDER } from "../textmate/workspace";
import type { LintRun } from "../worker/lint";
import {
  batchFileOf,
  checkNamedConfig,
  findFiles,
  inTurns,
  runBatch,
  sizeOf,
  type BatchFile,
  type Input,
} from "./batch";
import { hasGrammarTestHeader, hasSnapshot, isSublimeTest } from "./find-tests";
import { adoptOwnPackages } from "./own-packages";
import type { Service } from "./service";

export interface LintOptions {
  /**
   * Adds to the service's workspace the folders that were named, where it does not reach their syntaxes. For a service
   * that is made for one job.
   */
  readonly adoptPackages?: boolean;
  /** The editor that a `.tmLanguage` file is meant for. By default, its place in the workspace decides. */
  readonly side?: Side;
  readonly signal?: AbortSignal;
  /** Called as each file is finished, in no fixed order. */
  readonly onFile?: (path: string, done: number, total: number) => void;
}

type Result = FileLint & Partial<Pick<LintRun, "brokenParents">>;

/**
 * Lints syntaxes, grammars and syntax tests on the service's workers. A file that cannot be linted becomes a result
 * that says why. A parent whose errors keep one of them from loading is added at the end, unless it is among them.
 * @param inputs Files, folders, `Packages/` paths, or text. Unsaved text that the service holds counts.
 */
export async function lintFiles(
  service: Service,
  inputs: readonly Input[],
  options: LintOptions = {},
): Promise<FileLint[]> {
  const { signal } = options;
  await checkNamedConfig(service);
  const files = await findLintable(service, inputs, signal);
  if (options.adoptPackages) await adoptPackages(service, files, inputs);

  const results = await lintAll(service, files, options);
  const parents = await lintParents(service, results, signal);
  return [...results, ...parents].map(withNoteOnParents);
}

async function findLintable(service: Service, inputs: readonly Input[], signal?: AbortSignal): Promise<BatchFile[]> {
  const select = async (files: readonly string[], folder: string) => {
    // A manifest may name a built file that Git ignores, or that is not there yet.
    const own = await service.workers.run("ownGrammarFiles", undefined, { signal });
    const selected = new Set(own.filter((path) => holds(folder, path)));
    // Beside a repository's own grammars, these are other people's, or are broken on purpose.
    const hasOwn = selected.size > 0;
    const isFixture = (path: string) =>
      hasOwn && foldersBetween(resolve(folder), path).some((name) => LEFT_OUT.test(name) || TEST_FOLDER.test(name));
    for await (const path of inTurns(files, signal)) {
      if (isSyntaxFile(path) || (isGrammarFileName(path) && !isFixture(path))) selected.add(path);
      else if (isLintableTest(path)) selected.add(path);
    }
    // A collection of grammars may name them just by their languages. Only the content tells, which is slow to read.
    for await (const path of inTurns(selected.size === 0 ? files.filter(isDataFile) : [], signal))
      if (holdsGrammar(path)) selected.add(path);
    if (selected.size === 0) return files.filter((path) => isCson(path) && mayBeGrammar(path));
    return [...files.filter((path) => selected.delete(path)), ...selected];
  };
  return findFiles(inputs, { sources: service.sources, keepIgnored: true, select, whenEmpty, signal });
}

function isLintableTest(path: string): boolean {
  return (hasGrammarTestHeader(path) ? !isForAtom(path) : isSublimeTest(path)) && !isSnapshotOrSample(path);
}

/** These have no assertions to lint, even if they are named like Sublime's tests. */
function isSnapshotOrSample(path: string): boolean {
  return path.endsWith(SNAPSHOT_SUFFIX) || (hasSnapshot(path) && !hasGrammarTestHeader(path));
}

function whenEmpty(folder: string): InputError {
  const message = `There are no syntaxes, grammars or syntax tests in ${folder}. Files that Git ignores do not count.`;
  return new InputError("nothing-to-lint", message);
}

function foldersAmong(inputs: readonly Input[]): string[] {
  return inputs.filter((input) => typeof input === "string").filter((path) => isFolder(path));
}

function holds(folder: string, path: string): boolean {
  return isWithin(resolve(folder), resolve(path));
}

/** Outside any repository, a syntax would otherwise see only the files beside it. */
async function adoptPackages(service: Service, files: readonly BatchFile[], inputs: readonly Input[]): Promise<void> {
  const syntaxes = files.filter(({ found, name }) => found && isSyntaxFile(name)).map(({ name }) => resolve(name));
  const outside = syntaxes.length > 0 ? await service.workers.run("filesOutsidePackages", syntaxes) : [];
  const folders = foldersAmong(inputs);
  const added = folders.filter((folder) => outside.some((file) => holds(folder, file))).map((path) => resolve(path));
  const workspace = [...new Set([...(service.sources.options.workspace ?? []), ...added])];
  service.sources.configure({ ...service.sources.options, workspace });
  const tests = files.flatMap(({ path, text }) => (path === undefined || isSyntaxFile(path) ? [] : { path, text }));
  await adoptOwnPackages(service, tests, folders);
}

function lintAll(
  service: Service,
  files: readonly BatchFile[],
  { side, signal, onFile }: LintOptions,
): Promise<Result[]> {
  const lintedToo = files.flatMap(({ path }) => (path !== undefined && formatOf(path) === "yaml" ? resolve(path) : []));
  return runBatch<BatchFile, Result>(files, {
    async run({ name, path, found, text: given }) {
      if (path !== undefined && isSnapshotOrSample(path)) {
        const notes = ["A snapshot and its sample have nothing to lint. `scopediff test` runs them."];
        return { path: name, status: "checked", problems: [], excerpts: {}, notes };
      }
      if (isCson(name)) throw new InputError("invalid-grammar", "VS Code cannot read CSON. Convert it to JSON.");
      if (found && path !== undefined && !existsSync(path)) {
        throw new InputError("file-not-found", "This grammar does not exist. If it is a built file, run the build.");
      }
      const isSaved = given === undefined && path !== undefined && !namesResource(path);
      const { text, note } = isSaved
        ? service.sources.readText(path)
        : { text: given?.replace(/^\uFEFF/, ""), note: undefined };
      checkSize(Buffer.byteLength(text ?? ""), name);
      // The syntaxes of one folder inherit from and include each other, so one worker should parse them.
      const placement = { subject: name, affinity: dirname(name), bytes: sizeOf({ name, text }), signal };
      const run = await service.workers.run("lintFile", { path, text, lintedToo, side }, placement);
      return { path: name, status: "checked", ...run, notes: [...(note === undefined ? [] : [note]), ...run.notes] };
    },
    notRun: ({ name }, why) => ({ path: name, ...why, status: "error" }),
    onDone: ({ path }, done, total) => onFile?.(path, done, total),
    signal,
  });
}

async function lintParents(service: Service, results: readonly Result[], signal?: AbortSignal): Promise<Result[]> {
  const linted = new Set(results.map((result) => (result.status === "checked" ? result.syntax : undefined)));
  const children = new Map<string, string[]>();
  for (const { path, brokenParents = [] } of results) {
    for (const { source, file } of brokenParents.filter(({ source }) => !linted.has(source))) {
      // Named as its child was, so that an annotation finds it.
      const name = file === undefined ? source : isAbsolute(path) ? file : relative(".", file);
      remember(children, name, () => []).push(path);
    }
  }
  const parents = [...children.keys()].map(batchFileOf);
  return (await lintAll(service, parents, { signal })).map((result) => {
    if (result.status === "error") return result;
    const problems = result.problems.filter(({ severity }) => severity === "error");
    return { ...result, extendedBy: children.get(result.path), problems };
  });
}

function withNoteOnParents({ brokenParents = [], ...file }: Result): FileLint {
  if (file.status === "error") return file;
  const notes = brokenParents.map(({ source }) => `${file.path} cannot be loaded until its parent ${source} is fixed.`);
  return { ...file, notes: [...file.notes, ...notes] } satisfies LintedFile;
}
