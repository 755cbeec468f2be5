// The grammars and themes that the editor's extensions bring.
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as vscode from "vscode";
import type { EditorExtension } from "../../config/options";

export function editorExtensions(): EditorExtension[] {
  return vscode.extensions.all.map(({ extensionPath, packageJSON }) => ({
    path: extensionPath,
    contributes: (packageJSON as { contributes?: unknown }).contributes ?? {},
  }));
}

/** Over SSH, in WSL and in dev containers, extensions that hold only a grammar stay on the user's own machine. */
export function lacksBuiltInGrammars(): boolean {
  return vscode.env.remoteName !== undefined && !existsSync(join(vscode.env.appRoot, "extensions", "javascript"));
}

/** A grammar in the workspace does not count: it is compared, but the editor does not paint with it. */
export function editorHasGrammar(languageId: string): boolean {
  if (languageId === "plaintext") return false;
  return lacksBuiltInGrammars() || contributions("grammars").some(({ entry }) => entry.language === languageId);
}

/** The entries of one list in every extension's manifest, each with its extension's folder. */
function contributions(list: "grammars" | "themes"): { folder: string; entry: Record<string, unknown> }[] {
  return editorExtensions().flatMap(({ path, contributes }) => {
    const entries = (contributes as Record<string, unknown>)[list];
    if (!Array.isArray(entries)) return [];
    return entries.map((entry: Record<string, unknown> | null) => ({ folder: path, entry: entry ?? {} }));
  });
}

/** For each kind of theme, its word in a manifest, and the setting that holds when the editor follows the system. */
const THEME_KINDS: Record<vscode.ColorThemeKind, { uiTheme: string; preferred: string }> = {
  [vscode.ColorThemeKind.Light]: { uiTheme: "vs", preferred: "preferredLightColorTheme" },
  [vscode.ColorThemeKind.Dark]: { uiTheme: "vs-dark", preferred: "preferredDarkColorTheme" },
  [vscode.ColorThemeKind.HighContrast]: { uiTheme: "hc-black", preferred: "preferredHighContrastColorTheme" },
  [vscode.ColorThemeKind.HighContrastLight]: { uiTheme: "hc-light", preferred: "preferredHighContrastLightColorTheme" },
};

/** The API gives only the active theme's kind, so the rest comes from the settings. Undefined if it is not installed here. */
export function activeThemeFile(): string | undefined {
  const { uiTheme, preferred } = THEME_KINDS[vscode.window.activeColorTheme.kind];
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
