// Which rules the tests reach. Each test counts on its own worker, and one worker then lists all the rules.
import { remember } from "../core/cache";
import type { Lines } from "../core/lines";
import { comparePositions, formatPosition, oneBased, type Position } from "../core/position";
import type { ResourcePath } from "../core/reading";
import { ifReadable } from "../files/file-error";
import { rulesOf } from "../lint/grammar-linter";
import { regexFieldsOf } from "../lint/grammar-rules";
import { outlineOf } from "../lint/navigation";
import type { FileCoverage, RuleCoverage } from "../syntax-test/coverage";
import { currentFileOf } from "../textmate/built-file";
import type { GrammarContribution } from "../textmate/catalog";
import { formatOf } from "../textmate/file-kinds";
import type { TextMateGrammar } from "../textmate/grammar";
import { parseGrammar, readGrammarText } from "../textmate/grammar-file";
import { Outline, type RulePath } from "../textmate/outline";
import { formatPath, pathOf } from "../textmate/rule-index";
import type { SublimeSide, WorkerContext } from "./context";
import { linterOf } from "./lint";
import type { PackageExtras } from "./settings";

/** How often one test used each rule, by a key that `measureCoverage` can make again. */
export type RulesReached = { readonly hits: ReadonlyMap<string, number> } & (
  | { readonly side: "sublime"; readonly root: ResourcePath; readonly extras: PackageExtras }
  | { readonly side: "vscode"; readonly root: GrammarContribution }
);

type Hits = ReadonlyMap<string, number>;

export function rulesReachedInSyntax(
  { syntaxes }: SublimeSide,
  { root, extras }: { readonly root: ResourcePath; readonly extras: PackageExtras },
  lines: Lines,
): RulesReached {
  const counts = syntaxes.load(root).countMatches(lines);
  const hits = new Map(counts.map(({ source, position, count }) => [syntaxRuleKey(source, position), count]));
  return { side: "sublime", root, extras, hits };
}

export function rulesReachedInGrammar(grammar: TextMateGrammar, texts: readonly Lines[]): RulesReached {
  const hits = new Map<string, number>();
  for (const lines of texts) {
    for (const { rule, field } of grammar.appliedPatterns(lines)) {
      const key = grammarRuleKey(rule.file.contribution, [...pathOf(rule), field]);
      hits.set(key, (hits.get(key) ?? 0) + 1);
    }
  }
  const { scopeName, path, origin } = grammar;
  return { side: "vscode", root: { scopeName, path, origin }, hits };
}

/**
 * Covers the definitions that were tested and those that ship with them, tested or not: a syntax's package, or the
 * workspace's grammars. What they only embed is someone else's to test.
 */
export async function measureCoverage(context: WorkerContext, tests: readonly RulesReached[]): Promise<FileCoverage[]> {
  const hits = new Map<string, number>();
  for (const test of tests) for (const [key, count] of test.hits) hits.set(key, (hits.get(key) ?? 0) + count);

  const syntaxes = new Map<ResourcePath, PackageExtras>();
  const grammars = new Map<string, GrammarContribution>();
  for (const test of tests) {
    if (test.side === "vscode") grammars.set(test.root.scopeName, test.root);
    else if (!syntaxes.has(test.root)) {
      const folder = `${test.root.split("/", 2).join("/")}/`;
      const { packages } = await context.sublime(test.extras);
      const ships = (resource: ResourcePath) => resource.startsWith(folder) && !packages.isLastResort(resource);
      for (const resource of [test.root, ...packages.syntaxes.map(({ resource }) => resource).filter(ships)])
        syntaxes.set(resource, test.extras);
    }
  }
  if ([...grammars.values()].some(isInWorkspace)) {
    for (const grammar of (await context.vscode()).catalog.grammars.filter(isInWorkspace))
      grammars.set(grammar.scopeName, grammar);
  }

  const files = [...grammars.values()].flatMap(
    (grammar) => ifReadable(() => grammarCoverage(context, grammar, hits)) ?? [],
  );
  for (const [resource, extras] of syntaxes) {
    const side = await context.sublime(extras);
    files.push(...(ifReadable(() => [syntaxCoverage(side, resource, hits)]) ?? []));
  }
  return files.filter(({ rules }) => rules.length > 0).sort((a, b) => (a.path < b.path ? -1 : 1));
}

function isInWorkspace({ origin }: GrammarContribution): boolean {
  return origin === "workspace";
}

function syntaxCoverage({ packages, syntaxes }: SublimeSide, resource: ResourcePath, hits: Hits): FileCoverage {
  const contexts = outlineOf(linterOf(packages).syntaxes.get(resource).file)
    .flatMap(({ children }) => children)
    .filter(({ kind }) => kind === "context");
  const rules = syntaxes.rulePositions(resource).map((position) => ({
    ...oneBased(position),
    name: contexts.findLast(({ range }) => comparePositions(range.start, position) <= 0)?.name ?? "main",
    hits: hits.get(syntaxRuleKey(resource, position)) ?? 0,
  }));
  return { path: packages.pathOf(resource) ?? resource, side: "sublime", rules };
}

/** A built grammar is shown in its YAML source, if every rule can be found there. */
function grammarCoverage(context: WorkerContext, contribution: GrammarContribution, hits: Hits): FileCoverage {
  const { overlays } = context.settings.vscode;
  const loaded = currentFileOf(contribution, overlays).path;
  const paths = rulesOf(parseGrammar(readGrammarText(loaded, overlays), loaded), loaded).flatMap((rule) =>
    regexFieldsOf(rule).map((field) => [...pathOf(rule), field]),
  );
  const placesIn = (file: string) => {
    const text = readGrammarText(file, overlays);
    // Throws if the file is broken, which the outline does not check.
    parseGrammar(text, file);
    const outline = new Outline(text, formatOf(file, text));
    return { file, places: paths.map((path) => ({ path, ...outline.rangesOf(path) })) };
  };
  const { sourcePath } = contribution;
  const inSource = sourcePath === undefined ? undefined : ifReadable(() => placesIn(sourcePath));
  const { file, places } = inSource?.places.every(({ exact }) => exact) ? inSource : placesIn(loaded);

  // YAML's aliases make several rules of one that is written.
  const rules = new Map<string, Omit<RuleCoverage, "hits"> & { hits: number }>();
  for (const { path, key } of places.sort((a, b) => comparePositions(a.key.start, b.key.start))) {
    const rule = remember(rules, formatPosition(key.start), () => ({
      ...oneBased(key.start),
      name: formatPath(path),
      hits: 0,
    }));
    rule.hits += hits.get(grammarRuleKey(contribution, path)) ?? 0;
  }
  return { path: file, side: "vscode", rules: [...rules.values()] };
}

function syntaxRuleKey(resource: ResourcePath, position: Position): string {
  return `${resource}:${formatPosition(position)}`;
}

function grammarRuleKey({ scopeName }: GrammarContribution, path: RulePath): string {
  return JSON.stringify([scopeName, ...path]);
}
