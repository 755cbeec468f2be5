import { join } from "node:path";
import * as vscode from "vscode";

interface ContributedTheme {
  readonly id?: string;
  readonly label?: string;
  readonly path?: string;
  readonly uiTheme?: string;
}

/** For each kind of theme, its word in a manifest, and the setting that holds when the editor follows the system. */
const KINDS: Record<vscode.ColorThemeKind, { uiTheme: string; preferred: string }> = {
  [vscode.ColorThemeKind.Light]: { uiTheme: "vs", preferred: "preferredLightColorTheme" },
  [vscode.ColorThemeKind.Dark]: { uiTheme: "vs-dark", preferred: "preferredDarkColorTheme" },
  [vscode.ColorThemeKind.HighContrast]: { uiTheme: "hc-black", preferred: "preferredHighContrastColorTheme" },
  [vscode.ColorThemeKind.HighContrastLight]: { uiTheme: "hc-light", preferred: "preferredHighContrastLightColorTheme" },
};

/** The API gives only the active theme's kind, so the rest comes from the settings. Undefined if it is not installed here. */
export function activeThemeFile(): string | undefined {
  const { uiTheme, preferred } = KINDS[vscode.window.activeColorTheme.kind];
  const settings = vscode.workspace.getConfiguration();
  const [chosen, automatic] = ["colorTheme", preferred].map((key) => themeNamed(settings.get(`workbench.${key}`)));
  const followsSystem = settings.get("window.autoDetectColorScheme") === true;
  // A system in high contrast overrides the chosen theme whatever that setting says.
  const isOverridden = uiTheme.startsWith("hc-") && chosen?.uiTheme !== uiTheme;
  return (followsSystem || isOverridden ? automatic : chosen)?.path;
}

function themeNamed(name: unknown): ContributedTheme | undefined {
  for (const { extensionPath, packageJSON } of vscode.extensions.all) {
    const themes = (packageJSON as { contributes?: { themes?: unknown } }).contributes?.themes;
    for (const theme of Array.isArray(themes) ? (themes as ContributedTheme[]) : []) {
      const id = theme.id ?? theme.label;
      // The built-in themes once had this prefix, and settings may still name them with it.
      const matches = id !== undefined && (name === id || name === `Default ${id}`);
      if (matches && typeof theme.path === "string") return { ...theme, path: join(extensionPath, theme.path) };
    }
  }
  return undefined;
}
