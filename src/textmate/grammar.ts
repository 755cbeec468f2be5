import { INITIAL, Registry, type IRawGrammar, type IToken } from "vscode-textmate";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import type { Explanation, LiveReading, ReadingNote, RuleLocation } from "../core/reading";
import type { GrammarOrigin } from "../core/results";
import { StackRoots } from "../core/scope-stack";
import { loadOniguruma } from "../files/installation";
import { stringOf } from "./catalog";
import { explainFailure, formatRuleLocation, invalidRegexNote, type ParsedGrammarFile } from "./faults";
import { clearInheritedRuleIds, type Grammar, type State } from "./internals";
import { LineTokenizer } from "./line-tokenizer";
import { MissingIncludeWatch, type MissingInclude } from "./missing-includes";
import { TextMateReading, type LineNotes } from "./reading";
import { RuleIndex, type GrammarFile, type RuleLocator, type WrittenRule } from "./rule-index";
import { loadEditorOniguruma, type RegexLibrary } from "./scanner-store";
import { traceLine, type LineTrace, type TraceStep } from "./trace";

/** A grammar with all that it includes and all that is injected into it. */
export interface TextMateGrammar {
  readonly scopeName: string;
  /** The file that the root grammar was read from. */
  readonly path: string;
  readonly origin: GrammarOrigin;
  /** Throws an `InputError` for a bad regex or endless nesting, and so can `edit`: start a new reading after that. */
  tokenize(lines: Lines): LiveReading;
  /** Notes that hold for every document. */
  readonly notes: readonly ReadingNote[];
  /** As vscode-textmate gives them: they can reach into the newline, and no line is too long. */
  rawTokens(lines: Lines): IToken[][];
  /** Each use of a pattern, in order. */
  appliedPatterns(lines: Lines): Iterable<AppliedPattern>;
}

export interface AppliedPattern {
  readonly rule: WrittenRule;
  readonly field: TraceStep["field"];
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
  await Promise.all([loadOniguruma(), loadEditorOniguruma()]);
  let loaded: LoadedGrammar | undefined;
  const registry = new Registry({
    onigLib: Promise.resolve(library.regexes.forGrammar((patterns, column) => loaded?.meetInvalid(patterns, column))),
    loadGrammar: (scope) => Promise.resolve(read(scope)),
    getInjections: (scope) => library.injectionsInto(scope),
  });
  try {
    const grammar = (await registry.loadGrammar(scopeName)) as Grammar;
    // The first line that is tokenized links the rules.
    grammar.tokenizeLine("", INITIAL);
    return (loaded = new LoadedGrammar({ root, grammar, files, broken, library }));
  } catch (error) {
    throw explainFailure(error, [...files.values()], library.locator);
  } finally {
    clearInheritedRuleIds();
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
  readonly origin: GrammarOrigin;
  private readonly index: RuleIndex;
  private readonly roots = new StackRoots();
  /** Of the line that is being read. */
  private lineNotes: Map<string, { note: ReadingNote; column: number }> | undefined;
  /** By the missing include or the invalid patterns. Writing a note takes locating a rule. */
  private readonly written = new Map<object, ReadingNote>();
  /** Kept because findings are explained in order, often several on one line. */
  private lastTrace: { readonly line: string; readonly state: State; readonly trace: LineTrace } | undefined;

  constructor(private readonly parts: GrammarParts) {
    this.scopeName = parts.root.contribution.scopeName;
    this.path = parts.root.path;
    this.origin = parts.root.contribution.origin;
    this.index = new RuleIndex(parts.grammar, parts.files);
    new MissingIncludeWatch(parts.grammar, this.index, (missing, column) => {
      const note = remember(this.written, missing, () => ({
        code: "unresolved-include",
        message: this.describe(missing),
      }));
      this.addNote(missing.include, note, column);
    }).start();
  }

  meetInvalid(patterns: readonly string[], column: number): void {
    const { files, library } = this.parts;
    const note = remember(this.written, patterns, () =>
      invalidRegexNote(patterns, [...files.values()], library.locator),
    );
    this.addNote(note.message, note, column);
  }

  private addNote(subject: string, note: ReadingNote, column: number): void {
    this.lineNotes ??= new Map();
    if (!this.lineNotes.has(subject)) this.lineNotes.set(subject, { note, column });
  }

  tokenize(lines: Lines): LiveReading {
    const tokenizer = new LineTokenizer(this.parts.grammar, this.scopeName, this.roots.current());
    return new TextMateReading(
      {
        notes: this.notes,
        read: (line, state, lineNumber) => {
          this.takeNotes();
          const result = this.explaining(() => tokenizer.tokenize(line, state, lineNumber));
          const notes = this.takeNotes();
          return notes ? { ...result, notes } : result;
        },
        explain: (line, state, column) => this.explain(line, state, column),
      },
      lines,
    );
  }

  rawTokens(lines: Lines): IToken[][] {
    return Array.from(this.readRaw(lines), ({ tokens }) => tokens);
  }

  *appliedPatterns(lines: Lines): Iterable<AppliedPattern> {
    for (const { line, before } of this.readRaw(lines)) {
      for (const { ruleId, field } of traceLine(this.parts.grammar, line, before).steps) {
        const rule = this.index.get(ruleId);
        if (rule) yield { rule, field };
      }
    }
  }

  private *readRaw(lines: Lines) {
    const tokenizer = new LineTokenizer(this.parts.grammar, this.scopeName, this.roots.current());
    let before = INITIAL as State;
    for (const [lineNumber, line] of lines.entries()) {
      const { tokens, state } = this.explaining(() => tokenizer.tokenizeRaw(line, before, lineNumber));
      yield { line, before, tokens };
      before = state;
    }
  }

  private explaining<T>(run: () => T): T {
    try {
      return run();
    } catch (error) {
      throw explainFailure(error, [...this.parts.files.values()], this.parts.library.locator);
    }
  }

  private takeNotes(): LineNotes | undefined {
    const { lineNotes } = this;
    this.lineNotes = undefined;
    return lineNotes;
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

  get notes(): ReadingNote[] {
    const { root, files, broken, library } = this.parts;
    const notes: ReadingNote[] = [];
    if (root.contribution.caveat) notes.push({ code: "grammar-differs", message: root.contribution.caveat });
    for (const { note } of files.values()) if (note) notes.push(note);
    for (const scopeName of library.injectionsInto(this.scopeName)) {
      const cause = broken.get(scopeName);
      if (cause) notes.push({ code: "broken-injection", message: `"${scopeName}" is not injected. ${cause}` });
    }
    return notes;
  }
}
