import * as vscode from "vscode";
import { registerCommand } from "./commands";
import type { Context } from "./context";

/** VS Code 1.139's grammar takes the shift for the start of a here-document. */
const EXAMPLE = `#!/bin/bash
# Shift the first argument left.
mask=$(( $1 << bits ))
echo "The mask is $mask"
# This comment has the colour of a string.
`;

export function register(context: Context): vscode.Disposable {
  return registerCommand(context, "scopediff.openExample", async () => {
    const document = await vscode.workspace.openTextDocument({ language: "shellscript", content: EXAMPLE });
    const viewColumn = vscode.window.tabGroups.activeTabGroup.activeTab ? vscode.ViewColumn.Beside : undefined;
    await vscode.window.showTextDocument(document, viewColumn);
  });
}
