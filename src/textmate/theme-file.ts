import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { InputError, messageOf } from "../core/errors";
import { isDictionary, parsePlist } from "../core/plist";
import { formatPosition, LineIndex } from "../core/position";
import type { ThemeRule } from "../core/reading";
import { readTextFile } from "../files/text";
import type { ThemeContribution } from "./catalog";
import { Theme } from "./theme";

export interface ThemeRequest {
  /** A file (VS Code's JSON or a `.tmTheme`), or the name of a known theme in any case. */
  readonly theme: string;
  readonly known?: readonly ThemeContribution[];
  /** The value of `editor.tokenColorCustomizations`. */
  readonly customizations?: unknown;
}

interface ThemeFile {
  readonly name?: string;
  readonly type?: string;
  readonly foreground?: string;
  readonly background?: string;
  readonly rules: readonly ThemeRule[];
}

/** What the editor uses where a theme sets no text or background colour. */
const DARK = { foreground: "#BBBBBB", background: "#1E1E1E" };
const LIGHT = { foreground: "#333333", background: "#FFFFFF" };
const DEFAULT_COLORS: Readonly<Record<string, typeof DARK>> = {
  vs: LIGHT,
  light: LIGHT,
  "hc-black": { foreground: "#FFFFFF", background: "#000000" },
  "hc-light": { foreground: "#292929", background: "#FFFFFF" },
};

/** Throws an `InputError` if there is no such theme, or its files are broken. */
export function loadTheme({ theme, known = [], customizations }: ThemeRequest): Theme {
  const isWanted = (name: string) => name.toLowerCase() === theme.toLowerCase();
  const contributed = known.findLast(({ name, label, path }) => isWanted(name) || isWanted(label) || path === theme);
  const path = contributed?.path ?? resolve(theme);
  if (!contributed && !existsSync(path)) throw unknownTheme(theme, known);

  const file = readTheme(path, []);
  const name = contributed?.name ?? file.name ?? basename(path);
  const defaults = DEFAULT_COLORS[contributed?.uiTheme ?? file.type ?? ""] ?? DARK;
  return new Theme({
    name,
    foreground: file.foreground ?? defaults.foreground,
    background: file.background ?? defaults.background,
    rules: [...file.rules, ...customRules(customizations, name)],
  });
}

function readTheme(path: string, includers: readonly string[]): ThemeFile {
  if (includers.includes(path)) throw invalidTheme(path, "it includes itself");
  const { text } = readTextFile(path);
  const content = text.trimStart().startsWith("<") ? parseXml(text, path) : parseJson(text, path);
  if (!isDictionary(content) || !["tokenColors", "settings", "include", "colors"].some((key) => key in content)) {
    const isSublimeScheme = isDictionary(content) && "rules" in content;
    throw invalidTheme(
      path,
      isSublimeScheme
        ? "it is a Sublime color scheme, which VS Code cannot read. Give the VS Code theme or a .tmTheme"
        : 'it has no "tokenColors". Give a VS Code color theme or a .tmTheme',
    );
  }
  const linked = (link: unknown) =>
    typeof link === "string" ? readTheme(resolve(dirname(path), link), [...includers, path]) : undefined;
  const included = linked(content.include);
  const tokenFile = linked(content.tokenColors);

  const colors = isDictionary(content.colors) ? content.colors : {};
  // A .tmTheme keeps the editor's colours in an entry without a scope.
  const entries = Array.isArray(content.settings) ? content.settings.filter(isDictionary) : [];
  const globals = entries.find((entry) => !entry.scope)?.settings;
  const color = (key: "foreground" | "background") =>
    tokenFile?.[key] ??
    normalizeColor(isDictionary(globals) ? globals[key] : colors[`editor.${key}`]) ??
    included?.[key];
  return {
    name: typeof content.name === "string" ? content.name : undefined,
    type: typeof content.type === "string" ? content.type : included?.type,
    foreground: color("foreground"),
    background: color("background"),
    rules: [
      ...(included?.rules ?? []),
      ...(tokenFile?.rules ?? themeRulesOf(entries.length > 0 ? entries : content.tokenColors, path)),
    ],
  };
}

function parseJson(text: string, path: string): unknown {
  const errors: ParseError[] = [];
  const content: unknown = parse(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!first) return content;
  const position = formatPosition(new LineIndex(text).positionAt(first.offset));
  throw invalidTheme(`${path}:${position}`, `it is not valid JSON (${printParseErrorCode(first.error)}). Mend it`);
}

function parseXml(text: string, path: string): unknown {
  try {
    return parsePlist(text);
  } catch (error) {
    throw new InputError("invalid-theme", `${path}: ${messageOf(error)}`, { cause: error });
  }
}

function invalidTheme(place: string, cause: string): InputError {
  return new InputError("invalid-theme", `${place}: the theme cannot be used: ${cause}.`);
}

function unknownTheme(theme: string, known: readonly ThemeContribution[]): InputError {
  const names = [...new Set(known.map(({ name }) => name))].sort().join(", ");
  const advice = names === "" ? "Give the path of a theme file." : `Give a theme file, or one of: ${names}.`;
  return new InputError("unknown-theme", `There is no theme "${theme}". ${advice}`);
}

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
function normalizeColor(value: unknown): string | undefined {
  if (typeof value !== "string" || !/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(value)) return undefined;
  const long = value.length > 5 ? value : value.replace(/[\da-f]/gi, "$&$&");
  return long.toUpperCase().replace(/^(.{7})FF$/, "$1");
}

/** The rules of a `tokenColors` list. The editor passes over entries without a scope. */
export function themeRulesOf(entries: unknown, source: string): ThemeRule[] {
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
function customRules(customizations: unknown, themeName: string): ThemeRule[] {
  if (!isDictionary(customizations)) return [];
  const forTheme = Object.entries(customizations)
    .filter(([key]) => [...key.matchAll(/\[(.+?)\]/g)].some(([, pattern = ""]) => namesTheme(pattern, themeName)))
    .map(([, section]) => section);
  return [customizations, ...forTheme].filter(isDictionary).flatMap((section) => {
    const groups = Object.entries(TOKEN_GROUPS).map(([name, scope]) => {
      const value = section[name];
      return { name, scope, settings: typeof value === "string" ? { foreground: value } : value };
    });
    return [...themeRulesOf(groups, CUSTOMIZATIONS), ...themeRulesOf(section.textMateRules, CUSTOMIZATIONS)];
  });
}

function namesTheme(pattern: string, name: string): boolean {
  const text = pattern.replace(/^\*|\*$/g, "");
  if (pattern.startsWith("*")) return pattern.endsWith("*") ? name.includes(text) : name.endsWith(text);
  return pattern.endsWith("*") ? name.startsWith(text) : name === text;
}
