import { remember } from "../../core/cache";
import { InputError } from "../../core/errors";
import type { Explanation, ReadingNote, ResourcePath, RuleLocation } from "../../core/reading";
import type { PatternSpec, Scanner } from "../matcher/matcher";
import {
  isAnonymous,
  targetsOf,
  type Action,
  type Captures,
  type ContextBody,
  type IncludePattern,
  type MatchPattern,
  type Written,
} from "../parse/syntax-file";
import { backReferencesOf, withSublimeAlternatives } from "../regex/dialect";
import { badRegex } from "./check";
import { defineContext, findExemptContexts, identityOf, type ContextDefinition, type Definition } from "./definition";
import { parseReference, type ForeignReference } from "./reference";
import { ScopeList } from "./scope-list";
import type { SourceFile } from "./source-file";

/** The other syntaxes that one can refer to. */
export interface Neighbours {
  /** The syntax, or why it cannot be had. */
  find(reference: ForeignReference, from: ResourcePath): LinkedSyntax | { readonly reason: string };
  /** The document's own syntax. */
  topLevel(): LinkedSyntax;
}

/** Turns a definition into contexts and rules, each on first use. */
export class LinkedSyntax {
  readonly version: 1 | 2;
  readonly baseScope: ScopeList | undefined;
  private readonly contexts = new Map<string, Context>();
  private exempt: Set<object> | undefined;

  constructor(
    readonly definition: Definition,
    private readonly neighbours: Neighbours,
  ) {
    this.version = definition.file.parsed.version;
    this.baseScope = ScopeList.of(definition.file.parsed.header.scope);
  }

  context(name: string): Context | undefined {
    const definition = this.definition.contexts.get(name);
    return definition && remember(this.contexts, name, () => new Context(definition, this));
  }

  wholeSyntax(): Entry {
    return this.enter(this, undefined, { text: "main", start: 0, end: 0 }, this.definition.file);
  }

  anonymousContext(body: ContextBody, file: SourceFile, within: string): Context {
    const name = within.startsWith(ANONYMOUS) ? within : ANONYMOUS + within;
    return new Context(defineContext(body, file, name), this);
  }

  prototypeFor(context: ContextDefinition): Context | undefined {
    if (context.includePrototype === false) return undefined;
    this.exempt ??= findExemptContexts(this.definition.contexts);
    return this.exempt.has(identityOf(context)) ? undefined : this.context("prototype");
  }

  resolveTargets(pattern: MatchPattern, file: SourceFile, within: string): Entry[] {
    return targetsOf(pattern).map((target) => {
      if (isAnonymous(target)) return entryTo(this.anonymousContext(target, file, within));
      // Even a syntax's own `main` brings the base scope to an embed, as the tests of the Razor syntax show.
      return pattern.action?.kind === "embed" && target.text === "main"
        ? this.wholeSyntax()
        : this.resolve(target, file);
    });
  }

  resolve(name: Written, file: SourceFile): Entry {
    const reference = parseReference(name.text);
    if (reference.kind === "local") return this.enter(this, reference.context, name, file);
    if (reference.kind === "top-level") return this.enter(this.neighbours.topLevel(), "main", name, file);
    const syntax = this.neighbours.find(reference, file.resource);
    if ("reason" in syntax) return this.plainText(name, file, syntax.reason);
    // The base scope belongs to `main`, whether or not the reference names it.
    return this.enter(syntax, reference.context === "main" ? undefined : reference.context, name, file);
  }

  private enter(syntax: LinkedSyntax, contextName: string | undefined, name: Written, file: SourceFile): Entry {
    const context = syntax.context(contextName ?? "main");
    if (!context) return this.plainText(name, file, "that syntax has no such context");
    return entryTo(context, contextName === undefined ? syntax.baseScope : undefined);
  }

