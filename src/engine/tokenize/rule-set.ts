import { remember } from "../../core/cache";
import type { Context, Flattened, Injection, Rule, RuleSet } from "../link/linked-syntax";
import type { Matcher, PatternSpec, Scanner } from "../matcher/matcher";
import { withBackReferences } from "../regex/dialect";

/** The texts of the groups of the match that entered a context, by number. */
export type GroupTexts = readonly string[];

/** A match whose groups can be asked for. */
export interface EnteringMatch {
  groupTexts(): GroupTexts;
}

/** A context, before back-references and injections are known. */
interface Template extends Flattened {
  readonly borrowedGroups: readonly number[];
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

  /** The texts are asked for only if a rule has back-references. */
  forContext(context: Context, injection: Injection | undefined, match: EnteringMatch): RuleSet {
    return (injection === undefined ? context.plainRules : undefined) ?? this.build(context, injection, match);
  }

  /** Adds a `with_prototype` list. One that is already in force would never get to match, and is left out. */
  inject(outer: Injection | undefined, list: Context, match: EnteringMatch): Injection {
    const template = this.templateOf(list, false);
    const own = `<${keyOf(list, template.borrowedGroups, match)}>`;
    if (outer?.key.includes(own)) return outer;
    const key = (outer?.key ?? "") + own;
    return remember(bounded(this.injections), key, () => ({
      key,
      rules: [...(outer?.rules ?? []), ...template.rules],
      specs: [...(outer?.specs ?? []), ...this.bindAll(template.rules, match)],
      notes: [...(outer?.notes ?? []), ...template.notes],
    }));
  }

  forEscape(escape: Rule, match: EnteringMatch): Scanner {
    const spec = this.bind(escape, match);
    return remember(this.escapes, spec, () => this.matcher.scanner([spec]));
  }

  /** A scanner that gives the groups which back-references can name. */
  groupReader(spec: PatternSpec): Scanner {
    return remember(this.groupReaders, spec, () => this.matcher.scanner([vary(spec, spec.source, ALL_GROUPS)]));
  }

  private build(context: Context, injection: Injection | undefined, match: EnteringMatch): RuleSet {
    const template = this.templateOf(context, true);
    const make = (): RuleSet => {
      const specs = [...(injection?.specs ?? []), ...this.bindAll(template.rules, match)];
      return {
        context,
        injection,
        rules: [...(injection?.rules ?? []), ...template.rules],
        specs,
        scanner: this.matcher.scanner(specs),
        notes: [...(injection?.notes ?? []), ...template.notes],
      };
    };
    if (injection === undefined && template.borrowedGroups.length === 0) return (context.plainRules = make());
    const key = `${injection?.key ?? ""}/${keyOf(context, template.borrowedGroups, match)}`;
    return remember(bounded(this.bound), key, make);
  }

  private templateOf(context: Context, withPrototype: boolean): Template {
    return remember(this.templates, context, () => {
      const { rules, notes } = context.flatten(withPrototype);
      const borrowedGroups = new Set<number>();
      for (const rule of rules) for (const group of rule.borrowedGroups) borrowedGroups.add(group);
      return { rules, notes, borrowedGroups: [...borrowedGroups] };
    });
  }

  private bindAll(rules: readonly Rule[], match: EnteringMatch): PatternSpec[] {
    return rules.map((rule) => this.bind(rule, match));
  }

  private bind(rule: Rule, match: EnteringMatch): PatternSpec {
    if (rule.borrowedGroups.length === 0) return rule;
    if (this.specCount > MAX_REMEMBERED) {
      this.specs.clear();
      this.specCount = 0;
    }
    const byTexts = remember(this.specs, rule, () => new Map());
    return remember(byTexts, textsKey(rule.borrowedGroups, match.groupTexts()), () => {
      this.specCount++;
      return vary(rule, withBackReferences(rule.source, match.groupTexts()), rule.groups);
    });
  }
}

function vary(spec: PatternSpec, source: string, groups: readonly number[]): PatternSpec {
  return { source, groups, notEmpty: spec.notEmpty, owner: undefined, invalid: (reason) => spec.invalid(reason) };
}

function keyOf(context: Context, groups: readonly number[], match: EnteringMatch): string {
  return `${context.id}${groups.length > 0 ? textsKey(groups, match.groupTexts()) : ""}`;
}

/** No line holds a carriage return, so it is a safe separator. */
function textsKey(groups: readonly number[], texts: GroupTexts): string {
  return groups.map((group) => `\r${texts[group] ?? ""}\r`).join("");
}

function bounded<Value>(map: Map<string, Value>): Map<string, Value> {
  if (map.size > MAX_REMEMBERED) map.clear();
  return map;
}
