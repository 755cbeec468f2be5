import { statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../core/errors";
import { thisMachine, type Machine } from "../files/machine";
import { mergeCatalogs, type GrammarCatalog } from "./catalog";
import { foldersIn, installedExtensionsIn, readExtensions } from "./extension-folders";
import { findVsCodeInstall } from "./installs";
import { tmGrammarsCatalog } from "./tm-grammars";
import { readWorkspace, withWorkspaceGrammars } from "./workspace";

export interface GrammarSources {
  /** Extensions' folders, or folders of them; later wins. With any, nothing else is searched. */
  readonly folders?: readonly string[];
  /** Folders whose own grammars win over the installed ones. */
  readonly workspaces?: readonly string[];
}

/** Finds grammars without a running editor. An editor has `catalogFromManifests` and `withWorkspaceGrammars`. */
export async function discoverGrammars(
  { folders = [], workspaces = [] }: GrammarSources,
  machine: Machine = thisMachine(),
): Promise<GrammarCatalog> {
  if (folders.length > 0) return folders.map((folder) => resolve(folder)).reduce(withFolder, mergeCatalogs([]));
  return withWorkspaceGrammars(
    installedCatalog(machine) ?? (await tmGrammarsCatalog()),
    workspaces.map((folder) => resolve(folder)),
  );
}

function installedCatalog(machine: Machine): GrammarCatalog | undefined {
  const install = findVsCodeInstall(machine);
  if (!install) return undefined;
  return mergeCatalogs([
    { origins: [{ kind: "install", path: install.builtInExtensions }] },
    readExtensions(foldersIn(install.builtInExtensions)),
    { origins: [{ kind: "user-extensions", path: install.userExtensions }] },
    readExtensions(installedExtensionsIn(install.userExtensions)),
  ]);
}

function withFolder(base: GrammarCatalog, folder: string): GrammarCatalog {
  const refuse = (cause: string, problems: readonly string[] = []) => {
    const advice = "--grammars takes a VS Code extension's folder, or a folder of them.";
    return new InputError("no-grammars", [`${folder} ${cause}. ${advice}`, ...problems].join("\n"));
  };
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw refuse("is not a folder");

  // A folder of extensions can have a package.json of its own, as VS Code's does.
  const isExtension = readExtensions([folder]).grammars.length > 0;
  let found = isExtension ? mergeCatalogs([]) : readExtensions(installedExtensionsIn(folder), true);
  if (found.grammars.length === 0) found = readWorkspace(folder, base);
  if (found.grammars.length + found.themes.length + found.languages.length === 0) {
    throw refuse("holds no grammars", found.problems);
  }
  return mergeCatalogs([base, found, { origins: [{ kind: "folder", path: folder }] }]);
}
