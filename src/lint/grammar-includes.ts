// Where the includes of a TextMate grammar lead, and which rules nothing leads to.
import { remember } from "../core/cache";
import { isDictionary } from "../core/plist";
import { stringOf, type GrammarFields } from "../textmate/catalog";
import { formatPath, pathOf, repositoryEntry, type WrittenRule } from "../textmate/rule-index";
import { atKey, atValue, isSpliced, usesKey, type GrammarProblem } from "./grammar-rules";
import { describePath, findCycles, reachable } from "./graph";
import { MAX_SUGGESTIONS, suggestion } from "./spelling";

export interface OtherGrammars {
  has(scopeName: string): boolean;
  /** Undefined if it is missing or broken. */
  read(scopeName: string): GrammarFields | undefined;
  /** What the project's other grammars include, as they write it. */
  includes(): readonly string[];
}

/** @param rules All of one grammar, the top level first. */
export function checkGrammarIncludes(
  rules: readonly WrittenRule[],
  scopeName: string,
  others: OtherGrammars,
): GrammarProblem[] {
  return new Includes(rules, scopeName, others).check();
}

class Includes {
  private readonly byFields: ReadonlyMap<unknown, WrittenRule>;
  private readonly leadsTo = new Map<WrittenRule, WrittenRule[]>();
  private readonly entries = new Map<WrittenRule, ReadonlyMap<string, unknown>>();
  private suggestions = 0;

  constructor(
    private readonly rules: readonly WrittenRule[],
    private readonly scopeName: string,
    private readonly others: OtherGrammars,
  ) {
    this.byFields = new Map(rules.map((rule) => [rule.fields, rule]));
  }

  check(): GrammarProblem[] {
    const unresolved: { rule: WrittenRule; include: string; problem: GrammarProblem }[] = [];
    for (const rule of this.rules) {
      if (rule.parent && rule.section !== "repository") this.link(rule.parent, rule);
      const include = usesKey(rule, "include") ? stringOf(rule.fields.include) : undefined;
      if (include === undefined) continue;
      const target = this.resolve(include, rule);
      if (target && "fields" in target) this.link(rule, target);
      else if (target) unresolved.push({ rule, include, problem: target });
    }

    const problems = new Map<unknown, GrammarProblem>();
    for (const { rule, include, problem } of unresolved) {
      const lent = include.startsWith("#") ? this.entriesOfIncluders(rule, include.slice(1)) : [];
      for (const entry of lent) this.link(rule, entry);
      // A grammar that is missing is missing once.
      const key = problem.code === "unresolved-grammar" ? problem.message : problem;
      if (lent.length === 0) remember(problems, key, () => problem);
    }
    const reached = this.reachedFromOutside();
    return [...problems.values(), ...this.cycles(reached), ...this.unreached(reached)];
  }

  private link(from: WrittenRule, to: WrittenRule): void {
    remember(this.leadsTo, from, () => []).push(to);
  }

  private reachedFrom(starts: readonly (WrittenRule | undefined)[]): Set<WrittenRule> {
    const roots = starts.filter((rule) => rule !== undefined);
    return reachable(roots, (rule) => this.leadsTo.get(rule) ?? []);
  }

  /** vscode-textmate looks a name up where the rule is first included from, so an includer's own entry may serve. */
  private entriesOfIncluders(rule: WrittenRule, name: string): WrittenRule[] {
    return this.rules.filter(
      ({ section, key, parent }) => section === "repository" && key === name && this.reachedFrom([parent]).has(rule),
    );
  }

