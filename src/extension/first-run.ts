// What a new user needs first: Sublime's default packages, and an example with a finding.
import * as vscode from "vscode";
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

/** VS Code 1.139's grammar takes the shift for the start of a here-document. */
const EXAMPLE = `#!/bin/bash
# Shift the first argument left.
mask=$(( $1 << bits ))
echo "The mask is $mask"
# This comment has the colour of a string.
`;

async function openExample(): Promise<void> {
  const document = await vscode.workspace.openTextDocument({ language: "shellscript", content: EXAMPLE });
  const viewColumn = vscode.window.tabGroups.activeTabGroup.activeTab ? vscode.ViewColumn.Beside : undefined;
  await vscode.window.showTextDocument(document, viewColumn);
}
