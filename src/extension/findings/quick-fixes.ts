import { existsSync } from "node:fs";
import * as vscode from "vscode";
import type { AcceptedPair } from "../../compare/options";
import { addAcceptedPair } from "../../config/accept";
import { InputError } from "../../core/errors";
import type { Finding } from "../../core/finding";
import { OpenDocument } from "../../service/open-document";
import type { Service } from "../../service/service";
import { diskPathOf, toEditorRange, USER_DOCUMENTS, workspacePaths } from "../common/documents";
import { registerCommand, type FeatureContext } from "../common/feature";
import { bugReport } from "./bug-report";
import { findingAt, underlineOf } from "./diagnostics";

export function register(context: FeatureContext): vscode.Disposable {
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

async function copyBugReport(context: FeatureContext, document: vscode.TextDocument, finding: Finding): Promise<void> {
  const { comparison, copy } = context.documents.of(document);
  if (comparison?.status !== "compared") return;
  const compare = async (text: string) => {
    const sample = new OpenDocument(context.service, {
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

/** Only where there is a project to keep it in: a stray file must not get a configuration beside it. */
function canAccept({ isUntitled, uri }: vscode.TextDocument): boolean {
  if (isUntitled) return workspacePaths().length > 0;
  return diskPathOf(uri) !== undefined && vscode.workspace.getWorkspaceFolder(uri) !== undefined;
}

/** Edits the configuration as a document, so that unsaved text in it is kept and the change can be undone. */
async function accept(service: Service, document: vscode.TextDocument, pair: AcceptedPair): Promise<void> {
  const path = service.configFileFor(diskPathOf(document.uri));
  const uri = vscode.Uri.file(path);
  if (!existsSync(path)) await vscode.workspace.fs.writeFile(uri, new Uint8Array());
  const config = await vscode.workspace.openTextDocument(uri);
  const wasDirty = config.isDirty;
  const before = config.getText();
  const after = await addAcceptedPair(before, path, pair);

  const edit = new vscode.WorkspaceEdit();
  edit.replace(uri, new vscode.Range(config.positionAt(0), config.positionAt(before.length)), after);
  // The user's own unsaved changes are theirs to save; until then they count as they are.
  if (!(await vscode.workspace.applyEdit(edit)) || !(wasDirty || (await config.save()))) {
    throw new InputError("file-not-written", `${path} could not be changed. Check that it is not read-only.`);
  }
  vscode.window.setStatusBarMessage(`Accepted in ${vscode.workspace.asRelativePath(uri)}`, 5_000);
}
