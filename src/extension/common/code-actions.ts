// How features offer quick fixes.
import * as vscode from "vscode";
import type { Finding } from "../../core/finding";
import { underlineOf } from "./diagnostic";
import { USER_DOCUMENTS } from "./documents";
import type { FeatureContext } from "./feature";
import type { LiveDocument } from "./live-document";

export function registerQuickFixes(provideCodeActions: vscode.CodeActionProvider["provideCodeActions"]) {
  const metadata = { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] };
  return vscode.languages.registerCodeActionsProvider(USER_DOCUMENTS, { provideCodeActions }, metadata);
}

/** Offers commands as the quick fixes of an underlined finding. */
export function registerFindingFixes(
  { documents }: FeatureContext,
  fixesOf: (finding: Finding, live: LiveDocument) => readonly vscode.Command[],
): vscode.Disposable {
  return registerQuickFixes((document, range, context) => {
    const live = documents.followed(document);
    const finding = live?.findingUnderlinedAt(range);
    if (!live || !finding) return [];
    const underline = underlineOf(finding);
    const diagnostics = context.diagnostics.filter(
      (each) => each.code === finding.kind && each.range.isEqual(underline),
    );
    return fixesOf(finding, live).map((command) =>
      Object.assign(new vscode.CodeAction(command.title, vscode.CodeActionKind.QuickFix), { command, diagnostics }),
    );
  });
}
