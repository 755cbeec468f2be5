import * as vscode from "vscode";
import { InputError } from "../core/errors";
import { currentEditor, registerCommand } from "./commands";
import type { Context } from "./context";
import { changeSetting, isComparisonOn, settingsOf } from "./settings";

const { Global, Workspace } = vscode.ConfigurationTarget;

/** The commands that turn comparison on and off. They write `scopediff.enabled`, so the Settings editor can undo them. */
export function register(context: Context): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand(context, "scopediff.turnOnForLanguage", () => turnForLanguage(true)),
    registerCommand(context, "scopediff.turnOffForLanguage", () => turnForLanguage(false)),
    registerCommand(context, "scopediff.turnOnForWorkspace", () => turnForWorkspace(true)),
    registerCommand(context, "scopediff.turnOffForWorkspace", () => turnForWorkspace(false)),
  );
}

async function turnForLanguage(on: boolean): Promise<void> {
  const { document } = currentEditor();
  const layers = settingsOf(document).inspect("enabled");
  // A language's value in the user's settings outranks every workspace's own, so an exception to one stays inside it.
  const isWorkspaceMatter = layers?.workspaceLanguageValue !== undefined || (on && layers?.workspaceValue === false);
  if (layers?.globalLanguageValue === !on) await settingsOf(document).update("enabled", undefined, Global, true);
  if (isWorkspaceMatter) await settingsOf(document).update("enabled", on, Workspace, true);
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