  /** Undefined for an include that leads into another grammar, as `$base` may. */
  private resolve(include: string, rule: WrittenRule): WrittenRule | GrammarProblem | undefined {
    const [scopeName = "", name] = /^\$(self|base)$/.test(include) ? ["", include] : include.split(/#(.*)/s);
    const at = [...pathOf(rule), "include"];
    if (scopeName === "" || scopeName === this.scopeName) {
      if (name === "$base") return undefined;
      if (name === undefined || name === "$self") return this.rules[0];
      const entries = this.entriesInReach(scopeName === "" ? rule : this.rules[0]);
      const entry = entries.get(name);
      if (entry && typeof entry !== "object") {
        return atValue(at, "bad-value", `The entry "${name}" is not a rule, and VS Code fails on including it.`);
      }
      // Any other entry that is not a rule has a report of its own.
      if (entries.has(name)) return this.byFields.get(entry);
      if (scopeName === "" && isInIgnoredRepository(name, rule)) return undefined;
      const message = `The repository has no entry "${name}".${this.adviceOn(name, entries.keys())}`;
      return atValue(at, "unknown-include", message);
    }
    if (this.others.has(scopeName)) {
      const other = name === undefined ? undefined : this.others.read(scopeName);
      if (name === undefined || !other || name.startsWith("$") || repositoryEntry(other, name)) return undefined;
      const advice = this.adviceOn(name, Object.keys(other.repository ?? {}));
      return atValue(at, "unknown-include", `The grammar ${scopeName} has no entry "${name}".${advice}`);
    }
    if (this.entriesInReach(rule).has(include)) {
      return atValue(at, "unknown-include", `No grammar has the scope "${include}". Did you mean "#${include}"?`);
    }
    return scopeName.includes(".") && !scopeName.startsWith("$")
      ? atValue(
          at,
          "unresolved-grammar",
          `No grammar in use has the scope "${scopeName}", so VS Code reads on without it.`,
        )
      : atValue(at, "unknown-include", `"${include}" is no scope name, "#entry", "$self" or "$base".`);
  }

  /** A rule sees its own repository and those of the rules around it. */
  private entriesInReach(rule: WrittenRule | undefined): ReadonlyMap<string, unknown> {
    if (!rule) return new Map();
    const { fields, parent } = rule;
    const { repository } = fields;
    if (!isDictionary(repository) || !usesKey(rule, "repository")) return this.entriesInReach(parent);
    return remember(this.entries, rule, () => new Map([...this.entriesInReach(parent), ...Object.entries(repository)]));
  }

  private adviceOn(name: string, names: Iterable<string>): string {
    return this.suggestions++ < MAX_SUGGESTIONS ? suggestion(name, names) : "";
  }

  /** From the top level, and from the entries that the project's other grammars include. */
  private reachedFromOutside(): Set<WrittenRule> {
    const prefix = `${this.scopeName}#`;
    const top = this.entriesInReach(this.rules[0]);
    const exported = this.others.includes().filter((include) => include.startsWith(prefix));
    return this.reachedFrom([
      this.rules[0],
      ...exported.map((each) => this.byFields.get(top.get(each.slice(prefix.length)))),
    ]);
  }

  /** vscode-textmate splices lists of rules into one another without looking for a cycle, until its stack overflows. */
  private cycles(reached: ReadonlySet<WrittenRule>): GrammarProblem[] {
    const edgesOf = (from: WrittenRule) =>
      (this.leadsTo.get(from) ?? [])
        .filter((to) => isSpliced(to) && (to.parent !== from || to.section !== "injections"))
        .map((to) => ({ from, to }));
    return Array.from(findCycles([...reached].filter(isSpliced), edgesOf), (cycle) => {
      const includes = cycle.filter(({ from, to }) => to.section !== "patterns" || to.parent !== from);
      const last = includes.at(-1);
      if (!last) return [];
      const names = [last, ...includes].map(({ to }) => formatPath(pathOf(to)) || "$self");
      const message = `This leads back to itself with no "begin" between: ${describePath(names)}. VS Code fails on that.`;
      return atValue([...pathOf(last.from), "include"], "include-cycle", message);
    }).flat();
  }

  private unreached(reached: ReadonlySet<WrittenRule>): GrammarProblem[] {
    return this.rules
      .filter((rule) => rule.section === "repository" && !reached.has(rule) && rule.parent && reached.has(rule.parent))
      .map((rule) => atKey(pathOf(rule), "unused-rule", `Nothing leads to the entry "${rule.key}".`));
  }
}

/** That repository is reported once, in place of each include that was meant for it. */
function isInIgnoredRepository(name: string, rule: WrittenRule | undefined): boolean {
  return (
    rule !== undefined && (repositoryEntry(rule.fields, name) !== undefined || isInIgnoredRepository(name, rule.parent))
  );
}
