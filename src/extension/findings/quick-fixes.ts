import { existsSync } from "node:fs";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { addAcceptedPair, formatAcceptEntry, type AcceptEntry } from "../../config/accept";
import { InputError } from "../../core/errors";
import type { Finding } from "../../core/finding";
import { portablePath } from "../../files/paths";
import { bugReport } from "../../report/audit";
import { reduceFinding } from "../../service/audit";
import type { Service } from "../../service/service";
import { diskPathOf, toEditorRange, USER_DOCUMENTS, workspacePaths } from "../common/documents";
import { registerCommand, withProgress, type FeatureContext } from "../common/feature";
import { notificationText } from "../common/plain-text";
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
      const everywhere = { language, ...finding.pair };
      const here = {
        ...everywhere,
        text: document.lineAt(finding.start.line).text.trim().replace(/\s+/g, " ").slice(0, 120),
      };
      const accepting = [
        // Only a file can be named in the configuration.
        ...(document.isUntitled ? [] : [action("Accept this difference here", "scopediff.accept", here)]),
        action(`Accept this difference everywhere in ${language}`, "scopediff.accept", everywhere),
      ];
      return [
        ...(canAccept(document) ? accepting : []),
        action("Copy a bug report", "scopediff.copyBugReport", finding),
      ];
    },
  };
  return vscode.Disposable.from(
    vscode.languages.registerCodeActionsProvider(USER_DOCUMENTS, provider, {
      providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
    }),
    registerCommand(context, "scopediff.accept", (document: vscode.TextDocument, pair: AcceptEntry) =>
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
  const lines = [...copy.lines];
  const description = {
    text: lines.join("\n"),
    language: comparison.vscode.language,
    syntax: comparison.sublime.syntax,
  };
  const reduction = await withProgress("Reducing the sample", (_, signal) =>
    reduceFinding(context.service, description, finding, signal),
  );
  const editor = `${vscode.env.appName} ${vscode.version}`;
  await vscode.env.clipboard.writeText(bugReport({ ...comparison, lines, editor }, finding, reduction));
  void vscode.window.showInformationMessage("Copied a bug report. It quotes a few lines of this file.");
}

/** Only where there is a project to keep it in: a stray file must not get a configuration beside it. */
function canAccept({ isUntitled, uri }: vscode.TextDocument): boolean {
  if (isUntitled) return workspacePaths().length > 0;
  return diskPathOf(uri) !== undefined && vscode.workspace.getWorkspaceFolder(uri) !== undefined;
}

/** Edits the configuration as a document, so that unsaved text in it is kept and the change can be undone. */
async function accept(service: Service, document: vscode.TextDocument, pair: AcceptEntry): Promise<void> {
  const path = service.configFileFor(diskPathOf(document.uri));
  const uri = vscode.Uri.file(path);
  if (!existsSync(path)) await vscode.workspace.fs.writeFile(uri, new Uint8Array());
  const config = await vscode.workspace.openTextDocument(uri);
  const wasDirty = config.isDirty;
  const before = config.getText();
  // An entry for one line holds in its own file only.
  const file = pair.text === undefined ? undefined : portablePath(dirname(path), document.uri.fsPath).normalize();
  const entry = { ...pair, file };
  const after = await addAcceptedPair(before, path, entry);

  const edit = new vscode.WorkspaceEdit();
  edit.replace(uri, new vscode.Range(config.positionAt(0), config.positionAt(before.length)), after);
  // The user's own unsaved changes are theirs to save; until then they count as they are.
  if (!(await vscode.workspace.applyEdit(edit)) || !(wasDirty || (await config.save()))) {
    throw new InputError("file-not-written", `${path} could not be changed. Check that it is not read-only.`);
  }
  await showEntry(config, entry);
}

/** Selects the entry beside the document, which keeps the focus, and says in words how far it reaches. */
async function showEntry(config: vscode.TextDocument, entry: AcceptEntry): Promise<void> {
  const written = formatAcceptEntry(entry);
  // A formatter may have run on the save.
  const offset = config.getText().lastIndexOf(written);
  const selection =
    offset === -1 ? undefined : new vscode.Range(config.positionAt(offset), config.positionAt(offset + written.length));
  const shown = vscode.window.visibleTextEditors.find(({ document }) => document === config);
  const viewColumn = shown?.viewColumn ?? vscode.ViewColumn.Beside;
  await vscode.window.showTextDocument(config, { selection, viewColumn, preserveFocus: true });
  const reach = entry.file === undefined ? `in every ${entry.language ?? ""} file` : `on this line of ${entry.file}`;
  const name = vscode.workspace.asRelativePath(config.uri);
  void vscode.window.showInformationMessage(notificationText(`Accepted ${reach}. ${name} now has ${written}`));
}
