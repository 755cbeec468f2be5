import { comparePositions, type Position } from "../core/position";
import { alignLine, type Stacks } from "./align";
import { classify } from "./classify";
import { differenceAt, movedTo, previousLine, type Difference, type SummarizedDocument } from "./difference";
import { traceRunaway } from "./runaway";

/** All but the naming ones, in order. A runaway replaces whatever lies inside it. */
export function collectFindings(document: SummarizedDocument): Difference[] {
  const findings: Difference[] = [];
  let floor: Position = { line: 0, column: 0 };

  const add = (finding: Difference) => {
    const previous = findings.at(-1);
    // A runaway lasts until the editors agree on something.
    if (previous?.runaway && areAdjacent(document, previous.end, finding.start)) {
      findings[findings.length - 1] = { ...previous, end: (floor = finding.end) };
    } else {
      findings.push(finding);
      if (finding.runaway) floor = finding.end;
    }
  };

  document.summaries.forEach(({ differences }, line) => {
    if (differences.length === 0 || line < floor.line) return;
    const runaway = line > floor.line ? traceRunaway(document, line, floor) : undefined;
    if (runaway) {
      cutAt(findings, runaway.start);
      add(runaway);
    }
    for (const difference of differences) {
      if (line > floor.line || (line === floor.line && difference.start.column >= floor.column))
        add(movedTo(line, difference));
    }
  });
  return findings;
}

/** The same, with the naming ones that lie between them. */
export function withNamingFindings(document: SummarizedDocument, moreSevere: readonly Difference[]): Difference[] {
  const all: Difference[] = [];
  let next = 0;
  for (let line = 0; line < document.summaries.length; line++) {
    for (const naming of namingFindingsIn(document, line)) {
      for (let finding; (finding = moreSevere[next]) && comparePositions(finding.start, naming.end) < 0; next++)
        all.push(finding);
      if (comparePositions(all.at(-1)?.end ?? naming.start, naming.start) <= 0) all.push(naming);
    }
  }
  return all.concat(moreSevere.slice(next));
}

export function namingFindingsIn(document: SummarizedDocument, line: number): Difference[] {
  return alignLine(document.lineAt(line))
    .filter((segment) => classify(segment).kind === "naming" && !haveSameNames(segment))
    .map((segment) => differenceAt(line, segment, "naming"));
}

/** The two editors' stacks grow from different roots, so equal ones are not the same object. */
function haveSameNames({ vscode, sublime }: Stacks): boolean {
  return vscode.depth === sublime.depth && vscode.names.every((name, index) => name === sublime.names[index]);
}

/** Drops what lies from this position on. */
function cutAt(findings: Difference[], position: Position): void {
  findings.length = findings.findLastIndex(({ start }) => comparePositions(start, position) < 0) + 1;
  const last = findings.at(-1);
  if (last && comparePositions(last.end, position) > 0) findings[findings.length - 1] = { ...last, end: position };
}

/** Whether there is only white space between two positions. */
function areAdjacent(document: SummarizedDocument, from: Position, to: Position): boolean {
  const textOf = (line: number) => document.lineAt(line).text;
  if (from.line === to.line) return textOf(to.line).slice(from.column, to.column).trim() === "";
  const between = textOf(from.line).slice(from.column) + textOf(to.line).slice(0, to.column);
  return between.trim() === "" && previousLine(document, to.line) === from.line;
}
