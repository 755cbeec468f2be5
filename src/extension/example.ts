import * as vscode from "vscode";
import { registerCommand } from "./commands";
import type { Context } from "./context";

/** VS Code 1.139's grammar takes the shift for the start of a here-document. */
const EXAMPLE = `#!/bin/bash
# Count the addresses in a subnet.
prefix=\${1:-24}
free=$(( 32 - prefix ))
size=$(( 1 << free ))

# The first and the last are reserved.
if (( size > 2 )); then
  echo "/$prefix has $(( size - 2 )) hosts"
fi
`;

export function register(context: Context): vscode.Disposable {
  return registerCommand(context, "scopediff.openExample", async () => {
    const document = await vscode.workspace.openTextDocument({ language: "shellscript", content: EXAMPLE });
    const viewColumn = vscode.window.tabGroups.activeTabGroup.activeTab ? vscode.ViewColumn.Beside : undefined;
    await vscode.window.showTextDocument(document, viewColumn);
  });
}
