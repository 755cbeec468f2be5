import { isDictionary } from "../../core/plist";
import type { ThemeRule } from "../../core/reading";

const CUSTOMIZATIONS = "editor.tokenColorCustomizations";

/** The selectors behind each short key of the customizations. */
const TOKEN_GROUPS = {
  comments: ["comment", "punctuation.definition.comment"],
  strings: ["string", "meta.embedded.assembly"],
  keywords: ["keyword - keyword.operator", "keyword.control", "storage", "storage.type"],
  numbers: ["constant.numeric"],
  types: ["entity.name.type", "entity.name.class", "support.type", "support.class"],
  functions: ["entity.name.function", "support.function"],
  variables: ["variable", "entity.name.variable"],
};

/** One spelling for each colour, so that equal colours compare equal. Undefined for what the editor ignores. */
export function normalizeColor(value: unknown): string | undefined {
  if (typeof value !== "string" || !/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(value)) return undefined;
  const long = value.length > 5 ? value : value.replace(/[\da-f]/gi, "$&$&");
  return long.toUpperCase().replace(/^(.{7})FF$/, "$1");
}

/** The rules of a `tokenColors` list. The editor passes over entries without a scope. */
export function rulesOf(entries: unknown, source: string): ThemeRule[] {
  if (!Array.isArray(entries)) return [];
  return entries.filter(isDictionary).flatMap(({ name, scope, settings }) => {
    if (!isDictionary(settings)) return [];
    const selectors: unknown[] = typeof scope === "string" ? scope.split(",") : Array.isArray(scope) ? scope : [];
    return selectors
      .filter((selector) => typeof selector === "string")
      .map((selector) => selector.trim())
      .filter((selector) => selector !== "")
      .map((selector) => ({
        selector,
        name: typeof name === "string" ? name : undefined,
        foreground: normalizeColor(settings.foreground),
        fontStyle: typeof settings.fontStyle === "string" ? settings.fontStyle : undefined,
        source,
      }));
  });
}

/** The rules of `editor.tokenColorCustomizations`: those for every theme, then those under keys like `[Monokai*]`. */
export function customRules(customizations: unknown, themeName: string): ThemeRule[] {
  if (!isDictionary(customizations)) return [];
  const forTheme = Object.entries(customizations)
    .filter(([key]) => [...key.matchAll(/\[(.+?)\]/g)].some(([, pattern = ""]) => namesTheme(pattern, themeName)))
    .map(([, section]) => section);
  return [customizations, ...forTheme].filter(isDictionary).flatMap((section) => {
    const groups = Object.entries(TOKEN_GROUPS).map(([name, scope]) => {
      const value = section[name];
      return { name, scope, settings: typeof value === "string" ? { foreground: value } : value };
    });
    return [...rulesOf(groups, CUSTOMIZATIONS), ...rulesOf(section.textMateRules, CUSTOMIZATIONS)];
  });
}

function namesTheme(pattern: string, name: string): boolean {
  const text = pattern.replace(/^\*|\*$/g, "");
  if (pattern.startsWith("*")) return pattern.endsWith("*") ? name.includes(text) : name.endsWith(text);
  return pattern.endsWith("*") ? name.startsWith(text) : name === text;
}
