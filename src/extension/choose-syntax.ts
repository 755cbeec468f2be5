import * as vscode from "vscode";
import { currentEditor, registerCommand } from "./commands";
import type { Context } from "./context";
import { labelText } from "./plain-text";

export function register(context: Context): vscode.Disposable {
  return registerCommand(context, "scopediff.chooseSyntax", async () => {
    const { document } = currentEditor();
    const syntaxes = (await context.service.listSyntaxes())
      .filter(({ hidden }) => !hidden)
      .map(({ name, resource }) => ({ label: labelText(name), description: labelText(resource), resource }))
      .sort((a, b) => a.label.localeCompare(b.label));
    const automatic = { label: "Choose automatically", resource: undefined };
    const picked = await vscode.window.showQuickPick([automatic, ...syntaxes], {
      placeHolder: "The Sublime syntax to compare this file with",
    });
    if (picked) context.documents.chooseSyntax(document, picked.resource);
  });
}
