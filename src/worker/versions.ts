// The workspace's definitions in two versions: as they are, and as they were at the base of a `diff`.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { SyntaxReferences } from "../bridge/session/syntax-references";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import type { ReadingNote, ResourcePath } from "../core/reading";
import type { UncomparedFile } from "../core/results";
import { ifReadable } from "../files/file-error";
import { isWithin, pathWithin } from "../files/paths";
import { currentFileOf } from "../textmate/built-file";
import type { GrammarContribution } from "../textmate/catalog";
import { readGrammarText } from "../textmate/grammar-file";
import { findGrammar } from "../textmate/languages";
import { staleSyntaxNotes } from "./choose";
import type { WorkerContext } from "./context";
import type { DocumentSetup } from "./document";
import { LatestValue, type WorkerSettings } from "./settings";

/** The earlier version of everything in `root` lies in `copy`. */
export interface BaseFolder {
  readonly root: string;
  readonly copy: string;
  /** What the user calls it. */
  readonly name: string;
}

interface Versions {
  readonly before: WorkerContext;
  readonly after: WorkerContext;
}

export interface EditedDefinitions {
  /** The grammar and syntax files whose text differs from the base's. */
  readonly files: readonly string[];
  /** Those of the base that are gone, and not just renamed. */
  readonly removed: readonly string[];
  /**
   * The VS Code languages and the syntaxes that are defined by those files or use them. The users of those users are
   * left out: through Markdown, nearly every language would reach every other.
   */
  readonly languages: readonly string[];
  readonly syntaxes: readonly ResourcePath[];
  /** The languages that the edited injections go into. If no grammar is edited, those of all the workspace's injections. */
  readonly hosts: readonly string[];
  /** Built files that lack the latest edit of their source, which therefore cannot be judged. */
  readonly unbuilt: readonly UncomparedFile[];
}

const NO_DEFINITION = ["no-grammar", "no-syntax", "unknown-syntax"];

const versionsByContext = new WeakMap<
  WorkerContext,
  LatestValue<readonly [WorkerSettings, BaseFolder], Promise<Versions>>
>();

export function versionsOf(context: WorkerContext, base: BaseFolder): Promise<Versions> {
  const latest = remember(versionsByContext, context, () => new LatestValue(([, each]) => loadVersions(context, each)));
  return latest.get([context.settings, base]);
}

export async function editedDefinitions(context: WorkerContext, base: BaseFolder): Promise<EditedDefinitions> {
  const versions = await versionsOf(context, base);
  const [grammars, syntaxes] = [await editedGrammars(versions, base), await editedSyntaxes(versions)];
  const files = [...new Set([...grammars.files, ...syntaxes.files])];
  const removed = [...grammars.removed, ...syntaxes.removed]
    .map((path) => path.replace(base.copy, () => base.root))
    .filter((path) => !files.includes(path));
  return {
    ...grammars,
    ...syntaxes,
    files,
    removed: [...new Set(removed)],
    unbuilt: [...grammars.unbuilt, ...syntaxes.unbuilt],
  };
}

async function editedGrammars(versions: Versions, { root, copy }: BaseFolder) {
  const grammarsIn = async (version: WorkerContext, folder: string) => {
    const { overlays } = version.settings.vscode;
    const read = (grammar: GrammarContribution) => {
      const { path: file, note } = ifReadable(() => currentFileOf(grammar, overlays)) ?? { path: grammar.path };
      // Where both versions have been given their source, the built file may be current in only one of them.
      const written = grammar.sourcePath !== undefined && overlays.has(grammar.sourcePath) ? grammar.sourcePath : file;
      return { ...grammar, file, written, note, text: ifReadable(() => readGrammarText(written, overlays)) ?? "" };
    };
    return (await version.vscode()).catalog.grammars.filter(({ path }) => isWithin(folder, path)).map(read);
  };
  const [before, after] = [await grammarsIn(versions.before, copy), await grammarsIn(versions.after, root)];
  const edited = after.filter(({ text }) => !before.some((old) => isSameText(old.text, text)));
  const removed = before.filter((old) => !after.some(({ scopeName }) => scopeName === old.scopeName));
  const changed = new Set([...edited, ...removed]);
  const reached = new Set(changed);
  for (const used of reached) {
    if (used.language !== undefined && !changed.has(used)) continue;
    const { scopeName, injectTo = [] } = used;
    // An injection's selector may match inside any language that embeds its target.
    for (const grammar of after) if (injectTo.length > 0 || grammar.text.includes(scopeName)) reached.add(grammar);
  }
  const { catalog } = await versions.after.vscode();
  const targets = [...(changed.size > 0 ? changed : after)].flatMap(({ injectTo = [] }) => injectTo);
  return {
    files: edited.map(({ written }) => written),
    removed: removed.map(({ written }) => written),
    languages: [...reached].flatMap(({ language }) => language ?? []),
    hosts: [...new Set(targets.flatMap((scope) => findGrammar(catalog, scope)?.language ?? []))],
    // A source that is read in place of its built file has a note too, but nothing is lost.
    unbuilt: after.flatMap(({ path, file, note }) => (note && file === path ? asUnbuilt(path, note) : [])),
  };
}

function asUnbuilt(path: string, { code, message }: ReadingNote): UncomparedFile {
  return { path, status: "error", code, reason: message };
}

