import { parse } from "jsonc-parser";
import { join, resolve } from "node:path";
import type { ContentCache } from "../core/cache";
import { InputError } from "../core/errors";
import { isDictionary } from "../core/plist";
import { ifReadable } from "../files/file-error";
import { thisMachine, type Machine } from "../files/machine";
import { isFolder, isRegularFile, isWithin } from "../files/paths";
import { readTextFile } from "../files/text";
import { searchWorkspace, type WorkspaceListing } from "../files/workspace";
import {
  catalogFromManifests,
  mergeCatalogs,
  type ExtensionManifest,
  type FileAssociation,
  type GrammarCatalog,
} from "./catalog";
import { foldersIn, installedExtensionsIn, readExtensions, readExtensionsCached } from "./extension-folders";
import { findVsCodeInstall } from "./installs";
import { contributeLoose, readLooseGrammar } from "./loose-grammar";
import { tmGrammarsCatalog } from "./tm-grammars";
import { concernsGrammars, grammarsAmong, withListing, withWorkspaceGrammars } from "./workspace";

export interface GrammarSources {
  /**
   * Extensions' folders or folders of them, which replace the installed grammars, and grammar files, which win over
   * all others. Later wins.
   */
  readonly folders?: readonly string[];
  /** Their own grammars win over the installed ones, and those of the first over the rest. */
  readonly workspaces?: readonly WorkspaceListing[];
  /** Unless the user named the workspace, given folders replace its grammars too. */
  readonly workspaceIsNamed?: boolean;
  /** The running editor's extensions, in place of an install. */
  readonly editorExtensions?: readonly ExtensionManifest[];
  /** Puts the tm-grammars package beneath `editorExtensions`. */
  readonly fallbackGrammars?: boolean;
  readonly cache?: ContentCache;
}

/** In rising priority: the given folders or else what is installed, the workspace, and the given files. */
export async function discoverGrammars(sources: GrammarSources, machine = thisMachine()): Promise<GrammarCatalog> {
  const given = (sources.folders ?? []).map((path) => resolve(path));
  const files = given.filter(isRegularFile);
  const folders = given.filter((path) => !files.includes(path));
  // What the user has named is loaded as named, and not a second time as part of the workspace.
  const isOwn = (path: string) => !folders.some((folder) => isWithin(folder, path));
  const workspaces = (sources.workspaces ?? []).map((listing) => ({
    ...listing,
    files: listing.files.filter(isOwn),
    passedOver: listing.passedOver.filter(({ path }) => isOwn(path)),
  }));
  const usesWorkspace = folders.length === 0 || sources.workspaceIsNamed;

  // A program that has bundled the library may have no installed grammars, and need only its own.
  const orOwnAlone = (error: unknown) => {
    const nothing = mergeCatalogs([]);
    const hasOwn = files.length > 0 || withWorkspaceGrammars(nothing, workspaces).grammars.length > 0;
    if (error instanceof InputError && hasOwn) return nothing;
    throw error;
  };

  let catalog = folders.length > 0 ? mergeCatalogs([]) : await installedCatalog(sources, machine).catch(orOwnAlone);
  for (const folder of folders) catalog = await withFolder(catalog, folder, sources.cache);
  catalog = usesWorkspace ? withWorkspaceGrammars(catalog, workspaces) : passOverWorkspace(catalog, workspaces);
  return mergeCatalogs([files.reduce(withFile, catalog), { associations: associationsIn(workspaces) }]);
}

async function installedCatalog(sources: GrammarSources, machine: Machine): Promise<GrammarCatalog> {
  if (sources.editorExtensions) {
    const beneath = sources.fallbackGrammars ? await tmGrammarsCatalog() : {};
    return mergeCatalogs([beneath, catalogFromManifests(sources.editorExtensions)]);
  }
  const install = findVsCodeInstall(machine);
  if (!install) return tmGrammarsCatalog();
  return mergeCatalogs([
    { origins: [{ kind: "install", path: install.builtInExtensions }] },
    readExtensionsCached(foldersIn(install.builtInExtensions), "install", sources.cache),
    { origins: [{ kind: "user-extensions", path: install.userExtensions }] },
    readExtensionsCached(installedExtensionsIn(install.userExtensions), "install", sources.cache),
  ]);
}

function refuse(path: string, cause: string, problems: readonly string[] = []): InputError {
  const advice = "--grammars takes a VS Code extension's folder, a folder of them, or a grammar file.";
  return new InputError("no-grammars", [`${path} ${cause}. ${advice}`, ...problems].join("\n"));
}

async function withFolder(base: GrammarCatalog, folder: string, cache?: ContentCache): Promise<GrammarCatalog> {
  if (!isFolder(folder)) throw refuse(folder, "is not a folder or a file");
  // A folder of extensions can have a package.json of its own, as VS Code's does.
  const isExtension = readExtensions([folder], "given").grammars.length > 0;
  const extensions = readExtensionsCached(isExtension ? [] : installedExtensionsIn(folder), "given", cache);
  const catalog =
    extensions.grammars.length > 0
      ? mergeCatalogs([base, extensions])
      : withListing(base, await searchWorkspace(folder, concernsGrammars), "given");

  const sizeOf = ({ grammars, themes, languages }: GrammarCatalog) =>
    grammars.length + themes.length + languages.length;
  if (sizeOf(catalog) === sizeOf(base)) throw refuse(folder, "holds no grammars", catalog.problems);
  return mergeCatalogs([catalog, { origins: [{ kind: "folder", path: folder }] }]);
}

function withFile(base: GrammarCatalog, path: string): GrammarCatalog {
  const problems: string[] = [];
  const grammar = readLooseGrammar(path, problems);
  if (!grammar) throw refuse(path, "is not a grammar", problems);
  return mergeCatalogs([base, contributeLoose(grammar, base, "given"), { origins: [{ kind: "file", path }] }]);
}

function passOverWorkspace(base: GrammarCatalog, workspaces: readonly WorkspaceListing[]): GrammarCatalog {
  const reason = "--grammars replaces the workspace's grammars, unless --workspace is given too";
  const files = workspaces.flatMap((listing) => listing.files.map((path) => ({ path, reason })));
  return mergeCatalogs([base, { passedOver: grammarsAmong(files, base) }]);
}

/** What the folders' `.vscode/settings.json` files say of languages. The first folder wins. */
function associationsIn(workspaces: readonly WorkspaceListing[]): FileAssociation[] {
  return workspaces.toReversed().flatMap(({ folder }) => {
    const path = join(folder, ".vscode", "settings.json");
    const settings: unknown = parse(ifReadable(() => readTextFile(path).text) ?? "", [], { allowTrailingComma: true });
    const written = isDictionary(settings) ? settings["files.associations"] : undefined;
    const entries = Object.entries(isDictionary(written) ? written : {});
    return entries.flatMap(([glob, id]) => (typeof id === "string" ? { glob, id, path } : []));
  });
}
