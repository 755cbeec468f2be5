import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import type { Machine } from "../../src/files/machine";
import { findSublimeInstall } from "../../src/packages/installs";
import { PackageSet } from "../../src/packages/package-set";
import { installedSources } from "../../src/packages/sources";
import { temporaryFolder, type Files } from "../support/folders";
import { syntax, zip } from "./samples";

/** A made-up machine, whose files lie below `root`. */
function machineWith(platform: NodeJS.Platform, files: Files, env: Record<string, string> = {}) {
  const root = temporaryFolder(files);
  const variables = Object.entries(env).map(([name, path]) => [name, join(root, path)]);
  const machine: Machine = { platform, root, home: join(root, "home"), env: Object.fromEntries(variables) };
  const find = () => findSublimeInstall(machine);
  return { root, find, open: () => new PackageSet(installedSources(machine, find())) };
}

test.each<[NodeJS.Platform, string, string, Record<string, string>?]>([
  ["linux", "opt/sublime_text/Packages", "home/.config/sublime-text"],
  ["linux", "opt/sublime_text/Packages", "home/.config/sublime-text-3"],
  ["linux", "snap/sublime-text/current/opt/sublime_text/Packages", "xdg/sublime-text", { XDG_CONFIG_HOME: "xdg" }],
  [
    "linux",
    "var/lib/flatpak/app/com.sublimehq.SublimeText/current/active/files/extra/st/Packages",
    "home/.var/app/com.sublimehq.SublimeText/config/sublime-text",
  ],
  ["darwin", "Applications/Sublime Text.app/Contents/MacOS/Packages", "home/Library/Application Support/Sublime Text"],
  ["win32", "D/Apps/Sublime Text/Packages", "roaming/Sublime Text", { ProgramFiles: "D/Apps", APPDATA: "roaming" }],
  ["win32", "Program Files/Sublime Text 3/Packages", "home/AppData/Roaming/Sublime Text 3"],
])("on %s, finds %s and %s", (platform, shipped, data, env) => {
  const files = { [`${shipped}/Default.sublime-package`]: "", [`${data}/Packages/User/x`]: "" };
  const { root, find } = machineWith(platform, files, env);
  expect(find()).toMatchObject({ shipped: join(root, shipped), data: join(root, data) });
});

test("finds a portable copy through a link on the PATH", () => {
  const files = { "st/sublime_text": "", "st/Packages/Default.sublime-package": "", "st/Data/x": "", "bin/x": "" };
  const { root, find } = machineWith("linux", { ...files, "home/.config/sublime-text/x": "" }, { PATH: "bin" });
  symlinkSync(join(root, "st/sublime_text"), join(root, "bin/subl"));
  expect(find()).toMatchObject({ shipped: join(root, "st/Packages"), data: join(root, "st/Data") });
});

const DATA = "home/.config/sublime-text";
const DOWNLOADED = { "home/.cache/scopediff/packages-v1/v4200/D/D.sublime-syntax": syntax("source.downloaded") };
const packed = (scope: string) => zip({ "S.sublime-syntax": syntax(scope) });

test("uses the install before the download, then the user's packages but not those ignored", () => {
  const packages = machineWith("linux", {
    ...DOWNLOADED,
    "opt/sublime_text/Packages/Default.sublime-package": packed("source.shipped"),
    "opt/sublime_text/Packages/Off.sublime-package": packed("source.ignored"),
    [`${DATA}/Installed Packages/A.sublime-package`]: packed("source.installed"),
    [`${DATA}/Packages/B/S.sublime-syntax`]: syntax("source.loose"),
    [`${DATA}/Packages/User/Preferences.sublime-settings`]: '{ "ignored_packages": ["Off",], // why\n}',
  }).open();
  expect(packages.syntaxes.map(({ scope }) => scope)).toEqual(["source.loose", "source.installed", "source.shipped"]);
});

test("uses the download when there is no install", () => {
  const packages = machineWith("linux", DOWNLOADED).open();
  expect(packages.originOf(packages.resolve("source.downloaded"))).toBe("downloaded");
});

test("with nothing found, the error lists the places searched and the command that fixes it", () => {
  const { root, open } = machineWith("darwin", {});
  let failure = { code: "", message: "" };
  try {
    open().resolve("source.js");
  } catch (error) {
    failure = error as typeof failure;
  }
  const lines = failure.message.split("\n");
  expect(failure.code).toBe("no-packages");
  expect(lines.slice(1, -1).map((line) => relative(root, line.trim()))).toEqual([
    "Applications/Sublime Text.app/Contents/MacOS/Packages",
    "home/Applications/Sublime Text.app/Contents/MacOS/Packages",
    "home/Library/Caches/scopediff/packages-v1/v4200",
  ]);
  expect(lines.at(-1)).toContain("`scopediff packages install`");
});
