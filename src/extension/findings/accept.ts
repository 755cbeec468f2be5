import { existsSync } from "node:fs";
import * as vscode from "vscode";
import type { AcceptedPair } from "../../compare/options";
import { addAcceptedPair } from "../../config/accept";
import { InputError } from "../../core/errors";
import type { Service } from "../../service/service";
import { diskPathOf, workspacePaths } from "../documents/paths";

/** Only where there is a project to keep it in: a stray file must not get a configuration beside it. */
export function canAccept({ isUntitled, uri }: vscode.TextDocument): boolean {
  if (isUntitled) return workspacePaths().length > 0;
  return diskPathOf(uri) !== undefined && vscode.workspace.getWorkspaceFolder(uri) !== undefined;
}

/** Edits the configuration as a document, so that unsaved text in it is kept and the change can be undone. */
export async function accept(service: Service, document: vscode.TextDocument, pair: AcceptedPair): Promise<void> {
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
