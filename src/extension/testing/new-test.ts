import { existsSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import * as vscode from "vscode";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import { homeOnDisk } from "./test-documents";

/** Shows a test made from a sample. It is not saved; saving puts it beside the sample, under a name that is found. */
export async function openNewTest(sample: vscode.TextDocument, text: string): Promise<vscode.TextEditor> {
  const home = homeOnDisk(sample.uri);
  const document = await (home === undefined
    ? vscode.workspace.openTextDocument({ language: sample.languageId })
    : vscode.workspace.openTextDocument(vscode.Uri.file(freePathBeside(home)).with({ scheme: "untitled" })));
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(0, 0), text);
  await vscode.workspace.applyEdit(edit);
  return vscode.window.showTextDocument(document);
}

function freePathBeside(sample: string): string {
  const extension = extname(sample);
  const stem = basename(sample, extension).replace(new RegExp(`^${TEST_FILE_PREFIX}`), "");
  const open = new Set(
    vscode.workspace.textDocuments.filter(({ isUntitled }) => isUntitled).map(({ uri }) => uri.fsPath),
  );
  for (let count = 1; ; count++) {
    const path = join(dirname(sample), `${TEST_FILE_PREFIX}${stem}${count > 1 ? `_${count}` : ""}${extension}`);
    if (!open.has(path) && !existsSync(path)) return path;
  }
}
