import { element, visible } from "./dom";
import { covers, EDITOR_NAMES, SIDES, type Finding, type Side } from "./findings";
import type { HighlightedText } from "./highlighted-text";

/** One line in both highlightings. Both are cut at the same columns, so that each piece has a twin. */
export function lineRow(text: HighlightedText, line: number, findings: readonly Finding[]): HTMLElement {
  const source = text.data.lines[line] ?? "";
  const runs = { vscode: text.runs("vscode", line), sublime: text.runs("sublime", line) };
  const cuts = new Set([...runs.vscode, ...runs.sublime].map(({ end }) => end)).add(source.length);
  for (const finding of findings) {
    if (finding.line === line) cuts.add(finding.column).add(finding.causeEnd);
    if (finding.end.line === line) cuts.add(finding.end.column);
  }
  const ends = [...cuts].filter((column) => column > 0 && column <= source.length).sort((a, b) => a - b);

  const cell = (side: Side) => {
    const node = element("code", side);
    let run = 0;
    ends.forEach((end, index) => {
      const column = ends[index - 1] ?? 0;
      while ((runs[side][run]?.end ?? Infinity) <= column) run++;
      const piece = element("span", "", visible(source.slice(column, end)));
      piece.dataset.column = String(column);
      text.paint(piece, runs[side][run]?.stack ?? -1);
      const finding = findings.findLast((candidate) => covers(candidate, { line, column }));
      const isCause = finding?.kind !== "runaway" || (line === finding.line && column < finding.causeEnd);
      if (finding) piece.classList.add(finding.kind, isCause ? "marked" : "carried");
      node.append(piece);
    });
    return node;
  };
  const row = element("div", "row", element("span", "number", String(line + 1)), ...SIDES.map(cell));
  if (findings[0]) row.classList.add("affected", findings[0].kind);
  row.dataset.line = String(line);
  return row;
}

export function findingRow(finding: Finding): HTMLElement {
  const { kind, severity, line, column, message, rules } = finding;
  const label = element("b", "label", `${severity} · ${kind}`);
  const place = element("span", "place", `${line + 1}:${column + 1}`);
  const row = element("div", `finding ${kind}`, element("p", "", label, " ", place, " ", message));
  for (const side of SIDES) {
    if (rules[side]) row.append(element("p", `rule ${side}`, `${EDITOR_NAMES[side]}: ${rules[side]}`));
  }
  return row;
}
