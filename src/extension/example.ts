// Open an Example: a finding that needs no packages and no download.
import * as vscode from "vscode";
import { EXAMPLE_SCHEME, reveal } from "./common/documents";
import { registerCommand, type FeatureContext } from "./common/feature";

/** In the made-up language of examples/, whose grammar and syntax both ship with the extension. */
const EXAMPLE = `# Hover over the underlined text to see how each editor reads it.
# This language's VS Code grammar takes a shift for the start of a heredoc.
let mask = 1 << BITS

# So this comment and the code below have the colour of a string.
task release {
  run "make release"
}
`;

export function register(context: FeatureContext): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(EXAMPLE_SCHEME, { provideTextDocumentContent: () => EXAMPLE }),
    registerCommand(context, "scopediff.openExample", openExample),
  );
}

/** A read-only document has nothing to save, so it closes without a question. */
async function openExample(): Promise<void> {
  const uri = vscode.Uri.from({ scheme: EXAMPLE_SCHEME, path: "/Example.kiln" });
  await vscode.languages.setTextDocumentLanguage(await vscode.workspace.openTextDocument(uri), "scopediff-example");
  const viewColumn = vscode.window.tabGroups.activeTabGroup.activeTab ? vscode.ViewColumn.Beside : undefined;
  await reveal(uri, { viewColumn, preview: false });
}