async function editedSyntaxes(versions: Versions) {
  const syntaxesIn = async (version: WorkerContext) => {
    const { packages } = await version.sublime();
    const textOf = (resource: ResourcePath) => ifReadable(() => packages.read(resource)) ?? "";
    return { packages, texts: new Map(packages.syntaxes.map(({ resource }) => [resource, textOf(resource)])) };
  };
  const [before, after] = [await syntaxesIn(versions.before), await syntaxesIn(versions.after)];
  const all = new Map([...before.texts, ...after.texts]);
  const edited = [...all.keys()].filter((each) => !isSameText(before.texts.get(each), after.texts.get(each)));
  const hidden = new Set(after.packages.syntaxes.flatMap(({ resource, hidden }) => (hidden ? resource : [])));
  const { overlays } = versions.after.settings.sublime;
  const files = after.packages.syntaxes
    .filter(({ resource }) => !after.packages.isLastResort(resource))
    .flatMap(({ resource }) => after.packages.copiesOf(resource).slice(0, 1));
  const editedScopes = new Set(
    after.packages.syntaxes.flatMap(({ resource, scope }) => (edited.includes(resource) ? scope : [])),
  );
  const removed = before.packages.syntaxes.filter(
    ({ resource, scope }) => !after.texts.has(resource) && !editedScopes.has(scope),
  );
  return {
    removed: removed.flatMap(({ resource }) => before.packages.pathOf(resource) ?? []),
    unbuilt: files.flatMap(({ path, origin }) =>
      staleSyntaxNotes({ source: path, origin }, overlays).map((note) => asUnbuilt(path, note)),
    ),
    files: edited.flatMap((resource) => after.packages.pathOf(resource) ?? []),
    syntaxes: [...edited, ...new SyntaxReferences(all).usersOf(edited, (user) => hidden.has(user)).keys()],
  };
}

/** Git may convert line endings as it checks a file out. */
function isSameText(one: string | undefined, other: string | undefined): boolean {
  return one === other || one?.replaceAll("\r\n", "\n") === other?.replaceAll("\r\n", "\n");
}

/** An error at the base says so, and does not name the temporary folder. */
export async function atBase<T>({ root, copy, name }: BaseFolder, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (NO_DEFINITION.includes(error.code)) {
      const cause = `At ${name} this language has no definition to compare with: it is new, or its file is not in Git.`;
      throw new InputError("bad-base", `${cause} Audit a new language instead.`, { cause: error });
    }
    const message = error.message.replaceAll(copy, root);
    const advice =
      error.code === "file-not-found" ? " For a file that Git lacks, give --base a folder with an earlier build." : "";
    throw new InputError("bad-base", `At ${name}: ${message}${advice}`, { cause: error });
  }
}

async function loadVersions(context: WorkerContext, base: BaseFolder): Promise<Versions> {
  const { sublime, vscode } = context.settings;
  const moved = (paths: readonly string[]) => paths.map((path) => pathAt(base, path));
  const overlays = { before: new Map<string, string>(), after: new Map(vscode.overlays) };
  for (const grammar of (await context.vscode()).catalog.grammars) {
    const { path, sourcePath } = grammar;
    if (sourcePath === undefined || !isWithin(base.root, sourcePath)) continue;
    const textsOf = (file: string) =>
      [pathAt(base, file), file].map((each) => ifReadable(() => readGrammarText(each, vscode.overlays)));
    const [[builtBefore, builtAfter], [sourceBefore, sourceAfter]] = [textsOf(path), textsOf(sourcePath)];
    // Both versions are read from their source or both from their built file, so that an old build is not taken for a change.
    const isUnbuilt = builtBefore === undefined || (sourceBefore !== sourceAfter && builtBefore === builtAfter);
    const readsSource = isUnbuilt || ifReadable(() => currentFileOf(grammar, vscode.overlays).path) === sourcePath;
    if (!readsSource || sourceBefore === undefined || sourceAfter === undefined) continue;
    overlays.before.set(pathAt(base, sourcePath), sourceBefore);
    overlays.after.set(sourcePath, sourceAfter);
  }
  const before = context.withSettings({
    ...context.settings,
    sublime: {
      search: {
        ...sublime.search,
        folders: moved(sublime.search.folders),
        workspace: moved(sublime.search.workspace),
        namedFiles: moved(sublime.search.namedFiles),
        packages: sublime.search.packages.map((each) => ({ ...each, path: pathAt(base, each.path) })),
      },
      overlays: new Map(),
    },
    vscode: {
      ...vscode,
      search: { ...vscode.search, folders: moved(vscode.search.folders), workspace: moved(vscode.search.workspace) },
      overlays: overlays.before,
    },
  });
  const isSame = overlays.after.size === vscode.overlays.size;
  return {
    before,
    after: isSame
      ? context
      : context.withSettings({ ...context.settings, vscode: { ...vscode, overlays: overlays.after } }),
  };
}

/** Where the earlier version of a file or folder lies. What is outside the repository has only one. */
function pathAt({ root, copy }: BaseFolder, path: string): string {
  const steps = pathWithin(root, path);
  return steps === undefined ? path : join(copy, steps);
}

export function setupAt(base: BaseFolder, setup: DocumentSetup): DocumentSetup {
  const syntaxAt = (syntax: string) => (existsSync(syntax) ? pathAt(base, resolve(syntax)) : syntax);
  const syntaxes = Object.entries(setup.syntaxes ?? {}).map(
    ([language, syntax]) => [language, syntaxAt(syntax)] as const,
  );
  return { ...setup, syntax: setup.syntax && syntaxAt(setup.syntax), syntaxes: Object.fromEntries(syntaxes) };
}
