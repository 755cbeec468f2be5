import { basename } from "node:path";
import { remember } from "../../../src/core/cache";
import { InputError } from "../../../src/core/errors";
import type { Lines } from "../../../src/core/lines";
import type { LiveReading } from "../../../src/core/reading";
import { parseSyntaxHeader } from "../../../src/engine/parse/parse";
import type { SyntaxHeader } from "../../../src/engine/parse/syntax-file";
import { Regex } from "../../../src/engine/regex/oniguruma";
import { SyntaxSet } from "../../../src/engine/syntax-set";
import { Preferences } from "../../../src/syntax-test/preferences";
import type { Resources } from "./resources";
import { StaleCache } from "./stale-cache";

export const PLAIN_TEXT = "Packages/Text/Plain text.tmLanguage";

const LARGE_SYNTAX_LENGTH = 10_000;

/** One scope for all of the text. Plain text does not depend on the Text package, which a client may replace. */
function bare(scope: string, lines: Lines): LiveReading {
  const read = () => `scope: ${scope}\ncontexts: {main: []}`;
  const set = new SyntaxSet({ source: { read, findByScope: () => undefined, findByFileName: () => undefined } });
  return set.load("Packages/None/None.sublime-syntax").tokenize(lines);
}

interface Listed extends SyntaxHeader {
  readonly path: string;
}

interface State {
  readonly key: string;
  readonly stamps: ReadonlyMap<string, string | undefined>;
  readonly listed: Listed[];
  readonly set: SyntaxSet;
  readonly compiled: Map<string, boolean>;
  readonly preferences: Preferences;
}

/** The syntaxes among the resources, run by our embedded engine. */
export class Syntaxes {
  private readonly headers = new Map<string, SyntaxHeader>();
  private generation = -1;
  private state: State | undefined;
  private readonly stale: StaleCache;

  constructor(
    private readonly resources: Resources,
    private readonly showDialog: () => void,
  ) {
    this.stale = new StaleCache(resources);
  }

  get listed(): Listed[] {
    return this.current().listed;
  }

  get preferences(): Preferences {
    return this.current().preferences;
  }

  /** Changes whenever a syntax does. */
  get version(): object {
    return this.current();
  }

  has(path: string): boolean {
    return this.listed.some((syntax) => syntax.path === path);
  }

  forFile(path: string, firstLine: string): string {
    const name = basename(path);
    const latestFirst = this.listed.toReversed();
    const byName = latestFirst.find(({ extensions }) => extensions.some((e) => name === e || name.endsWith(`.${e}`)));
    const byFirstLine = ({ path, firstLineMatch }: Listed) => {
      const pattern = firstLineMatch && this.current().set.firstLinePattern(path);
      return pattern !== undefined && new Regex(pattern).search(firstLine) !== undefined;
    };
    return (byName ?? latestFirst.find(byFirstLine))?.path ?? PLAIN_TEXT;
  }

  /** A syntax that does not compile opens a dialog (sublimehq/sublime_text#6218), and reads all as plain text. */
  read(path: string, lines: Lines): LiveReading {
    const text = this.resources.read(path) ?? "";
    if (!this.compiles(path)) {
      if (!text.includes("stand-in:reject")) this.showDialog();
      return bare("text.plain", lines);
    }
    const syntax = this.current().set.load(path);
    if (this.stale.has(path)) return bare(syntax.scope, lines);
    try {
      return syntax.tokenize(lines);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return bare("text.plain", lines);
    }
  }

  private compiles(path: string): boolean {
    const { set, compiled } = this.current();
    return remember(compiled, path, () => {
      try {
        const syntax = set.load(path);
        // Sublime rejects any syntax for one invalid regex. Checking all of a large one would only slow the tests.
        const text = this.resources.read(path) ?? "";
        if (text.length < LARGE_SYNTAX_LENGTH) syntax.requireCompilable();
        return !text.includes("stand-in:reject");
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    });
  }

  private current(): State {
    if (this.state && this.generation === this.resources.generation) return this.state;
    this.generation = this.resources.generation;
    const paths = this.resources.findResources("*.{sublime-syntax,tmLanguage,hidden-tmLanguage,tmPreferences}");
    const stamped = (path: string) => `${path} ${this.resources.stampOf(path)}`;
    const key = paths.map(stamped).join();
    if (this.state?.key === key) return this.state;

    const listed = paths
      .filter((path) => !path.endsWith(".tmPreferences"))
      .map((path) => ({ path, ...remember(this.headers, stamped(path), () => this.headerOf(path)) }))
      .filter(({ scope }) => scope !== undefined);
    const source = {
      read: (path: string) => this.resources.read(path)?.replace(/^\uFEFF/, ""),
      findByScope: (scope: string) => listed.findLast((syntax) => syntax.scope === scope)?.path,
      findByFileName: (name: string) => listed.findLast(({ path }) => basename(path) === name)?.path,
    };
    const before = this.state;
    const stamps = new Map(paths.map((path) => [path, this.resources.stampOf(path)]));
    const preferences = new Preferences(this.resources);
    this.state = { key, stamps, listed, set: new SyntaxSet({ source }), compiled: new Map(), preferences };
    for (const syntax of before?.listed ?? []) {
      const isChanged = stamps.has(syntax.path) && stamps.get(syntax.path) !== before?.stamps.get(syntax.path);
      if (isChanged && !this.compiles(syntax.path)) this.stale.spoilUsersOf(syntax, listed);
    }
    return this.state;
  }

  private headerOf(path: string): SyntaxHeader {
    return parseSyntaxHeader(this.resources.read(path)?.replace(/^\uFEFF/, "") ?? "", path);
  }
}
