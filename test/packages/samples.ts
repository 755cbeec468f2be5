import { zipSync } from "fflate";
import { join } from "node:path";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources } from "../../src/packages/sources";
import { temporaryFolder, type Files } from "../support/folders";

/** The text of a syntax, with more header lines. */
export function syntax(scope: string, ...header: string[]): string {
  return [`scope: ${scope}`, ...header, "contexts:", "  main: []", ""].join("\n");
}

export function tmLanguage(scope: string, extension: string): string {
  return `<plist version="1.0"><dict><key>scopeName</key><string>${scope}</string>
    <key>fileTypes</key><array><string>${extension}</string></array><key>patterns</key><array/></dict></plist>`;
}

export function zip(files: Files, level: 0 | 6 = 6): Buffer {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level, mtime: "2020-01-01" }));
}

/** Opens folders of packages with these files, in rising priority. */
export function open(...folders: Files[]): PackageSet {
  return new PackageSet(findPackageSources({ folders: folders.map((files) => temporaryFolder(files)) }));
}

export function pathsIn(folder: string, files: Files): string[] {
  return Object.keys(files).map((file) => join(folder, file));
}
