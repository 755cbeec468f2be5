// Rule coverage in the editor's coverage view, where a rule counts as a statement.
// Contexts are not given as declarations: the editor would add them into the percentage.
import * as vscode from "vscode";
import type { FileCoverage } from "../../syntax-test/coverage";
import { locationOf } from "../common/rule-links";
import { placeIn } from "../common/rule-place";

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

export function addCoverage(run: vscode.TestRun, { path, rules }: FileCoverage): void {
  const file = placeIn(path);
  const statements = rules.map(({ line, column, hits }) => {
    const { range } = locationOf({ ...file, position: { line: line - 1, column: column - 1 } });
    return new vscode.StatementCoverage(hits, range.start);
  });
  const coverage = vscode.FileCoverage.fromDetails(locationOf(file).uri, statements);
  details.set(coverage, statements);
  run.addCoverage(coverage);
}

/** For a profile's `loadDetailedCoverage`. */
export function detailsOfCoverage(coverage: vscode.FileCoverage): vscode.FileCoverageDetail[] {
  return details.get(coverage) ?? [];
}
