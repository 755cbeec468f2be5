import { INITIAL, Registry, type IRawGrammar } from "vscode-textmate";
import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import type { Explanation, LiveReading, ReadingNote, RuleLocation } from "../core/reading";
import { StackRoots } from "../core/scope-stack";
import { loadOniguruma } from "../files/installation";
import { stringOf } from "./catalog";
import { explainFailure, formatRuleLocation, type ParsedGrammarFile } from "./faults";
import type { Grammar, State } from "./internals";
import { LineTokenizer } from "./line-tokenizer";
import { MissingIncludeWatch, type MissingInclude } from "./missing-includes";
import { TextMateReading } from "./reading";
import { RuleIndex, type GrammarFile, type RuleLocator } from "./rule-index";
import type { RegexLibrary } from "./scanner-store";
import { traceLine, type LineTrace } from "./trace";

/** A grammar with all that it includes and all that is injected into it. */
export interface TextMateGrammar {
  readonly scopeName: string;
  /** The file that the root grammar was read from. */
  readonly path: string;
  /** Throws an `InputError` for a bad regex or endless nesting, and so can `edit`: start a new reading after that. */
  tokenize(lines: Lines): LiveReading;
}

/** Where a grammar gets the grammars that it names. */
export interface GrammarLibrary {
  readonly locator: RuleLocator;
  readonly regexes: RegexLibrary;
  has(scopeName: string): boolean;
  /** Undefined if nothing contributes the scope. Throws an `InputError` if its file is broken. */
  read(scopeName: string): ParsedGrammarFile | undefined;
  injectionsInto(scopeName: string): string[];
}

export async function loadGrammar(root: ParsedGrammarFile, library: GrammarLibrary): Promise<TextMateGrammar> {
  const { scopeName } = root.contribution;
  const files = new Map([[scopeName, root]]);
  const broken = new Map<string, string>();
  const read = (scope: string) => {
    try {
      const file = files.get(scope) ?? library.read(scope);
      if (file) files.set(scope, file);
      return file?.fields as IRawGrammar | undefined;
    } catch (error) {
      // The editor goes on without a broken grammar that another one includes.
      if (!(error instanceof InputError)) throw error;
      broken.set(scope, error.message);
      return undefined;
    }
  };
  await loadOniguruma();
  const registry = new Registry({
    onigLib: Promise.resolve(library.regexes),
    loadGrammar: (scope) => Promise.resolve(read(scope)),
    getInjections: (scope) => library.injectionsInto(scope),
  });
  try {
    const grammar = (await registry.loadGrammar(scopeName)) as Grammar;
    // The first line that is tokenized links the rules.
    grammar.tokenizeLine("", INITIAL);
    return new LoadedGrammar({ root, grammar, files, broken, library });
  } catch (error) {
    throw explainFailure(error, [...files.values()], library.locator);
  }
}

interface GrammarParts {
  readonly root: GrammarFile;
  readonly grammar: Grammar;
  readonly files: ReadonlyMap<string, ParsedGrammarFile>;
  /** The error of each grammar that failed to load, by scope. */
  readonly broken: ReadonlyMap<string, string>;
  readonly library: GrammarLibrary;
}

class LoadedGrammar implements TextMateGrammar {
  readonly scopeName: string;
  readonly path: string;
  private readonly index: RuleIndex;
  private readonly roots = new StackRoots();
  /** The missing includes that the line being read has met so far. */
  private gaps: Map<MissingInclude, number> | undefined;
  /** Kept because findings are explained in order, often several on one line. */
  private lastTrace: { readonly line: string; readonly state: State; readonly trace: LineTrace } | undefined;

  constructor(private readonly parts: GrammarParts) {
    this.scopeName = parts.root.contribution.scopeName;
    this.path = parts.root.path;
    this.index = new RuleIndex(parts.grammar, parts.files);
    new MissingIncludeWatch(parts.grammar, this.index, (missing, column) => {
      this.gaps ??= new Map();
      if (!this.gaps.has(missing)) this.gaps.set(missing, column);
    }).start();
  }

  tokenize(lines: Lines): LiveReading {
    const tokenizer = new LineTokenizer(this.parts.grammar, this.scopeName, this.roots.current());
    return new TextMateReading(
      {
        notes: this.standingNotes(),
        read: (line, state, lineNumber) => {
          this.takeGaps();
          try {
            const result = tokenizer.tokenize(line, state, lineNumber);
            const gaps = this.takeGaps();
            return gaps ? { ...result, gaps } : result;
          } catch (error) {
            throw explainFailure(error, [...this.parts.files.values()], this.parts.library.locator);
          }
        },
        explain: (line, state, column) => this.explain(line, state, column),
        describe: (missing) => this.describe(missing),
      },
      lines,
    );
  }

  private takeGaps(): Map<MissingInclude, number> | undefined {
    const { gaps } = this;
    this.gaps = undefined;
    return gaps;
  }

  private explain(line: string, state: State, column: number): Explanation {
    if (this.lastTrace?.line !== line || this.lastTrace.state !== state) {
      this.lastTrace = { line, state, trace: traceLine(this.parts.grammar, line, state) };
    }
    const { steps, changes } = this.lastTrace.trace;
    const { locator } = this.parts.library;
    const contexts: RuleLocation[] = [];
    for (let open = changes.findLast((change) => change.column <= column)?.open; open; open = open.parent) {
      const written = this.index.get(open.ruleId);
      if (written?.parent) contexts.push(locator.locate(written));
    }
    contexts.reverse();
    const step = steps.findLast(({ start, end }) => start <= column && column < end);
    const written = step && this.index.get(step.ruleId);
    if (!written) return { contexts };
    return { rule: { ...locator.locate(written), pattern: stringOf(written.fields[step.field]) ?? "" }, contexts };
  }

  private describe({ include, owner }: MissingInclude): string {
    const [scopeName = ""] = include.split("#");
    const location = this.parts.library.locator.locate(owner);
    const includer = `${location.name} at ${formatRuleLocation(location)}`;
    return `VS Code reads this without "${include}", which ${includer} includes. ${this.whyMissing(scopeName)}`;
  }

  private whyMissing(scopeName: string): string {
    const { files, broken, library } = this.parts;
    if (scopeName === "" || files.has(scopeName)) return "There is no rule of that name.";
    if (!library.has(scopeName)) return "No extension in use has that grammar.";
    return (
      broken.get(scopeName) ??
      "The editor does not load a grammar that is included only from captures, unless another file has needed it."
    );
  }

  private standingNotes(): ReadingNote[] {
    const { root, files, broken, library } = this.parts;
    const notes: ReadingNote[] = [];
    if (root.contribution.caveat) notes.push({ code: "grammar-differs", message: root.contribution.caveat });
    for (const { path, contribution } of files.values()) {
      if (path === contribution.path) continue;
      const message = `${path} was read in place of ${contribution.path}, which has not been built from it since it changed.`;
      notes.push({ code: "grammar-not-built", message });
    }
    for (const scopeName of library.injectionsInto(this.scopeName)) {
      const cause = broken.get(scopeName);
      if (cause) notes.push({ code: "broken-injection", message: `"${scopeName}" is not injected. ${cause}` });
    }
    return notes;
  }
}
