import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { ResourcePath } from "../core/reading";
import { pathWithin, realPath } from "../files/paths";
import { decodeText, readTextFile, type DecodedText, type Overlays } from "../files/text";
import type { FoundPackage, StoredResource } from "./scan";

export function isResourcePath(text: string): boolean {
  return text.startsWith("Packages/");
}

export function readStored({ resource, path, packed }: StoredResource): DecodedText {
  return packed ? decodeText(packed.archive.read(packed.entry), resource) : readTextFile(path);
}

/** The files of all packages under the names that Sublime gives them, after overrides and overlays. */
export class Resources {
  /** In load order. */
  readonly stored = new Map<ResourcePath, StoredResource>();
  readonly overlaid = new Map<ResourcePath, string>();

  constructor(
    private readonly packages: readonly FoundPackage[],
    overlays: Overlays,
  ) {
    for (const { resources } of packages) {
      for (const stored of resources) {
        this.stored.delete(stored.resource);
        this.stored.set(stored.resource, stored);
      }
    }
    for (const [key, text] of overlays) {
      const resource = isResourcePath(key) ? key : this.resourceOf(key);
      if (resource !== undefined) this.overlaid.set(resource, text);
    }
  }

  /** In load order. */
  list(): ResourcePath[] {
    return [...new Set([...this.stored.keys(), ...this.overlaid.keys()])];
  }

  has(resource: ResourcePath): boolean {
    return this.stored.has(resource) || this.overlaid.has(resource);
  }

  read(resource: ResourcePath): string | undefined {
    const stored = this.stored.get(resource);
    return this.overlaid.get(resource) ?? (stored && readStored(stored).text);
  }

  pathOf(resource: ResourcePath): string | undefined {
    const stored = this.stored.get(resource);
    return stored?.packed ? undefined : stored?.path;
  }

  /** The name that a file has, or would have once saved. Undefined if it is in no package or is overridden. */
  resourceOf(file: string): ResourcePath | undefined {
    const path = resolve(file);
    const realFile = () => join(realPath(dirname(path)), basename(path));
    return this.nameWithin(path, (folder) => folder) ?? this.nameWithin(realFile(), realPath);
  }

  private nameWithin(path: string, locate: (folder: string) => string): ResourcePath | undefined {
    let innermost: { owner: FoundPackage; steps: string } | undefined;
    for (const owner of this.packages) {
      const steps = owner.isArchive ? undefined : pathWithin(locate(owner.path), path);
      if (steps && (!innermost || steps.length <= innermost.steps.length)) innermost = { owner, steps };
    }
    if (!innermost) return undefined;
    const resource = `Packages/${innermost.owner.name}/${innermost.steps}`;
    const winner = this.stored.get(resource)?.owner;
    return winner && this.packages.indexOf(winner) > this.packages.indexOf(innermost.owner) ? undefined : resource;
  }
}

/** Whether an argument is a `Packages/` path, and not the relative path of a file in a folder of that name. */
export function namesResource(path: string): boolean {
  return isResourcePath(path) && !existsSync(path);
}
