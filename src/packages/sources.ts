import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../core/errors";
import { fileError, ifReadable } from "../files/file-error";
import { thisMachine, type Machine } from "../files/machine";
import { isWithin } from "../files/paths";
import { readTextFile } from "../files/text";
import { listSetting } from "./catalog";
import { communitySources, type PackageSpec } from "./community";
import { bundledPackagesPath, downloadedPackagesPath } from "./default-packages";
import { isArchive, stemOf } from "./file-kinds";
import { listFiles } from "./folder";
import { findSublimeInstall, type SublimeInstall } from "./installs";
import type { PackageOrigin, PackagesFolder, PackageSource, PackageSources, SinglePackage } from "./package-source";
import { workspacePackages } from "./workspace";

export interface GivenPackage {
  /** Inferred when absent. */
  readonly name?: string | undefined;
  /** A folder or a `.sublime-package` archive. */
  readonly path: string;
}

export interface SourceRequest {
  /** Folders of packages. */
  readonly folders?: readonly string[] | undefined;
  readonly packages?: readonly GivenPackage[] | undefined;
  /** Syntax tests that are not named as such. Their headers may give one of `packages` its name. */
  readonly tests?: readonly string[];
  /** Whether to use what is installed in place of `folders`. By default, when there are none. */
  readonly discover?: boolean;
  /** The community packages that the configuration pins. */
  readonly pins?: readonly PackageSpec[] | undefined;
  /** From `workspacePackages`. */
  readonly workspace?: readonly SinglePackage[] | undefined;
}

/**
 * In rising priority: the default packages, community ones, the given folders or else the user's own, the workspace,
 * and the packages given one by one.
 * Throws `InputError` for a given path that does not exist. Finding no default packages is not yet an error, because
 * the workspace may hold all that is needed.
 */
export function findPackageSources(request: SourceRequest): PackageSources {
  const { folders = [], packages = [], tests = [], workspace = [], discover = folders.length === 0 } = request;
  const base: PackageSources = discover ? installedSources() : { sources: folders.map(givenFolder) };
  // `folders` stand in for what Sublime has, so community packages count beside them too, but never override them.
  const community = request.discover === false ? [] : communitySources(request.pins ?? []);
  const defaults = discover && !base.searchedInVain ? 1 : 0;
  const installed = base.sources.toSpliced(defaults, 0, ...community);
  return { ...base, sources: [...installed, ...workspace, ...packages.flatMap((each) => givenPackage(each, tests))] };
}

/** The default packages, then the user's installed and loose ones. */
export function installedSources(
  machine: Machine = thisMachine(),
  { shipped, data, searched }: SublimeInstall = findSublimeInstall(machine),
): PackageSources {
  const ignored = data === undefined ? [] : ignoredPackages(data);
  const existing = (origin: PackageOrigin, path: string | undefined): PackagesFolder[] =>
    path !== undefined && existsSync(path) ? [{ kind: "folder", origin, path, ignored }] : [];

  const downloaded = downloadedPackagesPath(machine);
  const [defaults] = [
    ...existing("shipped", shipped),
    ...existing("downloaded", downloaded),
    ...existing("bundled", bundledPackagesPath()),
  ];
  const own = [
    ...existing("installed", data && join(data, "Installed Packages")),
    ...existing("user", data && join(data, "Packages")),
  ];
  return defaults ? { sources: [defaults, ...own] } : { sources: own, searchedInVain: [...searched, downloaded] };
}

/** The error for a job that needs the default packages, if they were looked for and not found. */
export function missingDefaults({ searchedInVain }: PackageSources, need?: string): InputError | undefined {
  if (!searchedInVain) return undefined;
  const lines = [
    `${need === undefined ? "" : `${need} `}Sublime Text's default packages were not found. Searched:`,
    ...searchedInVain.map((place) => `  ${place}`),
    "Run `scopediff packages install` to download them, or name a folder of packages with --packages.",
  ];
  return new InputError("no-packages", lines.join("\n"));
}

function ignoredPackages(data: string): string[] {
  const path = join(data, "Packages", "User", "Preferences.sublime-settings");
  return ifReadable(() => listSetting(readTextFile(path).text, "ignored_packages")) ?? [];
}

function givenFolder(given: string): PackageSource {
  const path = resolve(given);
  if (isGivenArchive(given)) return { kind: "package", origin: "given", path, name: stemOf(path) };
  return { kind: "folder", origin: "given", path };
}

function givenPackage({ name, path: given }: GivenPackage, tests: readonly string[]): SinglePackage[] {
  const path = resolve(given);
  if (name !== undefined && !/^[^/\\]+$/.test(name)) {
    throw new InputError(
      "bad-package",
      `"${name}" cannot be a package's name. Use the NAME in its Packages/NAME/ paths.`,
    );
  }
  if (isGivenArchive(given) || name !== undefined) {
    return [{ kind: "package", origin: "given", path, name: name ?? stemOf(path) }];
  }
  const files = listFiles(path).map((file) => join(path, file));
  const found = workspacePackages(
    path,
    files,
    tests.filter((test) => isWithin(path, test)),
  );
  if (found.length === 0) {
    throw new InputError("bad-package", `${given} holds no Sublime syntaxes or preferences. Name a package's folder.`);
  }
  // Listed again when it is opened, which finds new files and reports what cannot be read.
  return found.map((single) => ({ ...single, origin: "given", files: found.length > 1 ? single.files : undefined }));
}

/** Throws unless the path is an archive or a folder. */
function isGivenArchive(path: string): boolean {
  try {
    if (statSync(path).isDirectory()) return false;
  } catch (error) {
    throw fileError(error, "read", path);
  }
  if (isArchive(path)) return true;
  throw new InputError("bad-package", `${path} is neither a folder nor a .sublime-package archive. Name its folder.`);
}