  /** Like Sublime, reads the text as plain text. Unlike Sublime, it leaves a note. */
  private plainText(name: Written, file: SourceFile, reason: string): Entry {
    const body = { ...name, includePrototype: false, patterns: [] };
    const message = `${file.describe(name)} refers to "${name.text}", but ${reason}. Its text is read as plain text.`;
    return {
      context: new Context(defineContext(body, file, name.text), this),
      baseScope: ScopeList.of("text.plain"),
      note: { code: "unresolved-syntax", message },
    };
  }
}

const ANONYMOUS = "anonymous context in ";

function entryTo(context: Context, baseScope?: ScopeList): Entry {
  return { context, baseScope, note: undefined };
}

/** A resolved reference to a context. */
export interface Entry {
  readonly context: Context;
  /** Present when a whole syntax is entered. */
  readonly baseScope: ScopeList | undefined;
  /** Present when the reference could not be resolved, and `context` is plain text in its place. */
  readonly note: ReadingNote | undefined;
}

/** A context's rules, with includes spliced in. */
export interface Flattened {
  readonly rules: readonly Rule[];
  /** Includes that could not be resolved. */
  readonly notes: readonly ReadingNote[];
}

type Item = Rule | { readonly pattern: IncludePattern; readonly file: SourceFile };

let nextId = 0;

export class Context {
  readonly id = nextId++;
  readonly metaScope: ScopeList | undefined;
  readonly metaContentScope: ScopeList | undefined;
  readonly clearScopes: number;
  /** The tokenizer keeps here what it runs for this context, unless that depends on the document. */
  plainRules: RuleSet | undefined = undefined;
  private items: readonly Item[] | undefined = undefined;
  private readonly includes = new Map<IncludePattern, Entry>();

  constructor(
    private readonly definition: ContextDefinition,
    private readonly syntax: LinkedSyntax,
  ) {
    this.metaScope = ScopeList.of(definition.metaScope);
    this.metaContentScope = ScopeList.of(definition.metaContentScope);
    this.clearScopes = definition.clearScopes === true ? Infinity : (definition.clearScopes ?? 0);
  }

  /** Splices includes in. A context is spliced only once: its rules could never win again, and cycles end. */
  flatten(withPrototype: boolean): Flattened {
    const rules: Rule[] = [];
    const notes: ReadingNote[] = [];
    const spliced = new Set<Context>();
    // A stack in place of recursion, since includes can nest without limit.
    const pending: (Rule | Context | undefined)[] = [this, withPrototype ? this.prototype() : undefined];
    while (pending.length > 0) {
      const next = pending.pop();
      if (next instanceof Rule) rules.push(next);
      else if (next && !spliced.has(next)) {
        spliced.add(next);
        for (const item of next.ownItems().toReversed()) {
          if (item instanceof Rule) pending.push(item);
          else {
            const included = next.resolveInclude(item.pattern, item.file);
            if (!included) continue;
            const { context, note } = included;
            if (note) notes.push(note);
            pending.push(context, item.pattern.applyPrototype ? context.prototype() : undefined);
          }
        }
      }
    }
    return { rules, notes };
  }

  describe(): RuleLocation {
    const { file, at, name } = this.definition;
    return { source: file.resource, position: file.positionOf(at), name };
  }

  private prototype(): Context | undefined {
    return this.syntax.prototypeFor(this.definition);
  }

  /** Like Sublime, it passes over a context that its own syntax lacks. */
  private resolveInclude(pattern: IncludePattern, file: SourceFile): Entry | undefined {
    const { text } = pattern.include;
    if (!this.syntax.definition.contexts.has(text) && parseReference(text).kind === "local") return undefined;
    return remember(this.includes, pattern, () => this.syntax.resolve(pattern.include, file));
  }

  private ownItems(): readonly Item[] {
    return (this.items ??= this.definition.parts.flatMap(({ file, patterns }) =>
      patterns.map((pattern) =>
        "include" in pattern ? { pattern, file } : new Rule(pattern, this.syntax, file, this.definition.name),
      ),
    ));
  }
}

