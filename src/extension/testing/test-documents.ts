// Which of the editor's documents are syntax tests, and what the runner is given for one.
import { posix } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import { splitLines } from "../../core/lines";
import { hasSnapshot } from "../../service/find-tests";
import type { TestSource } from "../../service/tests";
import { mentionsTestHeader } from "../../syntax-test/header";
import { headerOf, MISPLACED_HEADER_LINES } from "../../syntax-test/test-file";
import { diskPathOf, documentAt, fileNameOf, isTestDocument } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { notificationText } from "../common/plain-text";

/** A test of either dialect, or a sample that has a snapshot. */
export function isRunnable(document: vscode.TextDocument): boolean {
  const path = diskPathOf(document.uri);
  return isTestDocument(document) || (path !== undefined && hasSnapshot(path));
}

/** Throws an `InputError` that says what is wrong, if the document has a header that is misplaced or malformed. */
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
  const document = documentAt(uri);
  const isOnDisk = diskPathOf(uri) !== undefined && !document?.isDirty;
  return { path: homeOnDisk(uri) ?? uri.path, text: isOnDisk ? undefined : document?.getText() };
}

/** The syntax that a document is compared with. If there is none the user may choose one; undefined if they do not. */
export async function syntaxOfDocument(
  context: FeatureContext,
  document: vscode.TextDocument,
): Promise<string | undefined> {
  const ask = async () => (await context.documents.of(document).copy.inspect({ line: 0, column: 0 })).sublime;
  let answer = await ask();
  if (answer.status !== "read" && answer.code === "no-syntax") {
    const message = notificationText(`No Sublime syntax is known for ${fileNameOf(document.uri)}.`);
    if (!(await vscode.window.showWarningMessage(message, "Choose a Syntax…"))) return undefined;
    await vscode.window.showTextDocument(document);
    await vscode.commands.executeCommand("scopediff.chooseSyntax");
    answer = await ask();
  }
  if (answer.status === "read") return answer.syntax;
  if (answer.code === "no-syntax") return undefined;
  throw new InputError(answer.code, answer.reason);
}
