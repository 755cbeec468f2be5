import { stat } from "node:fs/promises";
import { basename, dirname, extname, sep } from "node:path";
import { GITIGNORE } from "../../files/gitignore";
import { isWithin } from "../../files/paths";
import { isInForeignFolder } from "../../files/walk";
import { isTestFile } from "../../packages/file-kinds";
import { findTests, hasGrammarTestHeader, type TestSource } from "../../service/find-tests";
import { SNAPSHOT_SUFFIX } from "../../syntax-test/snapshot";

/** A checkout or a build changes many files in a burst. */
const SETTLE_MS = 200;

interface Finder {
  roots(): readonly string[];
  onChange(): void;
  warn(message: string): void;
}

/** The test files of a workspace, by the command line's rules. Nothing is looked at before the first `search`. */
export class FoundTests {
  private found = new Map<string, TestSource["dialect"]>();
  private latest: Promise<void> | undefined;
  private queued: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly life = new AbortController();

  constructor(private readonly finder: Finder) {}

  get paths(): readonly string[] {
    return [...this.found.keys()];
  }

  dialectOf(path: string): TestSource["dialect"] {
    return this.found.get(path);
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
    if (decidesTests(path) || this.mayBeGrammarTest(path) || (await stat(path).catch(() => undefined))?.isDirectory())
      this.invalidate();
  }

  changed(path: string): void {
    if (!this.latest || this.isForeign(path)) return;
    // A header makes a test of any file, and may have come or gone.
    const wasGrammarTest = this.dialectOf(path) !== undefined;
    if (basename(path) === GITIGNORE || wasGrammarTest !== hasGrammarTestHeader(path)) this.invalidate();
  }

  deleted(path: string): void {
    if (!this.latest || this.isForeign(path)) return;
    if (decidesTests(path) || this.paths.some((test) => (test + sep).startsWith(path + sep))) this.invalidate();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.life.abort();
  }

  /** A new file that is like the samples beside it is one too. */
  private mayBeGrammarTest(path: string): boolean {
    const isAlike = (test: string) => dirname(test) === dirname(path) && extname(test) === extname(path);
    return this.paths.some((test) => this.dialectOf(test) && isAlike(test)) || hasGrammarTestHeader(path);
  }

  private isForeign(path: string): boolean {
    return this.finder.roots().every((root) => !isWithin(root, path) || isInForeignFolder(path.slice(root.length)));
  }

  private async walk(): Promise<void> {
    const { signal } = this.life;
    const tests = await findTests(this.finder.roots(), signal).catch((error: unknown) => {
      if (!signal.aborted) this.finder.warn(String(error));
    });
    if (!tests || signal.aborted) return;
    for (const { error } of tests) if (error && error.code !== "no-tests") this.finder.warn(error.message);
    this.found = new Map(tests.filter(({ found }) => found).map(({ path, dialect }) => [path, dialect]));
    this.finder.onChange();
  }
}

function decidesTests(path: string): boolean {
  return isTestFile(path) || path.endsWith(SNAPSHOT_SUFFIX) || basename(path) === GITIGNORE;
}
