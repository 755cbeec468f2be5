import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { allPackagesToCopy, faultIn, packagesToCopy, updateBetween } from "../../src/bridge/session/copied-packages";
import type { ServiceOptions } from "../../src/config/options";
import { PackageSet } from "../../src/packages/package-set";
import type { PackageOrigin } from "../../src/packages/package-source";
import { Service } from "../../src/service/service";
import { temporaryFolder } from "../support/folders";

const noFaults = async () => [];
const copy = (packages: PackageSet) => packagesToCopy(packages, noFaults);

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
  const { files, exclusive } = copy(packagesWith("downloaded"));
  expect(Object.fromEntries(files)).toEqual({
    "Packages/B/B.sublime-syntax": "my b",
    "Packages/B/Symbols.tmPreferences": "symbols",
    "Packages/Mine/Mine.tmLanguage": "mine",
  });
  expect(exclusive).toBe(false);
});

test("--packages takes the place of the shipped packages, and so does what verify copies", () => {
  for (const copied of [copy(packagesWith("given")), allPackagesToCopy(packagesWith("shipped"), noFaults)]) {
    expect([copied.files.size, copied.exclusive]).toEqual([5, true]);
  }
});

test("an unsaved edit is the only thing that is sent again, and is taken back", () => {
  const packages = packagesWith("shipped");
  const saved = copy(packages);
  const edited = copy(packages.withOverlays(new Map([["Packages/C/C.sublime-syntax", "edited"]])));
  expect(updateBetween(saved, copy(packages.withOverlays(new Map())))).toBeUndefined();
  expect(updateBetween(saved, edited)).toEqual({ write: { "Packages/C/C.sublime-syntax": "edited" }, delete: [] });
  expect(updateBetween(edited, saved)).toEqual({ write: {}, delete: ["Packages/C/C.sublime-syntax"] });
});

const RESOURCE = "Packages/X/X.sublime-syntax";
const syntaxWith = (main: string) => `%YAML 1.2\n---\nscope: source.x\ncontexts:\n  main: ${main}\n`;

/** An editor in which the sound syntax X has been changed to have this `main`. */
async function edited(main: string, options: ServiceOptions = {}) {
  const path = temporaryFolder({ "X.sublime-syntax": syntaxWith("[]") });
  const service = new Service({ packageFolders: [temporaryFolder()], packages: [{ name: "X", path }], ...options });
  onTestFinished(() => service.dispose());
  const type = (text: string) => service.sources.setOverlay(join(path, "X.sublime-syntax"), syntaxWith(text));
  type(main);
  return { type, copied: packagesToCopy(await service.packages(), (search) => service.workers.findFaults(search)) };
}

test.each([
  ["a sound syntax", "[{match: a, scope: keyword}]", undefined],
  ["an error", "[{match: a, push: nowhere}]", expect.stringMatching(/^Packages\/X\/X.sublime-syntax:5:.*nowhere/)],
  ["a loop", "[{match: '', set: other}]\n  other: [{match: '', set: main}]", expect.stringContaining(`${RESOURCE}:`)],
])("Sublime's silence about %s is made up for", async (_name, main, fault) => {
  expect(await faultIn((await edited(main)).copied, RESOURCE)).toEqual(fault);
});

test("the text that is checked is the one to be sent, whatever has been typed since", async () => {
  const { type, copied } = await edited("[{match: '(a'}]");
  type("[{match: '(a)'}]");
  expect(await copied.checks?.loadErrors([RESOURCE])).toEqual(new Map([[RESOURCE, expect.stringContaining(":5:")]]));
});

test("the linter runs under the time limit, and a syntax that it cannot finish is not called sound", async () => {
  const rules = Array.from({ length: 5_000 }, (_, index) => `{match: a${index}}`);
  const { copied } = await edited(`[${rules.join(", ")}]`, { secondsPerFile: 0.001 });
  expect(await copied.checks?.faultsIn(RESOURCE)).toEqual({ hang: expect.stringMatching(/not be checked. Gave up/) });
});
