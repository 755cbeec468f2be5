import { join } from "node:path";
import { expect, test } from "vitest";
import { allPackagesToCopy, packagesToCopy, updateBetween } from "../../src/bridge/session/copied-packages";
import { PackageSet } from "../../src/packages/package-set";
import type { PackageOrigin } from "../../src/packages/package-source";
import { temporaryFolder } from "../support/folders";

function packagesWith(baseOrigin: PackageOrigin) {
  const folder = temporaryFolder({
    "base/A/A.sublime-syntax": "a",
    "base/B/B.sublime-syntax": "b",
    "base/B/Symbols.tmPreferences": "symbols",
    "base/C/C.sublime-syntax": "c",
    "user/B/B.sublime-syntax": "my b",
    "user/Mine/Mine.tmLanguage": "mine",
    "user/Mine/Binary.sublime-syntax": new Uint8Array([1, 0, 0, 0, 2, 0, 0, 255, 254, 0, 7]),
    "user/Mine/plugin.py": "import os",
    "user/User/Preferences.sublime-settings": "{}",
  });
  const sources = [
    { kind: "folder", origin: baseOrigin, path: join(folder, "base") },
    { kind: "folder", origin: "user", path: join(folder, "user") },
  ] as const;
  return new PackageSet({ sources });
}

test("the user's packages are copied whole, without code, settings or untouched default packages", () => {
  const { files, exclusive } = packagesToCopy(packagesWith("downloaded"));
  expect(Object.fromEntries(files)).toEqual({
    "Packages/B/B.sublime-syntax": "my b",
    "Packages/B/Symbols.tmPreferences": "symbols",
    "Packages/Mine/Mine.tmLanguage": "mine",
  });
  expect(exclusive).toBe(false);
});

test("--packages takes the place of the shipped packages, and so does what verify copies", () => {
  for (const copied of [packagesToCopy(packagesWith("given")), allPackagesToCopy(packagesWith("shipped"))]) {
    expect([copied.files.size, copied.exclusive]).toEqual([5, true]);
  }
});

test("an unsaved edit is the only thing that is sent again, and is taken back", () => {
  const packages = packagesWith("shipped");
  const saved = packagesToCopy(packages);
  const edited = packagesToCopy(packages.withOverlays(new Map([["Packages/C/C.sublime-syntax", "edited"]])));
  expect(updateBetween(saved, packagesToCopy(packages.withOverlays(new Map())))).toBeUndefined();
  expect(updateBetween(saved, edited)).toEqual({ write: { "Packages/C/C.sublime-syntax": "edited" }, delete: [] });
  expect(updateBetween(edited, saved)).toEqual({ write: {}, delete: ["Packages/C/C.sublime-syntax"] });
});

test.each([
  ["a sound syntax", "[{match: a, scope: keyword}]", undefined],
  ["an error", "[{match: a, push: nowhere}]", expect.stringMatching(/^Packages\/X\/X.sublime-syntax:3:.*nowhere/)],
  [
    "a loop",
    "[{match: '', set: other}]\n  other: [{match: '', set: main}]",
    expect.stringContaining("X.sublime-syntax:"),
  ],
])("Sublime's silence about %s is made up for", async (_name, main, fault) => {
  const resource = "Packages/X/X.sublime-syntax";
  const overlays = new Map([[resource, `scope: source.x\ncontexts:\n  main: ${main}\n`]]);
  expect(await packagesToCopy(packagesWith("shipped").withOverlays(overlays)).faultIn?.(resource)).toEqual(fault);
});
