import * as vscode from "vscode";
import { summarize, type FileState } from "./summary";

interface Action extends vscode.QuickPickItem {
  readonly command?: string;
}

/** What can be done about the current file, most likely first. */
export async function showMenu(state: FileState | undefined): Promise<void> {
  const language = vscode.window.activeTextEditor?.document.languageId ?? "";
  const hasWorkspace = vscode.workspace.workspaceFolders !== undefined;
  const isOn = state !== undefined && state.status !== "off";
  const isOff = state?.status === "off";
  const code = state && "code" in state ? state.code : undefined;
  const hasFindings = state?.status === "compared" && state.findings.length > 0;

  const when = (condition: boolean, label: string, command: string) => (condition ? [{ label, command }] : []);
  const separator = { label: "", kind: vscode.QuickPickItemKind.Separator };
  const actions: Action[] = [
    ...when(isOff, `$(eye) Turn on for ${language}`, "scopediff.turnOnForLanguage"),
    ...when(isOff && hasWorkspace, "$(eye) Turn on for this workspace", "scopediff.turnOnForWorkspace"),
    ...when(
      code === "no-packages",
      "$(cloud-download) Download Sublime's default packages",
      "scopediff.installPackages",
    ),
    ...when(hasFindings, "$(warning) Show the findings", "workbench.panel.markers.view.focus"),
    ...when(state?.status === "compared", "$(diff) Open the side-by-side view", "scopediff.openSideBySide"),
    ...when(isOn, "$(file-code) Choose the Sublime syntax…", "scopediff.chooseSyntax"),
    ...when(hasWorkspace, "$(folder) Compare the workspace", "scopediff.compareWorkspace"),
    separator,
    ...when(isOn, `$(eye-closed) Turn off for ${language}`, "scopediff.turnOffForLanguage"),
    ...when(isOn && hasWorkspace, "$(eye-closed) Turn off for this workspace", "scopediff.turnOffForWorkspace"),
    { label: "$(comment) Choose when the hover appears…", command: "scopediff.chooseHover" },
    separator,
    { label: "$(inspect) Inspect the scopes at the cursor", command: "scopediff.inspector.focus" },
    { label: "$(pulse) Show the reference's health", command: "scopediff.health.focus" },
    { label: "$(arrow-swap) Switch the reference…", command: "scopediff.switchReference" },
    { label: "$(output) Show the log", command: "scopediff.showLog" },
  ];
  const placeHolder =
    state &&
    summarize(state)
      .details.slice(0, "reason" in state ? 2 : 1)
      .join(" ");
  const picked = await vscode.window.showQuickPick(actions, { title: "Scopediff", placeHolder });
  if (picked?.command) await vscode.commands.executeCommand(picked.command);
}
