import { remember } from "../../core/cache";
import type { ReadingNote, RuleLocation } from "../../core/reading";
import type { IncludePattern } from "../syntax-file";
import type { RuleSet } from "../tokenize/rule-set";
import type { ContextDefinition } from "./definition";
import type { LinkedSyntax } from "./linked-syntax";
import { Rule } from "./rule";
import { ScopeList } from "./scope-list";
import type { SourceFile } from "./source-file";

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

  /** A context that was spliced before is skipped, which ends circular includes and changes no result. */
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
            const { context, note } = next.resolveInclude(item.pattern, item.file);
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

  private resolveInclude(pattern: IncludePattern, file: SourceFile): Entry {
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
