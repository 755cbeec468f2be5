import { existsSync } from "node:fs";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { lineFingerprint } from "../../compare/baseline";
import { addAcceptedPair, formatAcceptEntry, type AcceptEntry } from "../../config/accept";
import { InputError } from "../../core/errors";
import type { Finding } from "../../core/finding";
import { portablePath } from "../../files/paths";
import { bugReport } from "../../report/audit";
import { reduceFinding } from "../../service/audit";
import { registerFindingFixes } from "../common/code-actions";
import { diskPathOf, isInWorkspace, reveal, workspacePaths } from "../common/documents";
import { registerCommand, showFailure, withProgress, type FeatureContext } from "../common/feature";
import type { LiveDocument } from "../common/live-document";
import { notificationText } from "../common/plain-text";

export function register(context: FeatureContext): vscode.Disposable {
  return vscode.Disposable.from(
    registerFindingFixes(context, fixesOf),
    registerCommand(context, "scopediff.accept", (document: vscode.TextDocument, pair: AcceptEntry) =>
      accept(context, document, pair),
    ),
    registerCommand(context, "scopediff.copyBugReport", (document: vscode.TextDocument, finding: Finding) =>
      copyBugReport(context, document, finding),
    ),
  );
}

function fixesOf(finding: Finding, { document, comparison }: LiveDocument): vscode.Command[] {
  const report = { title: "Copy a bug report", command: "scopediff.copyBugReport", arguments: [document, finding] };
  if (comparison?.status !== "compared" || !canAccept(document)) return [report];
  const { language } = comparison.vscode;
  const accepting = (reach: string, text?: string) => ({
    title: `Accept this difference ${reach}`,
    command: "scopediff.accept",
    arguments: [document, { language, ...finding.pair, text }],
  });
  const line = lineFingerprint(document.lineAt(finding.start.line).text);
  // Only a file can be named in the configuration.
  const here = document.isUntitled ? [] : [accepting("here", line)];
  return [...here, accepting(`everywhere in ${language}`), report];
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
  return diskPathOf(uri) !== undefined && isInWorkspace(uri);
}

async function accept(context: FeatureContext, document: vscode.TextDocument, pair: AcceptEntry): Promise<void> {
  const path = context.service.configFileFor(diskPathOf(document.uri));
  const uri = vscode.Uri.file(path);
  const isNew = !existsSync(path);
  if (isNew) await vscode.workspace.fs.writeFile(uri, new Uint8Array());
  const config = await vscode.workspace.openTextDocument(uri);
  const before = config.getText();
  // An entry for one line holds in its own file only.
  const file = pair.text === undefined ? undefined : portablePath(dirname(path), document.uri.fsPath).normalize();
  const entry = { ...pair, file };
  await rewrite(config, await addAcceptedPair(before, path, entry));
  const after = config.getText();

  const written = formatAcceptEntry(entry);
  await revealText(config, written);
  const undo = async () => {
    const current = await vscode.workspace.openTextDocument(uri);
    if (current.getText() !== after) {
      throw new InputError("not-edited", `${path} has changed since. Delete the entry there.`);
    }
    await (isNew ? deleteFile(uri) : rewrite(current, before));
  };
  const reach = file === undefined ? `in every ${pair.language ?? ""} file` : `on this line of ${file}`;
  const message = `Accepted ${reach}. ${vscode.workspace.asRelativePath(uri)} now has ${written}`;
  Promise.resolve(vscode.window.showInformationMessage(notificationText(message), "Undo"))
    .then((chosen) => chosen && undo())
    .catch((error: unknown) => showFailure(context, error));
}

/** Edits the configuration as a document, so that unsaved text in it is kept. Saving that is left to the user. */
async function rewrite(config: vscode.TextDocument, text: string): Promise<void> {
  const { uri, isDirty: wasDirty, lineCount } = config;
  const edit = new vscode.WorkspaceEdit();
  edit.replace(uri, new vscode.Range(0, 0, lineCount, 0), text);
  if (!(await vscode.workspace.applyEdit(edit)) || !(wasDirty || (await config.save()))) {
    throw new InputError("file-not-written", `${uri.fsPath} could not be changed. Check that it is not read-only.`);
  }
}

/** As an edit, so that the file's tab closes too. */
async function deleteFile(uri: vscode.Uri): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.deleteFile(uri);
  await vscode.workspace.applyEdit(edit);
}

/** Selects the text beside the current document, which keeps the focus. */
async function revealText(config: vscode.TextDocument, text: string): Promise<void> {
  // A formatter may have changed it on the save.
  const offset = config.getText().lastIndexOf(text);
  const selection =
    offset === -1 ? undefined : new vscode.Range(config.positionAt(offset), config.positionAt(offset + text.length));
  await reveal(config.uri, { selection, viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
}
