import { remember } from "../../core/cache";
import type { ResourcePath } from "../../core/reading";
import { isAnonymous, targetsOf, type ContextBody, type MatchPattern, type Written } from "../syntax-file";
import { Context, type Entry } from "./context";
import { defineContext, type ContextDefinition, type Definition } from "./definition";
import { findExemptContexts, identityOf } from "./prototype";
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
    return targetsOf(pattern).map((target) =>
      isAnonymous(target) ? entryTo(this.anonymousContext(target, file, within)) : this.resolve(target, file),
    );
  }

  resolve(name: Written, file: SourceFile): Entry {
    const reference = parseReference(name.text);
    if (reference.kind === "local") return this.enter(this, reference.context, name, file);
    if (reference.kind === "top-level") return this.enter(this.neighbours.topLevel(), "main", name, file);
    const syntax = this.neighbours.find(reference, file.resource);
    if ("reason" in syntax) return this.plainText(name, file, syntax.reason);
    return this.enter(syntax, reference.context, name, file);
  }

  private enter(syntax: LinkedSyntax, contextName: string | undefined, name: Written, file: SourceFile): Entry {
    const context = syntax.context(contextName ?? "main");
    if (!context) return this.plainText(name, file, "that syntax has no such context");
    return entryTo(context, contextName === undefined ? syntax.baseScope : undefined);
  }

  /** Sublime's own fallback, except that it says so. */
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
