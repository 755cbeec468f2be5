import * as vscode from "vscode";
import type { AcceptedPair } from "../../compare/options";
import type { Finding } from "../../core/finding";
import { registerCommand } from "../commands";
import type { Context } from "../context";
import type { LiveDocument } from "../documents/live-document";
import { USER_DOCUMENTS } from "../documents/paths";
import { toEditorRange } from "../positions";
import { accept, canAccept } from "./accept";
import { bugReport } from "./bug-report";
import { underlineOf } from "./diagnostics";

/** The finding that is underlined at a place, for a quick fix to act on. */
export function findingAt(live: LiveDocument | undefined, range: vscode.Range): Finding | undefined {
  return live?.currentFindings.find((finding) => toEditorRange(underlineOf(finding)).intersection(range));
}

export function register(context: Context): vscode.Disposable {
  const provider: vscode.CodeActionProvider = {
    provideCodeActions(document, range, { diagnostics }) {
      const live = context.documents.followed(document);
      const finding = findingAt(live, range);
      if (!finding || live?.comparison?.status !== "compared") return [];
      const { language } = live.comparison.vscode;
      const underline = toEditorRange(underlineOf(finding));
      const action = (title: string, command: string, argument: unknown) =>
        Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), {
          diagnostics: diagnostics.filter((each) => each.code === finding.kind && each.range.isEqual(underline)),
          command: { title, command, arguments: [document, argument] },
        });
      const accepting = action(`Accept this difference in ${language}`, "scopediff.accept", {
        language,
        ...finding.pair,
      });
      return [
        ...(canAccept(document) ? [accepting] : []),
        action("Copy a bug report", "scopediff.copyBugReport", finding),
      ];
    },
  };
  return vscode.Disposable.from(
    vscode.languages.registerCodeActionsProvider(USER_DOCUMENTS, provider, {
      providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
    }),
    registerCommand(context, "scopediff.accept", (document: vscode.TextDocument, pair: AcceptedPair) =>
      accept(context.service, document, pair),
    ),
    registerCommand(context, "scopediff.copyBugReport", (document: vscode.TextDocument, finding: Finding) =>
      copyBugReport(context, document, finding),
    ),
  );
}

async function copyBugReport(context: Context, document: vscode.TextDocument, finding: Finding): Promise<void> {
  const { comparison, copy } = context.documents.of(document);
  if (comparison?.status !== "compared") return;
  const compare = async (text: string) => {
    const sample = context.service.open({
      text,
      language: comparison.vscode.language,
      syntax: comparison.sublime.syntax,
    });
    return sample.compare().finally(() => sample.close());
  };
  const editor = `${vscode.env.appName} ${vscode.version}`;
  await vscode.env.clipboard.writeText(
    await bugReport({ lines: [...copy.lines], comparison, finding, editor, compare }),
  );
  void vscode.window.showInformationMessage("Copied a bug report. It quotes a few lines of this file.");
}
