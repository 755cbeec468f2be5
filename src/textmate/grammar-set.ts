import { InputError } from "../core/errors";
import type { Overlays } from "../files/text";
import { currentFileOf } from "./built-file";
import type { GrammarCatalog, GrammarContribution } from "./catalog";
import type { ParsedGrammarFile } from "./faults";
import { loadGrammar, type GrammarLibrary, type TextMateGrammar } from "./grammar";
import { InvalidGrammarError, parseGrammar, readGrammarText } from "./grammar-file";
import { chooseGrammar } from "./languages";
import { RuleLocator } from "./rule-index";
import { RegexLibrary } from "./scanner-store";

/** The grammars of a catalog, each loaded on first use. Immutable: when a grammar changes, dispose of it and make another. */
export class GrammarSet {
  private readonly byScope: ReadonlyMap<string, GrammarContribution>;
  private readonly files = new Map<string, ParsedGrammarFile>();
  private readonly loaded = new Map<string, Promise<TextMateGrammar>>();
  private readonly library: GrammarLibrary;

  constructor(
    readonly catalog: GrammarCatalog,
    private readonly overlays: Overlays = new Map(),
  ) {
    this.byScope = new Map(catalog.grammars.map((grammar) => [grammar.scopeName, grammar]));
    this.library = {
      locator: new RuleLocator(this.overlays),
      regexes: new RegexLibrary(),
      has: (scopeName) => this.byScope.has(scopeName),
      read: (scopeName) => {
        const contribution = this.byScope.get(scopeName);
        return contribution && this.read(contribution);
      },
      injectionsInto: (scopeName) => this.injectionsInto(scopeName),
    };
  }

  /** @param language A language id, an alias or a grammar's scope. Rejects with an `InputError`. */
  async load(language: string): Promise<TextMateGrammar> {
    const { scopeName } = chooseGrammar(this.catalog, language);
    let grammar = this.loaded.get(scopeName);
    if (!grammar) {
      const root = this.library.read(scopeName);
      if (!root) throw new InputError("no-grammar", `No extension in use has the grammar "${scopeName}".`);
      this.loaded.set(scopeName, (grammar = loadGrammar(root, this.library)));
    }
    return grammar;
  }

  /** Frees the compiled regexes. Readings keep their tokens, but must not be edited or explained afterwards. */
  dispose(): void {
    this.library.regexes.dispose();
    this.loaded.clear();
  }

  private read(contribution: GrammarContribution): ParsedGrammarFile {
    const { scopeName } = contribution;
    let file = this.files.get(scopeName);
    if (!file) {
      const { path, note } = currentFileOf(contribution, this.overlays);
      const grammar = parseGrammar(readGrammarText(path, this.overlays), path);
      if (grammar.scopeName !== scopeName) {
        throw new InvalidGrammarError(
          path,
          `its scopeName is "${grammar.scopeName}", but it is contributed as "${scopeName}"`,
        );
      }
      this.files.set(scopeName, (file = { contribution, path, note, fields: grammar }));
    }
    return file;
  }

  /** What is injected into `source.js` also goes into `source.js.jsx`. */
  private injectionsInto(scopeName: string): string[] {
    const labels = scopeName.split(".");
    const scopes = labels.flatMap((_, index) => {
      const target = labels.slice(0, index + 1).join(".");
      return this.catalog.grammars.filter(({ injectTo }) => injectTo?.includes(target));
    });
    return [...new Set(scopes.map((grammar) => grammar.scopeName))];
  }
}
