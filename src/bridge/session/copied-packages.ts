import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";
import { isSyntaxFile } from "../../packages/file-kinds";
import type { PackageSet } from "../../packages/package-set";

/** What real Sublime is to use beside, or in place of, the packages that it ships with. */
export interface CopiedPackages {
  /** The text of each syntax and preferences file. A package is given whole, and replaces the shipped one. */
  readonly files: ReadonlyMap<ResourcePath, string>;
  /** Whether to hide the shipped packages altogether. */
  readonly exclusive: boolean;
  /** What the linter finds wrong with a syntax, and where. Sublime never says why it rejects one. */
  readonly faultIn?: (syntax: ResourcePath) => Promise<string | undefined>;
}

/** The arguments of the tool `update_resources`. */
export interface ResourceUpdate {
  readonly write: Record<ResourcePath, string>;
  readonly delete: ResourcePath[];
}

export function packageOf(resource: ResourcePath): string {
  return resource.split("/")[1] ?? "";
}

export function packageNames(resources: Iterable<ResourcePath>): Set<string> {
  return new Set(Array.from(resources, packageOf));
}

/** Undefined when nothing differs. */
export function updateBetween(old: CopiedPackages, next: CopiedPackages): ResourceUpdate | undefined {
  if (old.files === next.files) return undefined;
  const written = [...next.files].filter(([resource, text]) => old.files.get(resource) !== text);
  const deleted = [...old.files.keys()].filter((resource) => !next.files.has(resource));
  return written.length + deleted.length === 0 ? undefined : { write: Object.fromEntries(written), delete: deleted };
}

/** Real Sublime has default packages of its own, made for its build. */
const DEFAULT_ORIGINS: readonly unknown[] = ["shipped", "downloaded", "bundled"];

const known = new WeakMap<PackageSet, CopiedPackages>();

/** Every package that the user has added to or changed, whole. Never a package's plugins or settings. */
export function packagesToCopy(packages: PackageSet): CopiedPackages {
  let copied = known.get(packages);
  if (copied) return copied;
  const resources = definitionsIn(packages);
  const own = resources.filter((resource) => !DEFAULT_ORIGINS.includes(packages.originOf(resource)));
  const names = new Set(own.map(packageOf));
  const files = readAll(
    packages,
    resources.filter((resource) => names.has(packageOf(resource))),
  );
  // `--packages` stands in place of the default packages, here as it does for the embedded engine.
  const exclusive = packages.sources.sources.some(({ kind, origin }) => kind === "folder" && origin === "given");
  known.set(packages, (copied = { files, exclusive, faultIn: (syntax) => faultIn(packages, syntax) }));
  return copied;
}

/** Exactly what the embedded engine reads, so that a difference between the two is one of engines. */
export function allPackagesToCopy(packages: PackageSet): CopiedPackages {
  return {
    files: readAll(packages, definitionsIn(packages)),
    exclusive: true,
    faultIn: (syntax) => faultIn(packages, syntax),
  };
}

async function faultIn(packages: PackageSet, syntax: string): Promise<string | undefined> {
  return (await import("./syntax-fault")).firstFault(packages, syntax);
}

function definitionsIn(packages: PackageSet): string[] {
  return packages.findResources("*").filter((resource) => isSyntaxFile(resource) || /\.tmPreferences$/i.test(resource));
}

function readAll(packages: PackageSet, resources: readonly string[]): Map<string, string> {
  const files = new Map<string, string>();
  for (const resource of resources) {
    try {
      const text = packages.read(resource);
      if (text !== undefined) files.set(resource, text);
    } catch (error) {
      // One unreadable file must not keep the rest from Sublime, which says so if a document needs that syntax.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return files;
}
