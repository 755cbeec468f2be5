// What a new user needs first: Sublime's default packages, and an example with a finding.
import * as vscode from "vscode";
import { EXAMPLE_SCHEME } from "./common/documents";
import { registerCommand, withProgress, type FeatureContext } from "./common/feature";

/** Kept across windows and restarts: whoever declines is not asked again. The status item keeps the offer. */
const OFFERED_KEY = "packagesOffered";

const MEGABYTE = 1024 * 1024;

export function register(context: FeatureContext): vscode.Disposable {
  let installing: Promise<void> | undefined;
  return vscode.Disposable.from(
    registerCommand(context, "scopediff.installPackages", () => {
      return (installing ??= install(context).finally(() => (installing = undefined)));
    }),
    vscode.workspace.registerTextDocumentContentProvider(EXAMPLE_SCHEME, { provideTextDocumentContent: () => EXAMPLE }),
    registerCommand(context, "scopediff.openExample", openExample),
    context.documents.onDidChange(({ comparison }) => {
      if (comparison?.status === "error" && comparison.code === "no-packages") void offerOnce(context);
    }),
  );
}

async function offerOnce({ extension: { globalState } }: FeatureContext): Promise<void> {
  if (globalState.get(OFFERED_KEY)) return;
  void globalState.update(OFFERED_KEY, true);
  const download = "Download";
  const choice = await vscode.window.showInformationMessage(
    "Scopediff found no Sublime Text syntaxes to compare with. Download the default ones from GitHub?",
    download,
    "No Thanks",
  );
  if (choice === download) await vscode.commands.executeCommand("scopediff.installPackages");
}

async function install({ service }: FeatureContext): Promise<void> {
  const { installDefaultPackages } = await import("../packages/install-defaults");
  const proxy = vscode.workspace.getConfiguration("http").get<string>("proxy") || undefined;
  const { status, tag } = await withProgress("Downloading Sublime's default packages", (report, signal) =>
    installDefaultPackages({
      proxy,
      signal,
      onProgress: (received, total) => report(`${(received / MEGABYTE).toFixed(1)} MB`, total && received / total),
    }),
  );
  service.sources.filesChanged();
  const outcome = `Sublime's default packages (${tag}) ${status === "present" ? "were already" : "are"} installed.`;
  const unused = service.sources.options.packageFolders?.length
    ? " They are not used while scopediff.packages is set."
    : "";
  void vscode.window.showInformationMessage(outcome + unused);
}

/** In the made-up language of examples/, whose grammar and syntax both ship with the extension. */
const EXAMPLE = `# Hover over the underlined text to see how each editor reads it.
# This language's VS Code grammar takes a shift for the start of a heredoc.
let mask = 1 << BITS

# So this comment and the code below have the colour of a string.
task release {
  run "make release"
}
`;

/** A read-only document has nothing to save, so it closes without a question. */
async function openExample(): Promise<void> {
  const uri = vscode.Uri.from({ scheme: EXAMPLE_SCHEME, path: "/Example.kiln" });
  const document = await vscode.languages.setTextDocumentLanguage(
    await vscode.workspace.openTextDocument(uri),
    "scopediff-example",
  );
  const viewColumn = vscode.window.tabGroups.activeTabGroup.activeTab ? vscode.ViewColumn.Beside : undefined;
  await vscode.window.showTextDocument(document, { viewColumn, preview: false });
}
