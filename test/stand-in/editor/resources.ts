import { unzipSync } from "fflate";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import picomatch from "picomatch";
import { remember } from "../../../src/core/cache";
import { dataFolder, installFolder, LAG_MS, packagesFolder } from "./installation";

interface Resource {
  readonly stamp: string;
  readonly text: string;
}

const ARCHIVE = ".sublime-package";

/** What Sublime has noticed of the shipped, installed and loose packages, which is always a little out of date. */
export class Resources {
  /** Changes whenever a resource does. */
  generation = 0;
  private readonly archived = readArchives();
  private all = new Map<string, Resource>();
  private scannedAt = 0;

  constructor() {
    this.scan(Infinity);
  }

  refresh(): void {
    if (Date.now() - this.scannedAt > LAG_MS) this.scan(Date.now() - LAG_MS);
  }

  findResources(pattern: string): string[] {
    const matches = picomatch(pattern || "*", { dot: true });
    return [...this.all.keys()].filter((resource) => matches(basename(resource)));
  }

  read(resource: string): string | undefined {
    return this.all.get(resource)?.text;
  }

  stampOf(resource: string): string | undefined {
    return this.all.get(resource)?.stamp;
  }

  private scan(noticedUpTo: number): void {
    const next = new Map(this.archived);
    for (const path of loadOrder(listFiles(packagesFolder))) {
      const resource = `Packages/${path}`;
      const known = this.all.get(resource);
      try {
        const { ctimeMs, size } = statSync(join(packagesFolder, path));
        const stamp = `${ctimeMs} ${size}`;
        if (ctimeMs <= noticedUpTo && stamp !== known?.stamp) {
          next.set(resource, { stamp, text: readFileSync(join(packagesFolder, path), "utf8") });
        } else if (known) next.set(resource, known);
      } catch {
        // Removed since it was listed.
      }
    }
    const same = next.size === this.all.size && [...next].every(([path, entry]) => this.all.get(path) === entry);
    if (!same) this.generation++;
    this.all = next;
    this.scannedAt = Date.now();
  }
}

/** Paths relative to the folder. Links are not followed. */
export function listFiles(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory()
        ? listFiles(join(folder, entry.name)).map((path) => `${entry.name}/${path}`)
        : entry.isFile()
          ? [entry.name]
          : [],
    );
  } catch {
    return [];
  }
}

function loadOrder(paths: string[]): string[] {
  const keys = new Map<string, string>();
  const keyOf = (path: string) =>
    remember(
      keys,
      path,
      () => `${/^Default\b/.test(path) ? 0 : path.startsWith("User/") ? 2 : 1}${path.toLowerCase()}`,
    );
  return paths.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** An installed archive replaces the shipped one of its name as a whole. */
function readArchives(): Map<string, Resource> {
  const archives = new Map<string, string>();
  for (const folder of [join(installFolder, "Packages"), join(dataFolder, "Installed Packages")].filter(existsSync)) {
    for (const name of readdirSync(folder)) if (name.endsWith(ARCHIVE)) archives.set(name, join(folder, name));
  }
  const resources = new Map<string, Resource>();
  for (const name of loadOrder([...archives.keys()])) {
    for (const [path, bytes] of Object.entries(unzipSync(readFileSync(archives.get(name)!)))) {
      resources.set(`Packages/${basename(name, ARCHIVE)}/${path}`, { stamp: "", text: Buffer.from(bytes).toString() });
    }
  }
  return resources;
}
