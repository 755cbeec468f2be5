// Lints a whole TextMate grammar: each rule, where its includes lead, and which rules nothing leads to.
import { remember } from "../core/cache";
import { isDictionary } from "../core/plist";
import { comparePositions } from "../core/position";
import { stringOf, type GrammarFields } from "../textmate/catalog";
import { formatOf } from "../textmate/file-kinds";
import { InvalidGrammarError, parseGrammar } from "../textmate/grammar-file";
import { Outline } from "../textmate/outline";
import { pathOf, repositoryEntry, visitRules, type WrittenRule } from "../textmate/rule-index";
import { atKey, atValue, checkRule, GRAMMAR_SEVERITIES, usesKey, type GrammarProblem } from "./grammar-rules";
import type { LintProblem } from "./problem";
import { suggestion } from "./spelling";

export interface OtherGrammars {
  has(scopeName: string): boolean;
  /** Undefined if it is missing or broken. */
  read(scopeName: string): GrammarFields | undefined;
  /** What the project's other grammars include, as they write it. */
  includes(): readonly string[];
}

export interface GrammarLint {
  /** In the order of the file. A problem has the same `identity` in a source and in the file built from it. */
  readonly problems: readonly (LintProblem & { readonly identity?: string })[];
  /** Zero if the file cannot be parsed. */
  readonly ruleCount: number;
  readonly scopeName?: string;
}

/** Each compares a name with all the others. */
const MAX_SUGGESTIONS = 100;

/** Both releases of Oniguruma must be loaded. */
export function lintGrammar(text: string, path: string, others: OtherGrammars): GrammarLint {
  const format = formatOf(path, text);
  let grammar;
  try {
    grammar = parseGrammar(text, path);
  } catch (error) {
    if (!(error instanceof InvalidGrammarError)) throw error;
    const { reason, position: start = { line: 0, column: 0 } } = error;
    const code = reason.includes("scopeName") && !error.position ? "missing-scope" : `bad-${format}`;
    const message = `The grammar cannot be used: ${reason}.`;
    return { problems: [{ code, severity: "error", message, start, end: start }], ruleCount: 0 };
  }

  const rules = rulesOf(grammar, path);
  const outline = new Outline(text, format);
  const found = [...rules.flatMap(checkRule), ...new Includes(rules, grammar.scopeName, others).check()];
  // YAML's aliases make several rules of one that is written.
  const problems = new Map<string, GrammarLint["problems"][number]>();
  for (const { code, message, path: at, part } of found.filter((problem) => !isIgnored(problem, grammar))) {
    const range = outline.rangesOf(at)[part];
    const problem = {
      code,
      severity: GRAMMAR_SEVERITIES[code],
      message,
      ...range,
      identity: JSON.stringify([code, at]),
    };
    remember(problems, JSON.stringify([message, range]), () => problem);
  }
  const repeated = outline.overriddenKeys
    .filter(({ name }) => !/comment|^[^a-z\d]/i.test(name))
    .map(({ name, range }) => ({
      code: "duplicate-key",
      severity: GRAMMAR_SEVERITIES["duplicate-key"],
      message: `This is lost: "${name}" is given again further down, and the last one counts.`,
      ...range,
    }));
  return {
    problems: [...problems.values(), ...repeated].sort((a, b) => comparePositions(a.start, b.start)),
    ruleCount: rules.length,
    scopeName: grammar.scopeName,
  };
}

/** A rule's `comment` survives every build, and is the only kind that JSON has. It speaks for all inside the rule. */
function isIgnored({ code, path }: GrammarProblem, grammar: GrammarFields): boolean {
  if (GRAMMAR_SEVERITIES[code] === "error") return false;
  const around: unknown[] = [grammar];
  for (const step of path) around.push((around.at(-1) as Record<string, unknown> | null | undefined)?.[step]);
  return around.some((rule) => {
    const codes = isDictionary(rule) ? /scopediff-ignore:([\w ,-]+)/.exec(stringOf(rule.comment) ?? "")?.[1] : "";
    return codes?.split(/[ ,]+/).includes(code);
  });
}

