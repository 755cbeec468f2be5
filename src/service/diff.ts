import { dirname, resolve } from "node:path";
import { sortBy } from "../audit/rank";
import type { DiffResult } from "../audit/results";
import { InputError } from "../core/errors";
import type { UncomparedFile } from "../core/results";
import { foldersUpFrom, isFolder, isWithin } from "../files/paths";
import { copyFolder, copyRevision, type RevisionCopy } from "../files/revision";
import { isPackageFile } from "../packages/file-kinds";
import { mayBeGrammar } from "../textmate/file-kinds";
import type { CorpusLanguage } from "../worker/corpus";
import type { FileDiff, LanguagePair } from "../worker/diff";
import type { BaseFolder, EditedDefinitions } from "../worker/versions";
import { findFiles, inTurns, sizeOf, type Input } from "./batch";
import {
  defaultCorpus,
  joinCorpus,
  nothingToRead,
  planCorpus,
  readCorpus,
  samplesOf,
  type CorpusFile,
  type CorpusOptions,
} from "./corpus";
import { hasSnapshot, isSublimeTest } from "./find-tests";
import type { Service } from "./service";

export interface DiffOptions extends CorpusOptions {
  /** A Git revision of the workspace's repository, or a folder with another version of the workspace. `HEAD` unless given. */
  readonly base?: string;
}

/** A manifest can give a grammar any name, and a source can lie anywhere. */
const MAY_DEFINE = /\.(json|ya?ml|plist|cson|sublime-package)$/i;

/** Of the workspace's own files, about 10,000 lines are read unasked: it may hold a whole program in its language. */
const MAX_OWN_SAMPLE_BYTES = 400_000;

/** What the workspace's definitions read otherwise than they did at the base, and whether that is for the better. */
export async function diff(service: Service, inputs: readonly Input[], options: DiffOptions = {}): Promise<DiffResult> {
  const { base: name = "HEAD", signal } = options;
  const { languages, ownSides } = await planCorpus(service, options);
  if (languages.length + ownSides.length + inputs.length === 0) throw await nothingToRead(service, "diff");

  const workspace = await folderUnderChange(service, signal);
  const isWanted = (path: string) =>
    MAY_DEFINE.test(path) || mayBeGrammar(path) || isPackageFile(path) || service.sources.isSource(path);
  const earlier = await copyOf(workspace, name, isWanted, signal);
  try {
    const base: BaseFolder = { root: earlier.root, copy: earlier.copy, name };
    const edited = await service.workers.run("editedDefinitions", base, { signal });
    const read = (corpus: readonly CorpusFile[], only?: readonly LanguagePair[]) =>
      readCorpus(service, corpus, options, (input, placement) =>
        service.workers.run("diffFile", { ...input, base, only }, placement),
      );
    if (inputs.length > 0) {
      const hosts = await hostLanguages(service, languages, edited, options);
      const wanted = languages.length > 1 || options.language ? [...languages, ...hosts] : [];
      return resultOf(await read(await samplesOf(service, inputs, wanted, options)), base, edited);
    }

    const affected = await affectedLanguages(service, languages, edited, options);
    const only = affected.map(({ language, syntax }) => ({ language, syntax }));
    const samples = await ownSamples(service, { workspace, earlier, edited }, only, options);
    // A fix often comes with a sample that shows it.
    const corpus = joinCorpus(await defaultCorpus(service, affected, options), samples.changed);
    const first = await read(corpus, only);
    const isUnseen = edited.files.length > 0 && first.results.every(({ changes }) => changes.length === 0);
    const more = await read(isUnseen ? joinCorpus(corpus, samples.unchanged).slice(corpus.length) : [], only);
    const all = { results: [...first.results, ...more.results], leftOut: [...first.leftOut, ...more.leftOut] };
    return resultOf(all, base, edited);
  } finally {
    await earlier.remove();
  }
}

function resultOf(
  { results, leftOut: unread }: { results: readonly FileDiff[]; leftOut: readonly UncomparedFile[] },
  { root, name }: BaseFolder,
  edited: EditedDefinitions,
): DiffResult {
  const definitions = [...new Set(results.flatMap((file) => file.definitions))];
  const changes = results.flatMap((file) => file.changes);
  const leftOut = [...unread, ...edited.unbuilt];
  const notes = new Set(results.flatMap((file) => file.notes));
  for (const { reason } of edited.unbuilt) notes.delete(reason);
  for (const file of edited.removed) notes.add(`${file} has been removed since ${name}. Name any files that it read.`);

  if (changes.length + leftOut.length === 0) {
    // An injection changes samples without being the definition that reads them.
    const isHostRead = results.some(({ language }) => language !== undefined && edited.hosts.includes(language));
    if (definitions.length === 0 && !isHostRead) {
      const cause = `No sample is read by a grammar or a syntax in ${root}, so a change to one would not show.`;
      throw new InputError("no-samples", `${cause} Give some files in its language.`);
    }
    for (const file of edited.files) {
      notes.add(`${file} has changed, but no sample shows how. Name files that use the changed rules.`);
    }
    if (edited.files.length + edited.removed.length === 0) {
      const advice = "If a script builds yours, run it first. For committed work, give an earlier --base.";
      notes.add(`No grammar or syntax differs from that of ${name}. ${advice}`);
    }
  }
  const sum = (key: "lines" | "unchecked") => results.reduce((total, file) => total + file[key], 0);
  const size = { files: results.length, lines: sum("lines"), unchecked: sum("unchecked") };
  return { base: name, definitions, ...size, changes, leftOut, notes: [...notes] };
}

