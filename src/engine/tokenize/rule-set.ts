import { remember } from "../../base/remember";
import type { ReadingNote } from "../../scopes/reading";
import type { Context, Flattened } from "../link/context";
import type { Rule } from "../link/rule";
import { withBackReferences } from "../regex/back-references";
import type { Matcher, PatternSpec, Scanner } from "../regex/matcher";

/** The texts of the groups of the match that entered a context, by number. */
export type GroupTexts = readonly string[];

/** The rules that compete while one context is on top. */
export interface RuleSet {
  readonly rules: readonly Rule[];
  /** How many of the first rules come from `with_prototype`. */
  readonly injected: number;
  /** Whether the context's own rules have back-references. */
  readonly borrows: boolean;
  readonly scanner: Scanner;
  readonly notes: readonly ReadingNote[];
}

/** The `with_prototype` rules in force, outermost list first. */
export interface Injection extends Flattened {
  readonly key: string;
  readonly specs: readonly PatternSpec[];
}

/** A context, before back-references and injections are known. */
interface Template extends Flattened {
  readonly borrowedGroups: readonly number[];
  /** What it gives when there are neither. */
  readonly plain: RuleSet | undefined;
}

/** Back-references make rule sets depend on the document's text, so there is no natural end to their number. */
const MAX_REMEMBERED = 5_000;

const ALL_GROUPS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** Builds scanners, and shares them so that equal parser states hold identical objects. */
export class RuleSets {
  private readonly templates = new Map<Context, Template>();
  private readonly bound = new Map<string, RuleSet>();
  private readonly injections = new Map<string, Injection>();
  private readonly specs = new Map<Rule, Map<string, PatternSpec>>();
  private readonly escapes = new WeakMap<PatternSpec, Scanner>();
  private readonly groupReaders = new WeakMap<PatternSpec, Scanner>();
  private specCount = 0;

  constructor(private readonly matcher: Matcher) {}

  /** `texts` is asked for only if a rule has back-references. */
  forContext(context: Context, injection: Injection | undefined, texts: () => GroupTexts): RuleSet {
    const template = this.templates.get(context) ?? this.addTemplate(context);
    if (injection === undefined && template.plain !== undefined) return template.plain;
    const key = `${injection?.key ?? ""}/${keyOf(context, template.borrowedGroups, texts)}`;
    return remember(bounded(this.bound), key, () => ({
      rules: [...(injection?.rules ?? []), ...template.rules],
      injected: injection?.rules.length ?? 0,
      borrows: template.plain === undefined,
      scanner: this.matcher.scanner([...(injection?.specs ?? []), ...this.bindAll(template.rules, texts)]),
      notes: [...(injection?.notes ?? []), ...template.notes],
    }));
  }

  /** Adds a `with_prototype` list. One that is already in force would never get to match, and is left out. */
  inject(outer: Injection | undefined, list: Context, texts: () => GroupTexts): Injection {
    const template = this.templates.get(list) ?? this.addTemplate(list, false);
    const own = `<${keyOf(list, template.borrowedGroups, texts)}>`;
    if (outer?.key.includes(own)) return outer;
    const key = (outer?.key ?? "") + own;
    return remember(bounded(this.injections), key, () => ({
      key,
      rules: [...(outer?.rules ?? []), ...template.rules],
      specs: [...(outer?.specs ?? []), ...this.bindAll(template.rules, texts)],
      notes: [...(outer?.notes ?? []), ...template.notes],
    }));
  }

  forEscape(escape: Rule, texts: () => GroupTexts): Scanner {
    const spec = this.bind(escape, texts);
    return remember(this.escapes, spec, () => this.matcher.scanner([spec]));
  }

  /** A scanner that gives the groups which back-references can name. */
  groupReader(rule: Rule, texts: () => GroupTexts): Scanner {
    const spec = this.bind(rule, texts);
    return remember(this.groupReaders, spec, () => this.matcher.scanner([vary(spec, spec.source, ALL_GROUPS)]));
  }

  private addTemplate(context: Context, withPrototype = true): Template {
    const { rules, notes } = context.flatten(withPrototype);
    const borrowedGroups = [...new Set(rules.flatMap((rule) => rule.borrowedGroups))];
    const plain =
      borrowedGroups.length > 0
        ? undefined
        : { rules, injected: 0, borrows: false, scanner: this.matcher.scanner(rules), notes };
    const template = { rules, notes, borrowedGroups, plain };
    this.templates.set(context, template);
    return template;
  }

  private bindAll(rules: readonly Rule[], texts: () => GroupTexts): PatternSpec[] {
    return rules.map((rule) => this.bind(rule, texts));
  }

  private bind(rule: Rule, texts: () => GroupTexts): PatternSpec {
    if (rule.borrowedGroups.length === 0) return rule;
    if (this.specCount > MAX_REMEMBERED) {
      this.specs.clear();
      this.specCount = 0;
    }
    const byTexts = remember(this.specs, rule, () => new Map());
    return remember(byTexts, textsKey(rule.borrowedGroups, texts()), () => {
      this.specCount++;
      return vary(rule, withBackReferences(rule.source, texts()), rule.groups);
    });
  }
}

function vary(spec: PatternSpec, source: string, groups: readonly number[]): PatternSpec {
  return { source, groups, notEmpty: spec.notEmpty, owner: undefined, invalid: (reason) => spec.invalid(reason) };
}

function keyOf(context: Context, groups: readonly number[], texts: () => GroupTexts): string {
  return `${context.id}${groups.length > 0 ? textsKey(groups, texts()) : ""}`;
}

/** No line holds a carriage return, so it is a safe separator. */
function textsKey(groups: readonly number[], texts: GroupTexts): string {
  return groups.map((group) => `\r${texts[group] ?? ""}\r`).join("");
}

function bounded<Value>(map: Map<string, Value>): Map<string, Value> {
  if (map.size > MAX_REMEMBERED) map.clear();
  return map;
}
