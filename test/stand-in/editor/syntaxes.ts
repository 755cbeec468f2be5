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

export const PLAIN_TEXT = "Packages/Text/Plain text.tmLanguage";

/** Plain text does not depend on the Text package, which a client may replace. */
const withoutSyntax = new SyntaxSet({
  source: {
    read: () => "scope: text.plain\ncontexts: {main: []}",
    findByScope: () => undefined,
    findByFileName: () => undefined,
  },
});

interface Listed extends SyntaxHeader {
  readonly path: string;
}

/** The syntaxes among the resources, run by our embedded engine. */
export class Syntaxes {
  private readonly headers = new Map<string, SyntaxHeader>();
  private generation = -1;
  private state: { key: string; listed: Listed[]; set: SyntaxSet; preferences: Preferences } | undefined;

  constructor(private readonly resources: Resources) {}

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

  /** A syntax that does not compile reads everything as plain text, and says nothing. */
  read(path: string, lines: Lines): LiveReading {
    const { set } = this.current();
    try {
      const syntax = set.load(path);
      // Sublime rejects any syntax for one invalid regex. Checking all of a large package would only slow the tests.
      if (path.startsWith("Packages/User/")) syntax.requireValidRegexes();
      if (!this.resources.read(path)?.includes("stand-in:reject")) return syntax.tokenize(lines);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return withoutSyntax.load("Packages/None/None.sublime-syntax").tokenize(lines);
  }

  private current() {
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
    return (this.state = { key, listed, set: new SyntaxSet({ source }), preferences: new Preferences(this.resources) });
  }

  private headerOf(path: string): SyntaxHeader {
    return parseSyntaxHeader(this.resources.read(path)?.replace(/^\uFEFF/, "") ?? "", path);
  }
}
