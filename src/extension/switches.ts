import * as vscode from "vscode";
import { InputError } from "../core/errors";
import { currentEditor } from "./common/documents";
import { registerCommand, type FeatureContext } from "./common/feature";
import { labelText } from "./common/plain-text";
import { changeSetting, isComparisonOn, settingsOf } from "./common/settings";

const { Global, Workspace } = vscode.ConfigurationTarget;

/** The commands that decide what is compared. Turning on and off writes `scopediff.enabled`, so Settings can undo it. */
export function register(context: FeatureContext): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand(context, "scopediff.turnOnForLanguage", () => turnForLanguage(true)),
    registerCommand(context, "scopediff.turnOffForLanguage", () => turnForLanguage(false)),
    registerCommand(context, "scopediff.turnOnForWorkspace", () => turnForWorkspace(true)),
    registerCommand(context, "scopediff.turnOffForWorkspace", () => turnForWorkspace(false)),
    registerCommand(context, "scopediff.chooseSyntax", () => chooseSyntax(context)),
  );
}

async function turnForLanguage(on: boolean): Promise<void> {
  const { document } = currentEditor();
  const layers = settingsOf(document).inspect("enabled");
  // A language's value in the user's settings would override every workspace, so an exception to one workspace's
  // setting is written in that workspace.
  const belongsInWorkspace = layers?.workspaceLanguageValue !== undefined || (on && layers?.workspaceValue === false);
  if (layers?.globalLanguageValue === !on) await settingsOf(document).update("enabled", undefined, Global, true);
  if (belongsInWorkspace) await settingsOf(document).update("enabled", on, Workspace, true);
  else if (!on || !isComparisonOn(document)) await settingsOf(document).update("enabled", on, Global, true);
  if (isComparisonOn(document) !== on) await changeSetting("enabled", on, document);
}

async function turnForWorkspace(on: boolean): Promise<void> {
  if (!vscode.workspace.workspaceFolders) {
    throw new InputError("no-workspace", "Open a folder first, or change the setting scopediff.enabled.");
  }
  await settingsOf().update("enabled", on, Workspace);
  // Off means off, even for languages that were turned on by name. On leaves those that were turned off as they are.
  for (const languageId of on ? [] : (settingsOf().inspect("enabled")?.languageIds ?? [])) {
    const settings = settingsOf({ languageId });
    if (settings.get("enabled") === true) await settings.update("enabled", false, Workspace, true);
  }
}

async function chooseSyntax(context: FeatureContext): Promise<void> {
  const { document } = currentEditor();
  const syntaxes = (await context.service.workers.run("listSyntaxes", undefined))
    .filter(({ hidden }) => !hidden)
    .map(({ name, resource }) => ({ label: labelText(name), description: labelText(resource), resource }))
    .sort((a, b) => a.label.localeCompare(b.label));
  const automatic = { label: "Choose automatically", resource: undefined };
  const picked = await vscode.window.showQuickPick([automatic, ...syntaxes], {
    placeHolder: "The Sublime syntax to compare this file with",
  });
  if (picked) context.documents.chooseSyntax(document, picked.resource);
}
