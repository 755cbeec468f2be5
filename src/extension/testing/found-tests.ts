import { stat } from "node:fs/promises";
import { basename, sep } from "node:path";
import { GITIGNORE } from "../../files/gitignore";
import { isInForeignFolder } from "../../files/walk";
import { isTestFile } from "../../packages/file-kinds";
import { findTests } from "../../service/tests";

/** A checkout or a build changes many files in a burst. */
const SETTLE_MS = 200;

interface Finder {
  roots(): readonly string[];
  onChange(): void;
  warn(message: string): void;
}

/** The test files of a workspace, by the command line's rules. Nothing is looked at before the first `search`. */
export class FoundTests {
  private found: readonly string[] = [];
  private latest: Promise<void> | undefined;
  private queued: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly life = new AbortController();

  constructor(private readonly finder: Finder) {}

  get paths(): readonly string[] {
    return this.found;
  }

  /** Resolves after a search that began after the call. Calls made during a search share the next one. */
  search(): Promise<void> {
    const begin = () => {
      this.queued = undefined;
      return (this.latest = this.walk());
    };
    return (this.queued ??= (this.latest ?? Promise.resolve()).then(begin));
  }

  /** Searches again shortly, if anyone has asked before. */
  invalidate(): void {
    if (!this.latest || this.life.signal.aborted) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.search(), SETTLE_MS);
  }

  /** Moving a folder in gives one event, for the folder. */
  async created(path: string): Promise<void> {
    if (!this.latest || this.isForeign(path)) return;
    if (decidesTests(path) || (await stat(path).catch(() => undefined))?.isDirectory()) this.invalidate();
  }

  changed(path: string): void {
    if (basename(path) === GITIGNORE && !this.isForeign(path)) this.invalidate();
  }

  deleted(path: string): void {
    if (!this.latest || this.isForeign(path)) return;
    if (decidesTests(path) || this.found.some((test) => test.startsWith(path + sep))) this.invalidate();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.life.abort();
  }

  private isForeign(path: string): boolean {
    return this.finder.roots().every((root) => !path.startsWith(root) || isInForeignFolder(path.slice(root.length)));
  }

  private async walk(): Promise<void> {
    const { signal } = this.life;
    const tests = await findTests(this.finder.roots(), signal).catch((error: unknown) => {
      if (!signal.aborted) this.finder.warn(String(error));
    });
    if (!tests || signal.aborted) return;
    for (const { error } of tests) if (error && error.code !== "no-tests") this.finder.warn(error.message);
    this.found = tests.filter(({ found }) => found).map(({ path }) => path);
    this.finder.onChange();
  }
}

function decidesTests(path: string): boolean {
  return isTestFile(path) || basename(path) === GITIGNORE;
}
