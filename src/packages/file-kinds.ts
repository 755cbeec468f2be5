import { basename, extname } from "node:path";

export const isArchive = (path: string): boolean => /\.sublime-package$/i.test(path);
export const isSyntaxFile = (path: string): boolean => /\.(sublime-syntax|(hidden-)?tmLanguage)$/i.test(path);
export const isPreferencesFile = (path: string): boolean => /\.tmPreferences$/i.test(path);
export const isSettingsFile = (path: string): boolean => /\.sublime-settings$/i.test(path);
export const isTestFile = (path: string): boolean => /^syntax_test_/i.test(basename(path));

/** Sublime's runner does not insist on the last underscore. Only a header tells such a test from `syntax_test.go`. */
export const isRunBySublime = (path: string): boolean => basename(path).startsWith("syntax_test");

export const mayBeTestFile = (path: string): boolean =>
  isTestFile(path) || (isRunBySublime(path) && !isDefinitionFile(path));

/** Whether a file decides how Sublime reads text. */
export function isDefinitionFile(path: string): boolean {
  return isSyntaxFile(path) || isSettingsFile(path) || isPreferencesFile(path);
}

/** Whether `workspacePackages` has a use for a file. */
export function isPackageFile(path: string): boolean {
  return isDefinitionFile(path) || mayBeTestFile(path);
}

export function stemOf(path: string): string {
  return basename(path, extname(path));
}
