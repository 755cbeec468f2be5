import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";
import { isSyntaxFile } from "../../packages/file-kinds";
import type { PackageSet } from "../../packages/package-set";
import { SyntaxChecks, type FindFaults } from "./syntax-checks";

/** What real Sublime is to use beside, or in place of, the packages that it ships with. */
export interface CopiedPackages {
  /** The text of each syntax and preferences file. A package is given whole, and replaces the shipped one. */
  readonly files: ReadonlyMap<ResourcePath, string>;
  /** Whether to hide the shipped packages altogether. */
  readonly exclusive: boolean;
  /** Absent for syntaxes that are to be sent whatever the linter thinks, such as the probes. */
  readonly checks?: SyntaxChecks;
  /** `files`, and those of the default packages that Sublime has by itself. */
  readonly allFiles?: () => ReadonlyMap<ResourcePath, string>;
}

/** The arguments of the tool `update_resources`. */
export interface ResourceUpdate {
  readonly write: Record<ResourcePath, string>;
  readonly delete: ResourcePath[];
}

function packageOf(resource: ResourcePath): string {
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

const known = new WeakMap<PackageSet, CopiedPackages>();

/** Every package that the user has added to or changed, whole. Never a package's plugins or settings. */
export function packagesToCopy(packages: PackageSet, findFaults: FindFaults): CopiedPackages {
  let copied = known.get(packages);
  if (copied) return copied;
  const resources = definitionsIn(packages);
  // Real Sublime has default packages of its own, made for its build.
  const own = resources.filter((resource) => !packages.isDefault(resource));
  const names = new Set(own.map(packageOf));
  const files = readAll(
    packages,
    resources.filter((resource) => names.has(packageOf(resource))),
  );
  // `--packages` stands in place of the default packages, here as it does for the embedded engine.
  const exclusive = packages.sources.sources.some(({ kind, origin }) => kind === "folder" && origin === "given");
  known.set(packages, (copied = withChecks(packages, { files, exclusive }, findFaults)));
  return copied;
}

/** Exactly what the embedded engine reads, so that a difference between the two is one of engines. */
export function allPackagesToCopy(packages: PackageSet, findFaults: FindFaults): CopiedPackages {
  return withChecks(packages, { files: readAll(packages, definitionsIn(packages)), exclusive: true }, findFaults);
}

/** What would keep Sublime from loading a syntax, or else hang it, with its place. Sublime never says which. */
export async function faultIn(packages: CopiedPackages, syntax: ResourcePath): Promise<string | undefined> {
  const faults = await packages.checks?.faultsIn(syntax);
  return faults?.error ?? faults?.hang;
}

function withChecks(packages: PackageSet, copied: CopiedPackages, findFaults: FindFaults): CopiedPackages {
  // With `--packages`, the default packages are given too.
  const origins: readonly unknown[] = ["workspace", "overlay", ...(copied.exclusive ? [] : ["given"])];
  const authored = new Map([...copied.files].filter(([resource]) => origins.includes(packages.originOf(resource))));
  const allFiles = () => readAll(packages, definitionsIn(packages));
  return { ...copied, checks: new SyntaxChecks(authored, findFaults), allFiles };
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
