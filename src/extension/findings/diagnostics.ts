import * as vscode from "vscode";
import { groupFindings, SIDES, type Finding, type Severity } from "../../core/finding";
import type { Position, Range } from "../../core/position";
import type { ComparedDocument } from "../../core/results";
import { EDITOR_NAMES, plural } from "../../report/wording";
import { toEditorPosition, toEditorRange } from "../common/documents";
import type { LiveDocument } from "../common/live-documents";
import { inEditorWords } from "../common/next-steps";
import { locationOf } from "../common/rule-links";

/** Further repeats of one disagreement become hints: marked in the text, but not listed in the Problems panel. */
const MAX_LISTED_REPEATS = 5;

const SEVERITIES: Readonly<Record<Severity, vscode.DiagnosticSeverity>> = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
  hint: vscode.DiagnosticSeverity.Hint,
};

const TOP: Position = { line: 0, column: 0 };

export function diagnosticsOf(
  uri: vscode.Uri,
  { findings, counts, notes }: Pick<ComparedDocument, "findings" | "counts" | "notes">,
): vscode.Diagnostic[] {
  const diagnostics = groupFindings(findings).flatMap((group) =>
    group.map((finding, index) => {
      const isAmongFirst = index < MAX_LISTED_REPEATS;
      const range = toEditorRange(underlineOf(finding));
      const diagnostic = createDiagnostic(
        range,
        finding.message,
        isAmongFirst ? finding.severity : "hint",
        finding.kind,
      );
      // Links are most of the time that the editor needs to take diagnostics in, and the hover has them too.
      if (isAmongFirst) diagnostic.relatedInformation = linksOf(uri, finding);
      if (index === 0 && group.length > MAX_LISTED_REPEATS) {
        diagnostic.message += ` (${group.length} like this in the file; ${MAX_LISTED_REPEATS} are listed.)`;
      }
      return diagnostic;
    }),
  );
  for (const { at = TOP, message, code } of notes)
    diagnostics.push(remark(at, inEditorWords(message, code), "hint", code));

  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  if (total > findings.length) {
    const message = `Only the most severe ${findings.length} of this file's ${plural(total, "finding")} are shown. The side-by-side view has them all.`;
    diagnostics.push(remark(TOP, message, "info", "too-many-findings"));
  }
  return diagnostics;
}

export function notComparedDiagnostic(reason: string, code: string): vscode.Diagnostic {
  return remark(TOP, `Not compared. ${inEditorWords(reason, code)}`, "info", code);
}

/** A runaway can cover the rest of the file, so only its cause is underlined. */
export function underlineOf(divergence: Finding): Range {
  return divergence.runaway?.cause ?? divergence;
}

function linksOf(uri: vscode.Uri, finding: Finding): vscode.DiagnosticRelatedInformation[] {
  const related = SIDES.flatMap((side) => {
    const rule = finding.rules?.[side];
    if (!rule) return [];
    return new vscode.DiagnosticRelatedInformation(locationOf(rule), `${EDITOR_NAMES[side]}'s rule: ${rule.name}`);
  });
  if (finding.runaway) {
    const location = new vscode.Location(uri, toEditorPosition(finding.end));
    related.unshift(new vscode.DiagnosticRelatedInformation(location, "The runaway ends here."));
  }
  return related;
}

function remark(at: Position, message: string, severity: Severity, code: string): vscode.Diagnostic {
  return createDiagnostic(toEditorRange({ start: at, end: at }), message, severity, code);
}

export function createDiagnostic(
  range: vscode.Range,
  message: string,
  severity: Severity,
  code: string,
): vscode.Diagnostic {
  return Object.assign(new vscode.Diagnostic(range, message, SEVERITIES[severity]), { source: "Scopediff", code });
}

/** The finding that is underlined at a place, for a quick fix to act on. */
export function findingAt(live: LiveDocument | undefined, range: vscode.Range): Finding | undefined {
  return live?.currentFindings.find((finding) => toEditorRange(underlineOf(finding)).intersection(range));
}

/** Whether the finding is underlined in full, with links. The editor marks only the first two characters of a hint. */
export function isListed(finding: Finding, all: readonly Finding[]): boolean {
  const isAmongFirst = groupFindings(all).some((group) => group.slice(0, MAX_LISTED_REPEATS).includes(finding));
  return isAmongFirst && finding.severity !== "hint";
}
