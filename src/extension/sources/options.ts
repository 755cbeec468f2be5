import { homedir } from "node:os";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import { REFERENCE_CHOICES, type EditorExtension, type ServiceOptions } from "../../service/options";
import type { Context } from "../context";
import { workspacePaths } from "../documents/paths";
import { settingsOf } from "../settings";
import { activeThemeFile } from "./theme";

const SETTINGS_READ = ["scopediff", "workbench", "window.autoDetectColorScheme", "editor.tokenColorCustomizations"];

/** What the editor, its settings and its workspace decide. A setting of the wrong type counts as not set. */
export function serviceOptions(): ServiceOptions {
  const settings = settingsOf();
  const workspace = workspacePaths();
  const folders = settings.get<unknown>("packages");
  const syntaxes = Object.entries(settings.get<object | null>("syntaxes") ?? {});
  return {
    workspace,
    trusted: vscode.workspace.isTrusted,
    editorExtensions: editorExtensions(),
    reference: REFERENCE_CHOICES.find((choice) => choice === settings.get("reference")),
    packageFolders: (Array.isArray(folders) ? folders : [])
      .filter((folder) => typeof folder === "string")
      .map((folder) => resolve(workspace[0] ?? homedir(), folder.replace(/^~(?=$|[\\/])/, homedir))),
    syntaxes: Object.fromEntries(syntaxes.filter((entry): entry is [string, string] => typeof entry[1] === "string")),
    theme: activeThemeFile(),
  };
}

/** Keeps the service's options up to date. */
export function register({ service }: Context): vscode.Disposable {
  const update = () => {
    const options = serviceOptions();
    if (!isDeepStrictEqual(options, service.options)) service.configure(options);
  };
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (SETTINGS_READ.some((section) => event.affectsConfiguration(section))) update();
    }),
    vscode.workspace.onDidChangeWorkspaceFolders(update),
    vscode.workspace.onDidGrantWorkspaceTrust(update),
    vscode.window.onDidChangeActiveColorTheme(update),
    vscode.extensions.onDidChange(update),
  );
}

function editorExtensions(): EditorExtension[] {
  return vscode.extensions.all.flatMap(({ extensionPath, packageJSON }) => {
    // The rest of a manifest can be large, and would be copied to every worker.
    const { grammars, languages } = (packageJSON as { contributes?: Record<string, unknown> }).contributes ?? {};
    return grammars || languages ? [{ path: extensionPath, contributes: { grammars, languages } }] : [];
  });
}
