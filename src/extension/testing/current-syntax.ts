import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import type { Context } from "../context";
import { fileNameOf } from "../documents/paths";
import { notificationText } from "../plain-text";

/** The syntax that a document is compared with. If there is none the user may choose one; undefined if they do not. */
export async function syntaxOfDocument(context: Context, document: vscode.TextDocument): Promise<string | undefined> {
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
