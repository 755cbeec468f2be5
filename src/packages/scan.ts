import { basename, sep } from "node:path";
import type { ResourcePath } from "../core/reading";
import type { SourceProblem } from "../files/workspace";
import { Archive, type ArchiveEntry } from "./archive";
import { isArchive, isSyntaxFile, stemOf } from "./file-kinds";
import { attempt, listFiles, readFolder } from "./folder";
import type { PackagesFolder, PackageSource, SinglePackage } from "./package-source";

export interface FoundPackage {
  readonly name: string;
  /** Its folder or archive. */
  readonly path: string;
  readonly isArchive: boolean;
  readonly source: PackageSource;
  readonly resources: readonly StoredResource[];
}

export interface StoredResource {
  readonly resource: ResourcePath;
  readonly owner: FoundPackage;
  /** The file on disk: the resource itself, or the archive that holds it. */
  readonly path: string;
  readonly packed?: { readonly archive: Archive; readonly entry: ArchiveEntry };
}

export interface Scan {
  /** In load order. */
  readonly packages: readonly FoundPackage[];
  readonly problems: readonly SourceProblem[];
}

/** Lists what the sources hold, after the packages of `earlier`. It reads directories, and no file's content. */
export function scanSources(sources: readonly PackageSource[], earlier?: Scan): Scan {
  const problems = [...(earlier?.problems ?? [])];
  let packages = [...(earlier?.packages ?? [])];
  for (const source of sources) {
    for (const single of source.kind === "folder" ? packagesIn(source, problems) : [source]) {
      const found = attempt(single.path, problems, () => scanPackage(single, source, problems));
      if (!found) continue;
      // An archive replaces an earlier archive as a whole. Everything else overrides file by file.
      if (found.isArchive) packages = packages.filter((other) => !(other.isArchive && other.name === found.name));
      packages.push(found);
    }
  }
  return { packages, problems };
}

function packagesIn({ path, origin, ignored = [] }: PackagesFolder, problems: SourceProblem[]): SinglePackage[] {
  const entries = readFolder(path, problems);
  const single = (name: string, at: string): SinglePackage => ({ kind: "package", origin, name, path: at });
  const packages = [
    ...entries.filter((entry) => !entry.isFolder && isArchive(entry.name)).map((e) => single(stemOf(e.name), e.path)),
    ...entries.filter((entry) => entry.isFolder).map((entry) => single(entry.name, entry.path)),
  ];
  // A package's own folder is easily given in place of the folder above it.
  const files = entries.filter((entry) => !entry.isFolder).map((entry) => entry.name);
  if (files.some(isSyntaxFile)) packages.push({ ...single(basename(path), path), files });
  return packages.filter(({ name }) => !ignored.includes(name)).sort((a, b) => comparePackages(a.name, b.name));
}

function scanPackage(single: SinglePackage, source: PackageSource, problems: SourceProblem[]): FoundPackage {
  const { name, path } = single;
  const resources: StoredResource[] = [];
  const owner = { name, path, source, resources, isArchive: isArchive(path) && !single.files };
  if (owner.isArchive) {
    const archive = Archive.fromFile(path);
    for (const entry of archive.entries) {
      if (/(^|\/)\./.test(entry.name)) continue;
      resources.push({ resource: `Packages/${name}/${entry.name}`, owner, path, packed: { archive, entry } });
    }
    const [climbing] = archive.climbingNames;
    if (climbing !== undefined) {
      const message = `${path} has entries whose paths lead out of it, such as ${JSON.stringify(climbing)}. They were left out.`;
      problems.push({ path, message });
    }
  } else {
    const folder = path.endsWith(sep) ? path : path + sep;
    for (const file of single.files ?? listFiles(path, problems)) {
      resources.push({ resource: `Packages/${name}/${file}`, owner, path: folder + file.replaceAll("/", sep) });
    }
  }
  resources.sort((a, b) => compareNames(a.resource, b.resource));
  return owner;
}

/** Sublime loads `Default` first, `User` last and the rest alphabetically. */
function comparePackages(a: string, b: string): number {
  const rank = (name: string) => (name === "Default" ? 0 : name === "User" ? 2 : 1);
  return rank(a) - rank(b) || compareNames(a, b);
}

/** Not `localeCompare`: the order must be the same on every machine. */
function compareNames(a: string, b: string): number {
  const [first, second] = [a.toLowerCase(), b.toLowerCase()];
  return first < second ? -1 : first > second ? 1 : 0;
}