export function includesOf(grammar: GrammarFields): string[] {
  return rulesOf(grammar, "").flatMap(({ fields }) => stringOf(fields.include) ?? []);
}

/** The top level comes first. What lies under a key that VS Code ignores is left out. */
export function rulesOf(grammar: GrammarFields, path: string): WrittenRule[] {
  const rules = new Set<WrittenRule>();
  const contribution = { scopeName: String(grammar.scopeName), path, origin: "workspace" } as const;
  visitRules(grammar, { contribution, path }, (rule) => {
    if (!rule.parent || (rules.has(rule.parent) && usesKey(rule.parent, rule.section))) rules.add(rule);
  });
  return [...rules];
}

class Includes {
  private readonly byFields: ReadonlyMap<GrammarFields | undefined, WrittenRule>;
  private readonly leadsTo = new Map<WrittenRule, WrittenRule[]>();
  private readonly entries = new Map<WrittenRule, ReadonlyMap<string, GrammarFields | undefined>>();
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
      if (include === undefined || include === "$self" || include === "$base") continue;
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
    return [...problems.values(), ...this.unreached()];
  }

  private link(from: WrittenRule, to: WrittenRule): void {
    remember(this.leadsTo, from, () => []).push(to);
  }

  private reachedFrom(starts: readonly (WrittenRule | undefined)[]): Set<WrittenRule | undefined> {
    const reached = new Set(starts);
    for (const rule of reached) for (const next of (rule && this.leadsTo.get(rule)) ?? []) reached.add(next);
    return reached;
  }

  /** vscode-textmate looks a name up where the rule is first included from, so an includer's own entry may serve. */
  private entriesOfIncluders(rule: WrittenRule, name: string): WrittenRule[] {
    return this.rules.filter(
      ({ section, key, parent }) => section === "repository" && key === name && this.reachedFrom([parent]).has(rule),
    );
  }

  /** Undefined for an include that leads to a whole grammar, or into another. */
  private resolve(include: string, rule: WrittenRule): WrittenRule | GrammarProblem | undefined {
    const [scopeName = "", name] = include.split(/#(.*)/s);
    const at = [...pathOf(rule), "include"];
    if (scopeName === "" || scopeName === this.scopeName) {
      if (name === undefined || name === "$self" || name === "$base") return undefined;
      const entries = this.entriesInReach(scopeName === "" ? rule : this.rules[0]);
      // An entry that is not a rule has a report of its own.
      if (entries.has(name)) return this.byFields.get(entries.get(name));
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
  private entriesInReach(rule: WrittenRule | undefined): ReadonlyMap<string, GrammarFields | undefined> {
    if (!rule) return new Map();
    const { fields, parent } = rule;
    if (!fields.repository || !usesKey(rule, "repository")) return this.entriesInReach(parent);
    return remember(this.entries, rule, () => {
      const own = Object.keys(fields.repository ?? {}).map((name) => [name, repositoryEntry(fields, name)] as const);
      return new Map([...this.entriesInReach(parent), ...own]);
    });
  }

  private adviceOn(name: string, names: Iterable<string>): string {
    return this.suggestions++ < MAX_SUGGESTIONS ? suggestion(name, names) : "";
  }

  private unreached(): GrammarProblem[] {
    const prefix = `${this.scopeName}#`;
    const top = this.entriesInReach(this.rules[0]);
    const exported = this.others.includes().filter((include) => include.startsWith(prefix));
    const reached = this.reachedFrom([
      this.rules[0],
      ...exported.map((each) => this.byFields.get(top.get(each.slice(prefix.length)))),
    ]);
    return this.rules
      .filter((rule) => rule.section === "repository" && !reached.has(rule) && reached.has(rule.parent))
      .map((rule) => atKey(pathOf(rule), "unused-rule", `Nothing leads to the entry "${rule.key}".`));
  }
}

/** That repository is reported once, in place of each include that was meant for it. */
function isInIgnoredRepository(name: string, rule: WrittenRule | undefined): boolean {
  return (
    rule !== undefined && (repositoryEntry(rule.fields, name) !== undefined || isInIgnoredRepository(name, rule.parent))
  );
}