/** The workspace's files in these languages, by whether they have changed since the base. */
async function ownSamples(
  service: Service,
  { workspace, earlier, edited }: { workspace: string; earlier: RevisionCopy; edited: EditedDefinitions },
  languages: readonly LanguagePair[],
  { mayRead = () => true, signal }: DiffOptions,
): Promise<Record<"changed" | "unchanged", CorpusFile[]>> {
  const found = await findFiles([workspace], { sources: service.sources, signal });
  // Sublime's tests are in the corpus already, or are for another syntax that shares the extension.
  const isSample = (path: string) => mayRead(path) && (!isSublimeTest(path) || hasSnapshot(path));
  const paths = found.flatMap(({ path, error }) => (path !== undefined && !error && isSample(path) ? path : []));
  const samples = { changed: new Array<CorpusFile>(), unchanged: new Array<CorpusFile>() };
  const room = { changed: MAX_OWN_SAMPLE_BYTES, unchanged: MAX_OWN_SAMPLE_BYTES };
  const files = await service.workers.run("filesInLanguages", { paths, languages }, { signal });
  // In a repository of many projects, the grammar's own samples lie near it.
  const nearestFirst = sortBy(files, ({ path }) => [distanceTo(edited.files, path)]);
  for await (const file of inTurns(nearestFirst, signal)) {
    const sample = { ...file, name: file.path, found: true };
    const size = sizeOf(sample);
    if (size > MAX_OWN_SAMPLE_BYTES) continue;
    const kind = earlier.hasChanged(file.path) ? "changed" : "unchanged";
    if (size > room[kind]) continue;
    room[kind] -= size;
    samples[kind].push(sample);
  }
  return samples;
}

/** How many folders up from the nearest of the files one has to go to reach the path. */
function distanceTo(files: readonly string[], path: string): number {
  const steps = files.map((file) => foldersUpFrom(dirname(file)).findIndex((folder) => isWithin(folder, path)));
  return steps.length === 0 ? 0 : Math.min(...steps);
}

/** Of several workspace folders, the first that has a grammar or a syntax in use. */
async function folderUnderChange(service: Service, signal?: AbortSignal): Promise<string> {
  const folders = service.sources.settings.vscode.search.workspace;
  const { used } = await service.workers.run("describeOwnDefinitions", undefined, { signal });
  return folders.find((folder) => used.some(({ source }) => isWithin(folder, source))) ?? folders[0] ?? resolve(".");
}

/** A repository may define a hundred languages. If no edit is found, all are read: a manifest may have changed. */
async function affectedLanguages(
  service: Service,
  own: readonly CorpusLanguage[],
  edited: EditedDefinitions,
  options: DiffOptions,
): Promise<readonly CorpusLanguage[]> {
  if (options.language !== undefined || options.syntax !== undefined) return own;
  const affected = own.filter(
    ({ language = "", syntax = "" }) => edited.languages.includes(language) || edited.syntaxes.includes(syntax),
  );
  affected.push(...(await hostLanguages(service, own, edited, options)));
  return affected.length > 0 ? affected : own;
}

/** The other languages that the edited injections go into. */
async function hostLanguages(
  service: Service,
  own: readonly CorpusLanguage[],
  { files, hosts }: EditedDefinitions,
  options: DiffOptions,
): Promise<CorpusLanguage[]> {
  if (options.language !== undefined || (files.length === 0 && own.length > 0)) return [];
  const others = hosts.filter((language) => !own.some((each) => each.language === language));
  const plans = await Promise.all(others.map((language) => planCorpus(service, { ...options, language })));
  return plans.flatMap(({ languages }) => languages);
}

/** A branch may share its name with a folder of the repository, such as `test`, so a revision is looked for first. */
async function copyOf(workspace: string, base: string, isWanted: (path: string) => boolean, signal?: AbortSignal) {
  try {
    return await copyRevision(workspace, base, isWanted, signal);
  } catch (error) {
    if (!(error instanceof InputError) || !isFolder(base)) throw error;
    return copyFolder(workspace, base, isWanted);
  }
}
