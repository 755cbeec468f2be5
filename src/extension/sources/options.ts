import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import * as vscode from "vscode";
import { REFERENCE_CHOICES, type EditorExtension, type ServiceOptions } from "../../config/options";
import { workspacePaths } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { settingsOf } from "../common/settings";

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
    associations: textsSetting("files.associations"),
    tokenColorCustomizations: objectSetting("editor.tokenColorCustomizations"),
    secondsPerFile: typeof seconds === "number" && seconds > 0 ? seconds : undefined,
    theme: activeThemeFile(),
  };
}

/** Over SSH, in WSL and in dev containers, extensions that hold only a grammar stay on the user's own machine. */
export function lacksBuiltInGrammars(): boolean {
  return vscode.env.remoteName !== undefined && !existsSync(join(vscode.env.appRoot, "extensions", "javascript"));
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

function editorExtensions(): EditorExtension[] {
  return vscode.extensions.all.map(({ extensionPath, packageJSON }) => ({
    path: extensionPath,
    contributes: (packageJSON as { contributes?: unknown }).contributes ?? {},
  }));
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

/** The entries of one list in every extension's manifest, each with its extension's folder. */
export function contributions(list: "grammars" | "themes"): { folder: string; entry: Record<string, unknown> }[] {
  return editorExtensions().flatMap(({ path, contributes }) => {
    const entries = (contributes as Record<string, unknown>)[list];
    if (!Array.isArray(entries)) return [];
    return entries.map((entry: Record<string, unknown> | null) => ({ folder: path, entry: entry ?? {} }));
  });
}

/** For each kind of theme, its word in a manifest, and the setting that holds when the editor follows the system. */
const KINDS: Record<vscode.ColorThemeKind, { uiTheme: string; preferred: string }> = {
  [vscode.ColorThemeKind.Light]: { uiTheme: "vs", preferred: "preferredLightColorTheme" },
  [vscode.ColorThemeKind.Dark]: { uiTheme: "vs-dark", preferred: "preferredDarkColorTheme" },
  [vscode.ColorThemeKind.HighContrast]: { uiTheme: "hc-black", preferred: "preferredHighContrastColorTheme" },
  [vscode.ColorThemeKind.HighContrastLight]: { uiTheme: "hc-light", preferred: "preferredHighContrastLightColorTheme" },
};

/** The API gives only the active theme's kind, so the rest comes from the settings. Undefined if it is not installed here. */
function activeThemeFile(): string | undefined {
  const { uiTheme, preferred } = KINDS[vscode.window.activeColorTheme.kind];
  const settings = vscode.workspace.getConfiguration();
  const [chosen, automatic] = ["colorTheme", preferred].map((key) => themeNamed(settings.get(`workbench.${key}`)));
  const followsSystem = settings.get("window.autoDetectColorScheme") === true;
  // A system in high contrast overrides the chosen theme whatever that setting says.
  const isOverridden = uiTheme.startsWith("hc-") && chosen?.uiTheme !== uiTheme;
  return (followsSystem || isOverridden ? automatic : chosen)?.path;
}

function themeNamed(name: unknown): { path: string; uiTheme: unknown } | undefined {
  for (const { folder, entry } of contributions("themes")) {
    const { id = entry.label, path, uiTheme } = entry;
    // The built-in themes once had this prefix, and settings may still name them with it.
    const matches = typeof id === "string" && (name === id || name === `Default ${id}`);
    if (matches && typeof path === "string") return { path: join(folder, path), uiTheme };
  }
  return undefined;
}
