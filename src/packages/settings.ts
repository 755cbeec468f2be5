import { parse } from "jsonc-parser";

/** A list of strings from a `.sublime-settings` file, which may have comments and trailing commas. */
export function listSetting(text: string, key: string): string[] | undefined {
  if (!text.includes(key)) return undefined;
  const settings: unknown = parse(text, [], { allowTrailingComma: true });
  const value: unknown = typeof settings === "object" && settings !== null ? Reflect.get(settings, key) : undefined;
  return Array.isArray(value) ? value.filter((item) => typeof item === "string") : undefined;
}
