// Which of the editor's documents are syntax tests, and what the runner is given for one.
import { posix } from "node:path";
import * as vscode from "vscode";
import { splitLines } from "../../core/lines";
import { isTestFile } from "../../packages/file-kinds";
import type { TestSource } from "../../service/tests";
import { mentionsTestHeader, tryParseTestHeader, type TestHeader } from "../../syntax-test/header";
import { headerOf, MISPLACED_HEADER_LINES } from "../../syntax-test/test-file";
import { diskPathOf, fileNameOf, isUserDocument } from "../documents/paths";

export function headerOfDocument(document: vscode.TextDocument): TestHeader | undefined {
  return isUserDocument(document) ? tryParseTestHeader(document.lineAt(0).text) : undefined;
}

/** One that has only the name counts too: running it says what it lacks. */
export function isTestDocument(document: vscode.TextDocument): boolean {
  return isUserDocument(document) && (isTestFile(fileNameOf(document.uri)) || headerOfDocument(document) !== undefined);
}

/** Throws an `InputError` that says what is wrong, if the document has a header that is misplaced or not sound. */
export function refuseBrokenHeader(document: vscode.TextDocument): void {
  const top = splitLines(document.getText(new vscode.Range(0, 0, MISPLACED_HEADER_LINES, 0)));
  if (top.some(mentionsTestHeader)) headerOf(top);
}

/** Where a document is on this machine's disk, or where it will be once it is saved. */
export function homeOnDisk(uri: vscode.Uri): string | undefined {
  return uri.scheme === "untitled" && posix.isAbsolute(uri.path) ? uri.fsPath : diskPathOf(uri);
}

/** Unsaved text stands in for the file. */
export function sourceOf(uri: vscode.Uri): TestSource {
  const document = vscode.workspace.textDocuments.find((each) => each.uri.toString() === uri.toString());
  const isOnDisk = diskPathOf(uri) !== undefined && !document?.isDirty;
  return { path: homeOnDisk(uri) ?? uri.path, text: isOnDisk ? undefined : document?.getText() };
}
