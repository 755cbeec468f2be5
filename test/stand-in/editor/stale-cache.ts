import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { dataFolder } from "./installation";
import type { Resources } from "./resources";

const FILE = join(dataFolder, "Cache", "stale.json");

interface Named {
  readonly path: string;
  readonly scope?: string | undefined;
}

/**
 * Sublime compiles the users of a syntax when that syntax breaks, and not again when it is fixed. They give wrong
 * scopes until they are saved themselves, even after a restart (sublimehq/sublime_text#4867).
 */
export class StaleCache {
  /** For each stale syntax, the stamp of the version that is. */
  private readonly stamps: Record<string, string | undefined> = existsSync(FILE)
    ? JSON.parse(readFileSync(FILE, "utf8"))
    : {};

  constructor(private readonly resources: Resources) {}

  has(path: string): boolean {
    return path in this.stamps && this.stamps[path] === this.resources.stampOf(path);
  }

  spoilUsersOf(broken: Named, all: readonly Named[]): void {
    const reached = new Set([broken]);
    for (const { path, scope } of reached) {
      for (const user of all) {
        const text = this.resources.read(user.path) ?? "";
        if (user.path === broken.path || !(text.includes(basename(path)) || text.includes(`scope:${scope}`))) continue;
        reached.add(user);
        this.stamps[user.path] = this.resources.stampOf(user.path);
      }
    }
    mkdirSync(dirname(FILE), { recursive: true });
    writeFileSync(FILE, JSON.stringify(this.stamps));
  }
}
