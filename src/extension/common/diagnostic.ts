import * as vscode from "vscode";
import type { Finding, Severity } from "../../core/finding";
import { toEditorRange } from "./documents";

export const DIAGNOSTIC_SOURCE = "Scopediff";

/** Where a remark on a whole file stands. */
export const FILE_START = new vscode.Range(0, 0, 0, 0);

const EDITOR_SEVERITIES: Readonly<Record<Severity, vscode.DiagnosticSeverity>> = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
  hint: vscode.DiagnosticSeverity.Hint,
};

export function createDiagnostic(
  range: vscode.Range,
  message: string,
  severity: Severity,
  code: string,
): vscode.Diagnostic {
  const diagnostic = new vscode.Diagnostic(range, message, EDITOR_SEVERITIES[severity]);
  return Object.assign(diagnostic, { source: DIAGNOSTIC_SOURCE, code });
}

/** A runaway can cover the rest of the file, so only its cause is underlined. */
export function underlineOf(finding: Finding): vscode.Range {
  return toEditorRange(finding.runaway?.cause ?? finding);
}
