import * as vscode from "vscode";

const HOVER_CHOICES = ["auto", "always", "divergences", "off"] as const;
export type HoverChoice = (typeof HOVER_CHOICES)[number];

/** The settings as they hold for a document, with its language's and its folder's overrides. */
export function settingsOf(scope?: vscode.ConfigurationScope): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("scopediff", scope);
}

export function isComparisonOn(document: vscode.TextDocument): boolean {
  return settingsOf(document).get<unknown>("enabled") !== false;
}

export function showsFindingsWhileTyping(document: vscode.TextDocument): boolean {
  return settingsOf(document).get<unknown>("findingsWhileTyping") === true;
}

export function hoverChoice(document?: vscode.TextDocument): HoverChoice {
  const choice = settingsOf(document).get<unknown>("hover");
  return HOVER_CHOICES.find((each) => each === choice) ?? "auto";
}

/** Changes a setting where its present value comes from, so that the change has an effect. */
export async function changeSetting(key: string, value: unknown, document?: vscode.TextDocument): Promise<void> {
  const settings = settingsOf(document);
  const layers = settings.inspect(key);
  const { Global, Workspace, WorkspaceFolder } = vscode.ConfigurationTarget;
  const strongestFirst = [
    [layers?.workspaceFolderLanguageValue, WorkspaceFolder, true],
    [layers?.workspaceLanguageValue, Workspace, true],
    [layers?.globalLanguageValue, Global, true],
    [layers?.workspaceFolderValue, WorkspaceFolder, false],
    [layers?.workspaceValue, Workspace, false],
  ] as const;
  const [, target = Global, forLanguage = false] = strongestFirst.find(([set]) => set !== undefined) ?? [];
  await settings.update(key, value, target, forLanguage);
}
