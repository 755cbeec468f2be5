import { basename, join, relative } from "node:path";
import { expect, test } from "vitest";
import { listFiles } from "../../src/packages/folder";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources } from "../../src/packages/sources";
import { workspacePackages } from "../../src/packages/workspace";
import { temporaryFolder, writeFiles, type Files } from "../support/folders";
import { communityPackagePath, describeTier, sublimePackagesPath } from "../support/tiers";
import { pathsIn, syntax, tmLanguage } from "./samples";

const header = (path: string) => `# SYNTAX TEST "${path}"\n`;
const S = syntax("source.s");

function packagesOf(files: Files) {
  const folder = join(temporaryFolder(), "repo");
  writeFiles(folder, files);
  return { folder, found: workspacePackages(folder, pathsIn(folder, files)) };
}

test.each<{ layout: string; files: Files; expected: Record<string, string> }>([
  { layout: "no clues", files: { "sub/S.sublime-syntax": S }, expected: { repo: "" } },
  { layout: "a plugin's settings alone", files: { "P.sublime-settings": "{}" }, expected: {} },
  { layout: "tests alone", files: { syntax_test_s: header("Packages/P/S.sublime-syntax") }, expected: {} },
  {
    layout: "a test header",
    files: { "sub/S.sublime-syntax": S, "tests/syntax_test_s": header("Packages/My Lang/sub/S.sublime-syntax") },
    expected: { "My Lang": "" },
  },
  {
    layout: "a path in a syntax",
    files: { "S.sublime-syntax": S, "T.sublime-syntax": syntax("t", "extends: Packages/C#/S.sublime-syntax") },
    expected: { "C#": "" },
  },
  {
    layout: "a package in a subfolder, with its tests outside",
    files: { "editors/st/S.sublime-syntax": S, "tests/syntax_test_s": header("Packages/P/S.sublime-syntax") },
    expected: { P: "editors/st" },
  },
  {
    layout: "a syntax that extends its namesake",
    files: {
      "JS.sublime-syntax": syntax("js", "extends: Packages/JS/JS.sublime-syntax"),
      "T.sublime-syntax": syntax("t", "extends: Packages/JS/JS.sublime-syntax"),
    },
    expected: { repo: "" },
  },
  {
    layout: "a test header against paths in syntaxes",
    files: {
      "S.sublime-syntax": S,
      "T.sublime-syntax": syntax("t", "extends: Packages/Other/S.sublime-syntax"),
      syntax_test_s: header("Packages/P/S.sublime-syntax"),
    },
    expected: { P: "" },
  },
  {
    layout: "a folder of packages",
    files: {
      "A/S.sublime-syntax": S,
      "A/syntax_test_s": header("Packages/A/S.sublime-syntax"),
      "B/x/S.sublime-syntax": S,
    },
    expected: { A: "A", B: "B" },
  },
  {
    layout: "a URL in a comment",
    files: { "S.sublime-syntax": `# https://host/x/Packages/blob/S.sublime-syntax#L1\n${S}` },
    expected: { repo: "" },
  },
])("names the packages of a workspace with $layout", ({ files, expected }) => {
  const { folder, found } = packagesOf(files);
  expect(Object.fromEntries(found.map(({ name, path }) => [name, relative(folder, path)]))).toEqual(expected);
});

test("a workspace's syntax wins over an installed one, but its VS Code grammar does not", () => {
  const folders = [temporaryFolder({ "Z/Z.sublime-syntax": S })];
  const winner = (files: Files) =>
    new PackageSet(findPackageSources({ folders, workspace: packagesOf(files).found })).resolve("source.s");
  expect(winner({ "S.sublime-syntax": S })).toBe("Packages/repo/S.sublime-syntax");
  expect(winner({ "S.tmLanguage": tmLanguage("source.s", "s") })).toBe("Packages/Z/Z.sublime-syntax");
});

test("a single package takes the name that is given, or else the one that its files use", () => {
  const path = temporaryFolder({ "S.sublime-syntax": S, syntax_test_s: header("Packages/P/S.sublime-syntax") });
  const resourceOf = (name?: string) =>
    new PackageSet(findPackageSources({ packages: [{ name, path }], discover: false })).resolve("source.s");
  expect([resourceOf(), resourceOf("Q")]).toEqual(["Packages/P/S.sublime-syntax", "Packages/Q/S.sublime-syntax"]);
  expect(() => resourceOf("a/b")).toThrow("cannot be a package's name");
});

const groupAll = (folder: string) =>
  workspacePackages(
    folder,
    listFiles(folder).map((file) => join(folder, file)),
  );

describeTier("sublime-packages", "a checkout of Sublime's packages as the workspace", () => {
  test("has each folder as a package", () => {
    const found = groupAll(sublimePackagesPath);
    expect(found.length).toBeGreaterThan(45);
    expect(found.filter(({ name, path }) => path !== join(sublimePackagesPath, name))).toEqual([]);
  });
});

describeTier("community-packages", "community packages as the workspace", () => {
  test.each(["ElixirSyntax", "Jinja2", "PackageDev", "Terraform", "fish"])("%s is one package", (name) => {
    const found = groupAll(communityPackagePath(name));
    expect(found.map((single) => [single.name, basename(single.path)])).toEqual([[name, name]]);
  });
});
