// Rule coverage in the editor's coverage view: a rule is a statement, and a context is a declaration.
import * as vscode from "vscode";
import { remember } from "../../core/cache";
import { namesResource } from "../../packages/resources";
import type { FileCoverage, RuleCoverage } from "../../syntax-test/coverage";
import { locationOf } from "../common/rule-links";

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

export function addCoverage(run: vscode.TestRun, { path, side, rules }: FileCoverage): void {
  const file = { source: path, file: namesResource(path) ? undefined : path };
  const startOf = ({ line, column }: RuleCoverage) =>
    locationOf({ ...file, position: { line: line - 1, column: column - 1 } }).range.start;

  const all: vscode.FileCoverageDetail[] = rules.map((rule) => new vscode.StatementCoverage(rule.hits, startOf(rule)));
  // In a grammar every rule has a name of its own, so there is nothing to group by.
  const contexts = new Map<string, { start: vscode.Position; hits: number }>();
  for (const rule of side === "sublime" ? rules : []) {
    remember(contexts, rule.name, () => ({ start: startOf(rule), hits: 0 })).hits += rule.hits;
  }
  for (const [name, { start, hits }] of contexts) all.push(new vscode.DeclarationCoverage(name, hits, start));

  const coverage = vscode.FileCoverage.fromDetails(locationOf(file).uri, all);
  details.set(coverage, all);
  run.addCoverage(coverage);
}

/** For a profile's `loadDetailedCoverage`. */
export function detailsOfCoverage(coverage: vscode.FileCoverage): vscode.FileCoverageDetail[] {
  return details.get(coverage) ?? [];
}
