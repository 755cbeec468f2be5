import { remember } from "../core/cache";
import type { Context, Rule } from "../engine/link/linked-syntax";
import type { MatchPattern } from "../engine/parse/syntax-file";
import { problemAt, type Problem } from "./problem";
import { featuresOf } from "./regex-features";
import { localTargets, rulesIn, type LintedSyntax } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

/** In a rule that pops, and in an escape, `\1` is a group of the match that entered the context. */
export function checkBorrowedGroups(syntax: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  const own = syntax.rules.filter(({ file }) => file === syntax.file);
  const offers = new Map<LintedSyntax, Map<MatchPattern, number>>();
  const offeredIn = (member: LintedSyntax, { pattern }: Rule) =>
    remember(offers, member, () => groupsOffered(member)).get(pattern);
  const isOfferedElsewhere = (rule: Rule, group: number) =>
    syntaxes
      .familyOf(syntax)
      .some((member) => (offeredIn(member, rule) ?? 0) >= group || isEnteredFromOutside(rule, member, syntaxes));

  return own.flatMap((rule) => {
    const { escape } = rule;
    const problems: Problem[] = [];
    const popped = Math.max(0, ...rule.borrowedGroups);
    // A rule that is never active is unused, which is said elsewhere.
    if (popped > 0 && (offeredIn(syntax, rule) ?? popped) < popped && !isOfferedElsewhere(rule, popped)) {
      const message =
        `In a rule that pops, \\${popped} is group ${popped} of the match that entered the context, ` +
        "and no such match has that group. For a group of this regex, name it and use \\k<name>.";
      problems.push(problemAt(rule.file, rule.pattern.match, "missing-group", message));
    }
    const escaped = Math.max(0, ...(escape?.borrowedGroups ?? []));
    if (escape && escaped > 0 && groupsOf(rule) < escaped) {
      const message = `In an escape, \\${escaped} is group ${escaped} of the rule's "match", which has no such group.`;
      problems.push(problemAt(rule.file, escape.pattern.match, "missing-group", message));
    }
    return problems;
  });
}

function groupsOf({ source, pop }: Rule): number {
  return featuresOf(source, pop > 0)?.groups ?? Infinity;
}

/** For each rule with back-references, the most groups of any match that enters a context where it is active. */
function groupsOffered({ rules, linked }: LintedSyntax): Map<MatchPattern, number> {
  const offered = new Map<MatchPattern, number>();
  const offer = (context: Context | undefined, groups: () => number) => {
    for (const { pattern, borrowedGroups } of context ? rulesIn(context) : []) {
      if (borrowedGroups.length > 0) offered.set(pattern, Math.max(offered.get(pattern) ?? 0, groups()));
    }
  };
  offer(linked.context("main"), () => 0);
  for (const rule of rules) {
    for (const context of [...localTargets(rule), rule.withPrototype]) offer(context, () => groupsOf(rule));
  }
  return offered;
}

function isEnteredFromOutside({ pattern }: Rule, syntax: LintedSyntax, syntaxes: SyntaxIndex): boolean {
  return [...syntaxes.usesOf(syntax).contexts].some((name) => {
    const context = syntax.linked.context(name);
    return context && rulesIn(context).some((rule) => rule.pattern === pattern);
  });
}
