import { watch, type FSWatcher } from "node:fs";
import { join, resolve } from "node:path";
import { InputError, messageOf } from "../core/errors";
import { walk } from "./walk";

/** An editor's save, or a checkout, is a burst of events. */
const SETTLE_MILLISECONDS = 75;

/** Far more names than any package has, and few enough folders for the system's limit on watches. */
const MAX_WATCHED_ENTRIES = 50_000;

/**
 * Reports changes below some folders, in batches. It watches each folder that `walk` enters, because a recursive watch
 * on Linux would also open everything in node_modules.
 */
export class FolderWatcher {
  private watchers: FSWatcher[] = [];
  private readonly changed = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly roots: readonly string[],
    private readonly onChange: (paths: string[]) => void,
  ) {}

  /** Watches the folders that there are now, and returns the files in them. */
  async refresh(signal: AbortSignal): Promise<string[]> {
    const folders = new Set(this.roots.map((root) => resolve(root)));
    const keep = (path: string, isFolder: boolean) => !isFolder || Boolean(folders.add(path));
    const walks = await Promise.all(
      [...folders].map((root) => walk(root, { keep, maxEntries: MAX_WATCHED_ENTRIES, signal })),
    );
    // The old watches end last, so that no change falls between the two sets.
    const old = this.watchers.splice(0);
    try {
      for (const folder of folders) this.watch(folder);
    } finally {
      for (const watcher of old) watcher.close();
    }
    return walks.flatMap(({ files }) => files);
  }

  close(): void {
    clearTimeout(this.timer);
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }

  private watch(folder: string): void {
    try {
      const watcher = watch(folder, (_, name) => this.note(join(folder, name ?? "")));
      // Windows reports the removal of a watched folder as an error.
      this.watchers.push(watcher.on("error", () => this.note(folder)));
    } catch (cause) {
      const code = cause instanceof Error && "code" in cause ? cause.code : undefined;
      if (code !== "ENOSPC" && code !== "EMFILE") return;
      const message = `The system allows no more file watches (${messageOf(cause)}). Raise its limit, or name fewer folders.`;
      throw new InputError("watch-limit", message, { cause });
    }
  }

  private note(path: string): void {
    this.changed.add(path);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const paths = [...this.changed];
      this.changed.clear();
      this.onChange(paths);
    }, SETTLE_MILLISECONDS);
  }
}
