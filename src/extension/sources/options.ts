import { homedir } from "node:os";
import { resolve } from "node:path";
import * as vscode from "vscode";
import { REFERENCE_CHOICES, type ServiceOptions } from "../../config/options";
import { workspacePaths } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { settingsOf } from "../common/settings";
import { activeThemeFile, editorExtensions, lacksBuiltInGrammars } from "./extensions";

const SETTINGS_READ = [
  "scopediff",
  "workbench",
  "files.associations",
  "window.autoDetectColorScheme",
  "editor.tokenColorCustomizations",
];

/** What the editor, its settings and its workspace decide. A setting of the wrong type counts as not set. */
export function serviceOptions(): ServiceOptions {
  const settings = settingsOf();
  const workspace = workspacePaths();
  const folders = settings.get<unknown>("packages");
  const licence = settings.get<unknown>("licenseFile");
  const absolute = (path: string) => resolve(workspace[0] ?? homedir(), path.replace(/^~(?=$|[\\/])/, homedir));
  const seconds = settings.get<unknown>("timeout");
  return {
    client: "vscode",
    workspace,
    trusted: vscode.workspace.isTrusted,
    editorExtensions: editorExtensions(),
    fallbackGrammars: lacksBuiltInGrammars(),
    reference: REFERENCE_CHOICES.find((choice) => choice === settings.get("reference")),
    packageFolders: (Array.isArray(folders) ? folders : [])
      .filter((folder) => typeof folder === "string")
      .map(absolute),
    licenseFile: typeof licence === "string" && licence ? absolute(licence) : undefined,
    syntaxes: textsSetting("scopediff.syntaxes"),
    parsers: textsSetting("scopediff.parsers"),
    associations: textsSetting("files.associations"),
    tokenColorCustomizations: objectSetting("editor.tokenColorCustomizations"),
    secondsPerFile: typeof seconds === "number" && seconds > 0 ? seconds : undefined,
    theme: activeThemeFile(),
  };
}

/** Keeps the service's options up to date. */
export function register({ service }: FeatureContext): vscode.Disposable {
  const update = () => service.sources.configure(serviceOptions());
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

/** The editor hands out objects as proxies, which cannot be sent to a worker. */
function objectSetting(key: string): Record<string, unknown> {
  const value = vscode.workspace.getConfiguration().get<unknown>(key);
  return typeof value === "object" && value ? (JSON.parse(JSON.stringify(value)) as Record<string, unknown>) : {};
}

function textsSetting(key: string): Record<string, string> {
  const entries = Object.entries(objectSetting(key));
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}
