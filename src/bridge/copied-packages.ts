import type { ResourcePath } from "../core/reading";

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
