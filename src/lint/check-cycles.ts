import { posix } from "node:path";
import { remember } from "../core/cache";
import { referencesOf } from "../engine/link/check";
import type { ContextDefinition } from "../engine/link/definition";
import type { Context, Rule } from "../engine/link/linked-syntax";
import { parseReference } from "../engine/link/reference";
import { nestedContexts, type IncludePattern, type Pattern, type Written } from "../engine/parse/syntax-file";
import { describePath, findCycles, reachable } from "./graph";
import { problemAt, spanIn, type Problem } from "./problem";
import { rulesIn, type LintedSyntax, type Site } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

/** Contexts that include themselves, and one include of another syntax given twice. */
export function checkIncludes(syntax: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  return [...checkCycles(syntax, syntaxes), ...checkRepeats(syntax)];
}

interface IncludeEdge extends Site<IncludePattern> {
  readonly to: ContextDefinition;
}

function checkCycles(syntax: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  const owners = new Map<ContextDefinition, LintedSyntax>();
  const linksOf = (context: ContextDefinition): IncludeEdge[] =>
    includesIn(context).flatMap((site) => {
      const reference = parseReference(site.pattern.include.text);
      if (reference.kind === "top-level") return [];
      const isLocal = reference.kind === "local";
      const owner = isLocal
        ? (owners.get(context) ?? syntax)
        : syntaxes.open(syntaxes.find(reference, site.file.resource));
      const to = owner?.definition.contexts.get(reference.context ?? "main");
      if (!owner || !to) return [];
      owners.set(to, owner);
      return { ...site, to };
    });
  const nameOf = (context: ContextDefinition) => {
    const owner = owners.get(context) ?? syntax;
    return owner === syntax ? context.name : `${owner.file.parsed.header.scope ?? ""}#${context.name}`;
  };

  return Array.from(findCycles(syntax.definition.contexts.values(), linksOf), (cycle) => {
    const index = cycle.findLastIndex(({ file }) => file === syntax.file);
    const link = cycle[index];
    if (!link) return [];
    const names = [...cycle.slice(index), ...cycle.slice(0, index)].map(({ to }) => nameOf(to));
    const message = `This context includes itself: ${describePath([...names.slice(-1), ...names])}. Remove one include.`;
    return problemAt(link.file, link.pattern.include, "include-cycle", message);
  }).flat();
}

function includesIn({ name, parts }: ContextDefinition): Site<IncludePattern>[] {
  return parts.flatMap(({ file, patterns }) =>
    patterns.filter(isInclude).map((pattern) => ({ pattern, file, context: name })),
  );
}

function isInclude(pattern: Pattern): pattern is IncludePattern {
  return "include" in pattern;
}

/** Twice in one context is always a mistake. A whole syntax twice in a file is common, so it is a hint, and said once. */
function checkRepeats({ file, patterns }: LintedSyntax): Problem[] {
  const own = patterns.filter((site) => site.file === file).map(({ pattern }) => pattern);
  const repeatsIn = (list: readonly Pattern[]) => {
    const firsts = new Map<string, Written>();
    return list.filter(isInclude).flatMap(({ include }) => {
      const first = remember(firsts, include.text, () => include);
      if (first === include || !("syntax" in parseReference(include.text))) return [];
      return { include, related: { ...spanIn(file, first), message: "It is first included here." } };
    });
  };
  const hang = "which has been seen to hang Sublime";
  const contexts = [...file.parsed.contexts, ...own.flatMap(nestedContexts)];
  const close = contexts.flatMap((context) => repeatsIn(context.patterns));
  const said = new Set(close.map(({ include }) => include.text));
  const scattered = repeatsIn(own).filter(
    ({ include: { text } }) => isWholeSyntax(text) && !said.has(text) && said.add(text),
  );
  return [
    ...close.map(({ include, related }) => {
      const message = `This context includes "${include.text}" twice, ${hang}. Remove one.`;
      return { ...problemAt(file, include, "repeated-include", message), related };
    }),
    ...scattered.map(({ include, related }) => {
      const message = `This file includes "${include.text}" more than once, ${hang}. One context of its own can hold it.`;
      return { ...problemAt(file, include, "scattered-include", message), related };
    }),
  ];
}

function isWholeSyntax(name: string): boolean {
  const reference = parseReference(name);
  return "syntax" in reference && reference.context === undefined;
}

/**
 * Sublime applies `with_prototype` by copying every context that the rule leads to, through embeds too. It copes with a
 * cycle inside one syntax, as the Nim and PowerShell packages show, but copies another syntax anew each time that it is
 * entered. So every package that pushed HTML this way broke in build 4186, when JavaScript began to embed HTML.
 */
export function checkPrototypeRecursion({ rules }: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  const targetsOf = ({ targets }: Rule) => targets.map(({ context }) => context);
  const cycleFrom = (roots: readonly Context[]): string[] | undefined => {
    const entered = new Map<string, Set<string>>();
    const copied = reachable(roots, (context) => rulesIn(context).flatMap(targetsOf));
    for (const { pattern, file, owner } of new Set([...copied].flatMap(rulesIn))) {
      for (const reference of referencesOf(pattern).map(({ text }) => parseReference(text))) {
        const other = "syntax" in reference ? syntaxes.find(reference, file.resource) : undefined;
        if (other !== undefined) remember(entered, owner, () => new Set()).add(other);
      }
    }
    const [cycle] = findCycles(entered.keys(), (from) => Array.from(entered.get(from) ?? [], (to) => ({ to })));
    return cycle?.map(({ to }) => posix.basename(to));
  };
  const cycles = new Map<string, string[] | null>();
  return rules.flatMap((rule) => {
    if (!rule.withPrototype || rule.withPrototype.flatten(false).rules.length === 0) return [];
    const roots = targetsOf(rule);
    const cycle = remember(cycles, roots.map(({ id }) => id).join(), () => cycleFrom(roots) ?? null);
    if (!cycle) return [];
    const message =
      `This rule has "with_prototype" and leads to syntaxes that enter one another: ${describePath([...cycle.slice(-1), ...cycle])}. ` +
      'Sublime copies their contexts at each round, and refuses a syntax that reaches 25,000. Use "extends" or "embed".';
    return problemAt(rule.file, rule.pattern.match, "prototype-recursion", message);
  });
}
