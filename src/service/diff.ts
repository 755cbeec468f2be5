import { resolve } from "node:path";
import type { DiffResult } from "../audit/results";
import { InputError } from "../core/errors";
import { isFolder, isWithin } from "../files/paths";
import { copyFolder, copyRevision } from "../files/revision";
import { isPackageFile } from "../packages/file-kinds";
import { mayBeGrammar } from "../textmate/file-kinds";
import type { CorpusLanguage } from "../worker/corpus";
import type { BaseFolder, EditedDefinitions } from "../worker/versions";
import type { Input } from "./batch";
import { defaultCorpus, nothingToRead, planCorpus, readCorpus, samplesOf, type CorpusOptions } from "./corpus";
import type { Service } from "./service";

export interface DiffOptions extends CorpusOptions {
  /** A Git revision of the workspace's repository, or a folder with another version of the workspace. `HEAD` unless given. */
  readonly base?: string;
}

/** A manifest can give a grammar any name, and a source can lie anywhere. */
const MAY_DEFINE = /\.(json|ya?ml|plist|cson|sublime-package)$/i;

/** What the workspace's definitions read otherwise than they did at the base, and whether that is for the better. */
export async function diff(service: Service, inputs: readonly Input[], options: DiffOptions = {}): Promise<DiffResult> {
  const { base: name = "HEAD", signal } = options;
  const { languages } = await planCorpus(service, options);
  if (languages.length === 0 && inputs.length === 0) throw nothingToRead("diff");

  const workspace = await folderUnderChange(service, signal);
  const isWanted = (path: string) =>
    MAY_DEFINE.test(path) || mayBeGrammar(path) || isPackageFile(path) || service.sources.isSource(path);
  const copied = await copyOf(workspace, name, isWanted, signal);
  try {
    const base: BaseFolder = { root: copied.root, copy: copied.copy, name };
    const edited = await service.workers.run("editedDefinitions", base, { signal });
    const affected = affectedAmong(languages, edited);
    const only = inputs.length > 0 ? undefined : affected.map(({ language, syntax }) => ({ language, syntax }));
    const corpus =
      inputs.length > 0
        ? await samplesOf(service, inputs, languages.length > 1 || options.language ? languages : [], options)
        : await defaultCorpus(service, affected, options);
    const { results, leftOut } = await readCorpus(service, corpus, options, (input, placement) =>
      service.workers.run("diffFile", { ...input, base, only }, placement),
    );
    const definitions = [...new Set(results.flatMap((file) => file.definitions))];
    const changes = results.flatMap((file) => file.changes);
    // An injection or an embedded grammar changes samples without being the definition that reads them.
    if (definitions.length + leftOut.length + changes.length === 0) {
      const cause = `No sample is read by a grammar or a syntax in ${copied.root}, so a change to one would not show.`;
      throw new InputError("no-samples", `${cause} Give some files in its language.`);
    }
    const unseen = changes.length === 0 && leftOut.length === 0 ? edited.files : [];
    return {
      base: name,
      definitions,
      files: results.length,
      lines: results.reduce((sum, { lines }) => sum + lines, 0),
      unchecked: results.reduce((sum, { unchecked }) => sum + unchecked, 0),
      changes,
      leftOut,
      notes: [
        ...new Set(results.flatMap(({ notes }) => notes)),
        ...unseen.map((file) => `${file} has changed, but no sample shows how. Name files that use the changed rules.`),
      ],
    };
  } finally {
    await copied.remove();
  }
}

/** Of several workspace folders, the first that has a grammar or a syntax in use. */
async function folderUnderChange(service: Service, signal?: AbortSignal): Promise<string> {
  const folders = service.sources.settings.vscode.search.workspace;
  const { used } = await service.workers.run("describeOwnDefinitions", undefined, { signal });
  return folders.find((folder) => used.some(({ source }) => isWithin(folder, source))) ?? folders[0] ?? resolve(".");
}

/** A repository may define a hundred languages. If no edit is found, all are read: a manifest may have changed. */
function affectedAmong(languages: readonly CorpusLanguage[], edited: EditedDefinitions): readonly CorpusLanguage[] {
  const affected = languages.filter(
    ({ language = "", syntax = "" }) => edited.languages.includes(language) || edited.syntaxes.includes(syntax),
  );
  return affected.length > 0 ? affected : languages;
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