/** The rules that compete while one context is on top. */
export interface RuleSet {
  readonly context: Context;
  readonly injection: Injection | undefined;
  /** Those of the injection come first. */
  readonly rules: readonly Rule[];
  /** One for each rule, with its back-references filled in. */
  readonly specs: readonly PatternSpec[];
  readonly scanner: Scanner;
  readonly notes: readonly ReadingNote[];
}

/** The `with_prototype` rules in force, outermost list first. */
export interface Injection extends Flattened {
  readonly key: string;
  readonly specs: readonly PatternSpec[];
}

type RuleKind = "match" | "pop" | "escape" | Action["kind"];

/** A match rule, or the escape of an embed, ready to run. What it leads to is looked up on first use. */
export class Rule implements PatternSpec {
  readonly source: string;
  readonly notEmpty: boolean;
  readonly groups: readonly number[];
  readonly owner: string;
  /** One for each of `groups`. */
  readonly groupScopes: readonly (ScopeList | undefined)[];
  readonly scope: ScopeList | undefined;
  readonly pop: number;
  /** Behaviour follows the version of the syntax that owns the rule, whichever syntax the document has. */
  readonly version: 1 | 2;
  /** The name of the branch point that it opens or fails. */
  readonly point: string | undefined;
  /** The groups of the entering match that it refers to. */
  readonly borrowedGroups: readonly number[];
  readonly escape: Rule | undefined;
  readonly embedScope: ScopeList | undefined;
  readonly withPrototype: Context | undefined;
  private resolvedTargets: readonly Entry[] | undefined = undefined;
  private resolvedAlternatives: readonly (readonly Entry[])[] | undefined = undefined;

  constructor(
    readonly pattern: MatchPattern,
    private readonly syntax: LinkedSyntax,
    readonly file: SourceFile,
    private readonly contextName: string,
    readonly kind: RuleKind = pattern.action?.kind ?? (pattern.pop ? "pop" : "match"),
  ) {
    const { action, withPrototype } = pattern;
    const captures: Captures = pattern.captures ?? [];
    this.source = withSublimeAlternatives(syntax.definition.variables.expand(pattern.match, file));
    this.owner = syntax.definition.file.resource;
    this.notEmpty = kind === "match";
    this.groups = captures.map(([group]) => group);
    this.groupScopes = captures.map(([, scopes]) => ScopeList.of(scopes));
    this.scope = ScopeList.of(pattern.scope);
    this.pop = pattern.pop ?? 0;
    this.version = syntax.version;
    this.point = action && "point" in action ? action.point.text : undefined;
    this.borrowedGroups = this.pop > 0 || kind === "escape" ? backReferencesOf(this.source) : [];
    const embed = action?.kind === "embed" ? action : undefined;
    this.escape =
      embed && new Rule({ match: embed.escape, captures: embed.escapeCaptures }, syntax, file, contextName, "escape");
    this.embedScope = ScopeList.of(embed?.scope);
    this.withPrototype = withPrototype && syntax.anonymousContext(withPrototype, file, contextName);
  }

  /** The contexts that it enters, or for a branch its alternatives. */
  get targets(): readonly Entry[] {
    return (this.resolvedTargets ??= this.syntax.resolveTargets(this.pattern, this.file, this.contextName));
  }

  /** For a branch, what each try enters. */
  get alternatives(): readonly (readonly Entry[])[] {
    return (this.resolvedAlternatives ??= this.targets.map((target) => [target]));
  }

  invalid(reason: string): InputError {
    const problem = badRegex(reason);
    return new InputError("bad-syntax", `${this.where()}: ${problem.message} Fix it. \`scopediff lint\` finds more.`);
  }

  where(): string {
    return this.file.describe(this.pattern.match);
  }

  describe(): NonNullable<Explanation["rule"]> {
    const { file, pattern } = this;
    const position = file.positionOf(pattern.match);
    return { source: file.resource, position, name: this.contextName, pattern: pattern.match.text };
  }
}
