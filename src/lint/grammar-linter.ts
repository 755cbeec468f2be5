// Lints a whole TextMate grammar: each rule, where its includes lead, and which rules nothing leads to.
import { remember } from "../core/cache";
import { isDictionary } from "../core/plist";
import { comparePositions } from "../core/position";
import { stringOf, type GrammarFields } from "../textmate/catalog";
import { formatOf } from "../textmate/file-kinds";
import { InvalidGrammarError, parseGrammar } from "../textmate/grammar-file";
import { Outline } from "../textmate/outline";
import { visitRules, type WrittenRule } from "../textmate/rule-index";
import { checkGrammarIncludes, type OtherGrammars } from "./grammar-includes";
import { checkRule, GRAMMAR_SEVERITIES, isRemarkKey, usesKey, type GrammarProblem } from "./grammar-rules";
import type { LintProblem } from "./problem";

export interface GrammarLint {
  /** In the order of the file. A problem has the same `identity` in a source and in the file built from it. */
  readonly problems: readonly (LintProblem & { readonly identity?: string })[];
  /** Zero if the file cannot be parsed. */
  readonly ruleCount: number;
  readonly scopeName?: string;
}

/**
 * Both releases of Oniguruma must be loaded.
 * @param contributedAs The scopes that manifests give the file.
 */
export function lintGrammar(
  text: string,
  path: string,
  others: OtherGrammars,
  contributedAs: readonly string[] = [],
): GrammarLint {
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
  const found = [...rules.flatMap(checkRule), ...checkGrammarIncludes(rules, grammar.scopeName, others)];
  for (const scope of contributedAs.filter((each) => each !== grammar.scopeName)) {
    const message = `The manifest contributes this grammar as "${scope}". Give the same scope in both.`;
    found.push({ code: "wrong-scope", message, path: ["scopeName"], part: "value" });
  }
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
    .filter(({ name }) => !isRemarkKey(name))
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
