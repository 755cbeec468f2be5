// A comparison as the editor's diagnostics.
import * as vscode from "vscode";
import { groupFindings, SIDES, type Finding } from "../../core/finding";
import type { ComparedDocument } from "../../core/results";
import { EDITOR_NAMES, plural } from "../../report/wording";
import { createDiagnostic, FILE_START, underlineOf } from "../common/diagnostic";
import { toEditorPosition, toEditorRange } from "../common/documents";
import { inEditorWords } from "../common/next-steps";
import { locationOf } from "../common/rule-links";

/** Further repeats of one disagreement become hints: marked in the text, but not listed in the Problems panel. */
const MAX_LISTED_REPEATS = 5;

export function diagnosticsOf(
  uri: vscode.Uri,
  { findings, counts, notes }: Pick<ComparedDocument, "findings" | "counts" | "notes">,
): vscode.Diagnostic[] {
  const diagnostics = groupFindings(findings).flatMap((group) =>
    group.map((finding, index) => {
      const isAmongFirst = index < MAX_LISTED_REPEATS;
      const severity = isAmongFirst ? finding.severity : "hint";
      const diagnostic = createDiagnostic(underlineOf(finding), finding.message, severity, finding.kind);
      // Links are most of the time that the editor needs to take diagnostics in, and the hover has them too.
      if (isAmongFirst) diagnostic.relatedInformation = linksOf(uri, finding);
      if (index === 0 && group.length > MAX_LISTED_REPEATS) {
        diagnostic.message += ` (${group.length} like this in the file; ${MAX_LISTED_REPEATS} are listed.)`;
      }
      return diagnostic;
    }),
  );
  for (const { at, message, code } of notes) {
    const range = at ? toEditorRange({ start: at, end: at }) : FILE_START;
    diagnostics.push(createDiagnostic(range, inEditorWords(message, code), "hint", code));
  }

  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  if (total > findings.length) {
    const message = `Only the most severe ${findings.length} of this file's ${plural(total, "finding")} are shown. The side-by-side view has them all.`;
    diagnostics.push(createDiagnostic(FILE_START, message, "info", "too-many-findings"));
  }
  return diagnostics;
}

export function notComparedDiagnostic(reason: string, code: string): vscode.Diagnostic {
  return createDiagnostic(FILE_START, `Not compared. ${inEditorWords(reason, code)}`, "info", code);
}

/** Whether the finding is underlined in full, with links. The editor marks only the first two characters of a hint. */
export function isListed(finding: Finding, all: readonly Finding[]): boolean {
  const isAmongFirst = groupFindings(all).some((group) => group.slice(0, MAX_LISTED_REPEATS).includes(finding));
  return isAmongFirst && finding.severity !== "hint";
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
