import type { OnigScanner } from "vscode-textmate";
import { isDictionary } from "../core/plist";
import { stringOf, type GrammarFields } from "./catalog";
import { compileError } from "./faults";
import { END_RULE_ID, type CompiledRule, type Grammar } from "./internals";
import { repositoryEntry, type RuleIndex, type WrittenRule } from "./rule-index";

/** An `include` that names a grammar or a rule that is not there. */
export interface MissingInclude {
  readonly include: string;
  readonly owner: WrittenRule;
}

/** What vscode-textmate left out of one list of patterns. */
interface Gaps {
  /** Includes that would have been tried here. */
  readonly includes: MissingInclude[];
  /** `begin` rules that were dropped because all that they hold is missing. */
  readonly dropped: { readonly rule: CompiledRule; readonly cause: MissingInclude }[];
}

/**
 * vscode-textmate drops an include that it cannot resolve, and says nothing. This reports one when it comes to matter:
 * when text is read in a place where the include would have been tried, or a rule that was dropped with it would have
 * matched. Only rules with such gaps are watched.
 */
export class MissingIncludeWatch {
  constructor(
    private readonly grammar: Grammar,
    private readonly index: RuleIndex,
    private readonly report: (missing: MissingInclude, column: number) => void,
  ) {}

  start(): void {
    const rules = this.grammar._ruleId2desc.filter((rule): rule is CompiledRule => rule?.patterns !== undefined);
    if (!rules.some((rule) => rule.hasMissingPatterns)) return;
    for (const rule of rules) {
      // Most rules are never entered, so each is examined when it first is.
      rule.compileAG = (...options) => {
        Reflect.deleteProperty(rule, "compileAG");
        const { includes: all, dropped } = this.gapsOf(rule);
        const includes = all.filter((missing) => this.isReportedIn(rule, missing));
        if (includes.length > 0 || dropped.length > 0) this.watch(rule, { includes, dropped });
        return rule.compileAG(...options);
      };
    }
  }

  /**
   * An installed grammar that names another in some shared list of patterns, as Groovy's comments name Javadoc, would
   * get a note on every file. It gets one only where a region or a whole grammar is handed to the missing one.
   */
  private isReportedIn(rule: CompiledRule, { owner }: MissingInclude): boolean {
    return owner.file.contribution.authored === true || !owner.parent || owner === this.index.get(rule.id);
  }

  private watch(rule: CompiledRule, { includes, dropped }: Gaps): void {
    const compile = rule.compileAG.bind(rule);
    const variants: (OnigScanner | undefined)[] = [];
    rule.compileAG = (grammar, end, allowA, allowG) => ({
      findNextMatchSync: (text, start, options) => {
        const match = compile(grammar, end, allowA, allowG).findNextMatchSync(text, start, options);
        const range = match?.captureIndices[0];
        const unclaimedEnd = range?.start ?? text.content.length;
        if (includes.length > 0) {
          const read = text.content
            .slice(start, match?.ruleId === END_RULE_ID ? unclaimedEnd : range?.end)
            .search(/\S/);
          if (read >= 0) for (const missing of includes) this.report(missing, start + read);
        }
        if (dropped.length > 0) {
          const scanner = (variants[Number(allowA) * 2 + Number(allowG)] ??= this.scannerOf(dropped, allowA, allowG));
          const lost = scanner.findNextMatchSync(text, start, options);
          const column = lost?.captureIndices[0]?.start ?? Infinity;
          const cause = lost && dropped[lost.index]?.cause;
          const wins = match?.ruleId === END_RULE_ID ? column < unclaimedEnd : column <= unclaimedEnd;
          if (cause && wins) this.report(cause, column);
        }
        return match;
      },
    });
  }

  private scannerOf(dropped: Gaps["dropped"], allowA: boolean, allowG: boolean): OnigScanner {
    const patterns = dropped.map(({ rule }) => rule._begin?.resolveAnchors(allowA, allowG) ?? "");
    // The editor never compiles a dropped rule, so a bad regex in one does no harm.
    return this.grammar.createOnigScanner(patterns.map((each) => (compileError(each) === undefined ? each : "(?!)")));
  }

  private gapsOf(context: CompiledRule, seen = new Set<CompiledRule>()): Gaps {
    const gaps: Gaps = { includes: [], dropped: [] };
    const collect = (rule: CompiledRule) => {
      if (seen.has(rule)) return;
      seen.add(rule);
      for (const id of rule.patterns ?? []) {
        const child = this.grammar.getRule(id);
        if (!child._begin) collect(child);
      }
      const owner = rule.hasMissingPatterns ? this.index.get(rule.id) : undefined;
      if (!owner) return;
      for (const pattern of patternsOf(owner.fields)) {
        const include = stringOf(pattern.include);
        const id = (include === undefined ? pattern : this.resolve(include, owner))?.id;
        if (typeof id !== "number") {
          if (include !== undefined && this.isWorthReporting(include, owner)) gaps.includes.push({ include, owner });
        } else if (!rule.patterns?.includes(id)) {
          const child = this.grammar.getRule(id);
          if (!child._begin) collect(child);
          else {
            const inside = this.gapsOf(child, new Set([...seen].filter((other) => other._begin)));
            const cause = inside.includes[0] ?? inside.dropped[0]?.cause;
            if (cause) gaps.dropped.push({ rule: child, cause });
          }
        }
      }
    };
    collect(context);
    return gaps;
  }

  private resolve(include: string, owner: WrittenRule): GrammarFields | undefined {
    const [scopeName = "", name = "$self"] = include.startsWith("$") ? ["", include] : include.split(/#(.*)/s);
    if (scopeName !== "") return repositoryEntry(this.grammar._includedGrammars[scopeName], name);
    for (let rule: WrittenRule | undefined = owner; rule; rule = rule.parent) {
      const entry = repositoryEntry(rule.fields, name);
      if (entry) return entry;
    }
    return undefined;
  }

  /** A rule that a loaded grammar lacks is missing in every editor, so only its author can act on it. */
  private isWorthReporting(include: string, owner: WrittenRule): boolean {
    const [scopeName = ""] = include.split("#");
    const grammarIsMissing = scopeName !== "" && !this.grammar._includedGrammars[scopeName];
    return grammarIsMissing || owner.file.contribution.authored === true;
  }
}

function patternsOf(rule: GrammarFields): GrammarFields[] {
  if (Array.isArray(rule.patterns)) return rule.patterns.filter(isDictionary);
  return rule.include === undefined ? [] : [{ include: rule.include }];
}
