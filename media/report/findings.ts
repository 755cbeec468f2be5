import type { Side } from "../../src/core/finding";
import type { Position } from "../../src/core/position";
import type { PageData, PageFile } from "../../src/report/html/page-data";

export interface ShownFinding extends Position {
  readonly kind: string;
  readonly severity: string;
  readonly end: Position;
  readonly causeEnd: number;
  readonly message: string;
  readonly rules: Readonly<Record<Side, string>>;
}

export interface ReportFile extends Omit<PageFile, "findings"> {
  readonly findings: readonly ShownFinding[];
}

export function filesOf({ files, texts }: PageData): ReportFile[] {
  return files.map((file) => ({
    ...file,
    findings: file.findings.map(([kind, severity, line, column, endLine, endColumn, causeEnd, ...ids]) => {
      const [message = "", vscode = "", sublime = ""] = ids.map((id) => texts[id]);
      const end = { line: endLine, column: endColumn };
      return { kind, severity, line, column, end, causeEnd, message, rules: { vscode, sublime } };
    }),
  }));
}

export function covers(finding: ShownFinding, { line, column }: Position): boolean {
  const isAfterStart = line > finding.line || (line === finding.line && column >= finding.column);
  return isAfterStart && (line < finding.end.line || (line === finding.end.line && column < finding.end.column));
}

/** @param query In lower case. */
export function matchesQuery(file: ReportFile, { message, rules }: ShownFinding, query: string): boolean {
  return [file.path, message, rules.vscode, rules.sublime].some((text) => text.toLowerCase().includes(query));
}
