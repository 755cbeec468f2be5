import type { Context, Rule } from "../engine/link/linked-syntax";
import { entersContext, RuleRegexes, runEmpty, type EmptyStep, type Witness } from "./empty-run";
import { describePath, leadingToCycles, reachable } from "./graph";
import { problemAt, spanIn, type Problem } from "./problem";
import { localTargets, rulesIn, type LintedSyntax } from "./syntax";

/**
 * Rules that change context without consuming text. Nearly every syntax has cycles of them, so a cycle counts only if
 * running it on some text comes back to where it began.
 */
export function checkEmptyMatches(syntax: LintedSyntax): Problem[] {
  const regexes = new RuleRegexes();
  const entered = new Set([syntax.linked.context("main") ?? [], ...syntax.rules.map(localTargets)].flat());
  const isEmptyPush = (rule: Rule) => rule.file === syntax.file && rule.kind === "push" && regexes.isAlwaysEmpty(rule);
  // A YAML alias makes many rules of one.
  const pushes = [
    ...new Map(syntax.rules.filter(isEmptyPush).map((rule) => [rule.pattern.match.start, rule])).values(),
  ];
  const problems = [...findLoops(syntax, entered, regexes), ...findUndonePushes(pushes, entered, regexes)];
  return problems.length > 0 ? problems : emptyPushHint(pushes);
}

function findLoops(syntax: LintedSyntax, entered: ReadonlySet<Context>, regexes: RuleRegexes): Problem[] {
  const movesIn = (context: Context) =>
    rulesIn(context).filter((rule) => entersContext(rule) && regexes.canBeEmpty(rule));
  const tried = new Set<string>();
  const keyOf = ({ id }: Context, { text, column }: Witness) => `${id}:${column}:${text}`;

  const looping = new Set<Rule>();
  const problems: Problem[] = [];
  for (const context of leadingToCycles(entered, (each) => movesIn(each).flatMap(localTargets))) {
    for (const witness of movesIn(context).flatMap((rule) => regexes.witnesses(rule))) {
      if (tried.has(keyOf(context, witness))) continue;
      const { kind, steps } = runEmpty(context, witness, regexes);
      for (const step of steps) if (step.depth === 1) tried.add(keyOf(step.context, witness));
      const rules = steps.map(({ rule }) => rule).filter((rule) => syntax.owns(rule));
      const blamed = rules.find(({ file }) => file === syntax.file) ?? rules[0];
      if (kind !== "loop" || !blamed || rules.some((rule) => looping.has(rule))) continue;
      for (const rule of rules) looping.add(rule);
      problems.push(loopProblem(blamed, steps, witness));
    }
  }
  return problems;
}

function loopProblem(rule: Rule, loop: readonly EmptyStep[], witness: Witness): Problem {
  const first = loop.findIndex((step) => step.rule === rule);
  const names = [...loop.slice(first), ...loop.slice(0, first + 1)].map(({ context }) => context.describe().name);
  const message =
    `${describePlace(witness)}, these contexts enter one another without consuming text, which can hang Sublime: ` +
    `${describePath(names)}. Make one of the rules consume it.`;
  return problemAt(rule.file, rule.pattern.match, "empty-loop", message);
}

function describePlace({ text, column }: Witness): string {
  const ahead = text.slice(column, -1);
  return ahead === "" ? "At the end of a line" : `Before ${JSON.stringify(ahead)}`;
}

/** A push that is undone only before stray text is a fair way to skip that. This is about one that never gets anywhere. */
function findUndonePushes(pushes: readonly Rule[], entered: ReadonlySet<Context>, regexes: RuleRegexes): Problem[] {
  const homes = new Map<Rule, Context>();
  for (const context of entered) for (const rule of rulesIn(context)) homes.set(rule, context);
  return pushes.flatMap((rule) => {
    const context = homes.get(rule);
    if (!context || !leadsOnlyToEmpty(rule, regexes)) return [];
    const runs = regexes
      .witnesses(rule)
      .map((witness) => runEmpty(context, witness, regexes))
      .filter(({ steps }) => steps[0]?.rule === rule);
    const pop = runs.every(({ kind }) => kind === "undone") ? runs[0]?.steps.at(-1)?.rule : undefined;
    if (!pop) return [];
    const message =
      "This rule pushes without consuming text, and the context pops at once. To get on, Sublime skips a character, " +
      "and the shape has been seen to hang it. Make one of the rules consume the text.";
    const related = { ...spanIn(pop.file, pop.pattern.match), message: "It pops here." };
    return { ...problemAt(rule.file, rule.pattern.match, "undone-push", message), related };
  });
}

function leadsOnlyToEmpty(rule: Rule, regexes: RuleRegexes): boolean {
  const isIdle = (context: Context) => rulesIn(context).every((each) => regexes.isAlwaysEmpty(each));
  const next = (context: Context) => (isIdle(context) ? rulesIn(context).flatMap(localTargets) : []);
  return [...reachable(localTargets(rule), next)].every(isIdle);
}

/** The shape is everywhere in sound syntaxes, so it is said once for a file. */
function emptyPushHint(pushes: readonly Rule[]): Problem[] {
  const [first] = pushes.toSorted((a, b) => a.pattern.match.start - b.pattern.match.start);
  if (!first) return [];
  const message =
    `This rule pushes on a match that can only be empty${pushes.length > 1 ? ` (1 of ${pushes.length})` : ""}. ` +
    "That is common, and no loop was found, but the shape has been seen to hang Sublime.";
  return [problemAt(first.file, first.pattern.match, "empty-push", message)];
}
