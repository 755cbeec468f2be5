import { remember } from "../core/cache";
import { isIncomplete, regexesOf, visitDefinition } from "../engine/link/check";
import type { Definition } from "../engine/link/definition";
import type { Context, Flattened, LinkedSyntax, Rule } from "../engine/link/linked-syntax";
import { parseReference } from "../engine/link/reference";
import type { SourceFile } from "../engine/link/source-file";
import { isAnonymous, targetsOf, type MatchPattern, type Pattern, type Written } from "../engine/parse/syntax-file";
import { reachable } from "./graph";

export interface Site<Kind = Pattern> {
  readonly pattern: Kind;
  readonly file: SourceFile;
  /** The named context that it is written in. */
  readonly context: string;
}

export interface RegexSite {
  readonly regex: Written;
  readonly file: SourceFile;
  /** Whether `\1` means a group of the match that entered the context. */
  readonly borrows: boolean;
}

const flattened = new WeakMap<Context, Flattened>();

function flatten(context: Context): Flattened {
  return remember(flattened, context, () => context.flatten(true));
}

/** The rules that compete while a context is on top, the prototype's first. */
export function rulesIn(context: Context): readonly Rule[] {
  return flatten(context).rules;
}

/** Whether it includes a syntax that is not installed here, and so may have more rules for its users. */
export function hasUnknownRules(context: Context): boolean {
  return flatten(context).notes.length > 0;
}

/** The contexts of its own syntax that a rule enters. A rule that enters only other syntaxes does not load them. */
export function localTargets(rule: Rule): Context[] {
  const isLocal = targetsOf(rule.pattern).map((to) => isAnonymous(to) || parseReference(to.text).kind === "local");
  return isLocal.includes(true) ? rule.targets.filter((_, index) => isLocal[index]).map(({ context }) => context) : [];
}

/** One syntax after inheritance, in the forms that the checks walk. */
export class LintedSyntax {
  readonly definition: Definition;
  readonly file: SourceFile;
  readonly patterns: Site[] = [];
  /** False if a file could not be parsed or a parent is missing, so that nothing can be said of what it lacks. */
  readonly isComplete: boolean;
  private linkedRules: readonly Rule[] | undefined;

  constructor(readonly linked: LinkedSyntax) {
    this.definition = linked.definition;
    this.file = linked.definition.file;
    this.isComplete = !isIncomplete(this.definition);
    visitDefinition(this.definition, (pattern, file, context) => this.patterns.push({ pattern, file, context }));
  }

  get matches(): Site<MatchPattern>[] {
    return this.patterns.filter((site): site is Site<MatchPattern> => "match" in site.pattern);
  }

  get regexes(): RegexSite[] {
    const { file } = this;
    const { firstLineMatch } = file.parsed.header;
    return [
      ...(firstLineMatch ? [{ regex: firstLineMatch, file, borrows: false }] : []),
      ...this.matches.flatMap(({ pattern, file }) => regexesOf(pattern).map((regex) => ({ ...regex, file }))),
    ];
  }

  /** Its match rules, linked as the tokenizer runs them. */
  get rules(): readonly Rule[] {
    return (this.linkedRules ??= this.collectRules());
  }

  owns(rule: Rule): boolean {
    return rule.owner === this.file.resource;
  }

  private collectRules(): Rule[] {
    const rules = new Set<Rule>();
    const seen = new Set<Pattern>();
    const next = (context: Context) =>
      rulesIn(context).flatMap((rule) => {
        if (!this.owns(rule) || rules.has(rule)) return [];
        rules.add(rule);
        seen.add(rule.pattern);
        return [...localTargets(rule), ...(rule.withPrototype ? [rule.withPrototype] : [])];
      });
    for (const [name, { parts }] of this.definition.contexts) {
      // Splicing again what another context has included would be quadratic in a chain of includes.
      const hasMore = parts.some(({ patterns }) => patterns.some((each) => "match" in each && !seen.has(each)));
      const context = hasMore ? this.linked.context(name) : undefined;
      if (context) reachable([context], next);
    }
    return [...rules];
  }
}
