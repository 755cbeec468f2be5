import { statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { SyntaxSet } from "../../src/engine/syntax-set";
import { DiskCache } from "../../src/files/disk-cache";
import { loadOniguruma } from "../../src/files/installation";
import { stemOf } from "../../src/packages/file-kinds";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources } from "../../src/packages/sources";
import { temporaryFolder } from "../support/folders";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { open, syntax, tmLanguage } from "./samples";

beforeAll(loadOniguruma);

function pick(packages: PackageSet, file: string, firstLine = ""): string | undefined {
  const resource = packages.forFile(file, firstLine, new SyntaxSet({ source: packages }));
  return resource && stemOf(resource);
}

const FILES = {
  "A/Early.sublime-syntax": syntax(
    "source.twice",
    "name: Early Bird",
    "file_extensions: [tie, set, c, html.erb, seen]",
  ),
  "A/Script.sublime-syntax": syntax("source.script", "first_line_match: ^#!.*{{name}}", "variables: {name: run}"),
  "B/Late.sublime-syntax": syntax("source.twice", "file_extensions: [tie, set, C, erb, Makefile, .rc]"),
  "B/Quiet.sublime-syntax": syntax("source.quiet.long", "hidden_file_extensions: [lock]", "first_line_match: quiet"),
  "C/Hidden.sublime-syntax": syntax("source.hidden", "hidden: true", "file_extensions: [seen, secret]"),
  "C/Wrong.sublime-syntax": syntax("source.wrong", "first_line_match: (unclosed"),
  "B/Early.sublime-settings": '{ "extensions": ["replaced"] }',
  "User/Early.sublime-settings": '// mine\n{ "extensions": ["set",], }',
};

describe("picking for a file", () => {
  test.each([
    { rule: "the later syntax wins a tie", file: "a.tie", expected: "Late" },
    { rule: "settings outrank the header", file: "a.set", expected: "Early" },
    { rule: "a later setting replaces an earlier one", file: "a.replaced", expected: undefined },
    { rule: "the longest ending wins", file: "a.html.erb", expected: "Early" },
    { rule: "a shorter ending is next", file: "a.js.erb", expected: "Late" },
    { rule: "a whole name", file: "dir.tie/Makefile", expected: "Late" },
    { rule: "a Windows path", file: "C:\\my dir\\Makefile", expected: "Late" },
    { rule: "a name with a leading dot", file: ".rc", expected: "Late" },
    { rule: "an ending starts after a dot", file: "untie", expected: undefined },
    { rule: "the exact case first", file: "a.c", expected: "Early" },
    { rule: "then any case", file: "A.HTML.ERB", expected: "Early" },
    { rule: "hidden extensions count", file: "a.lock", expected: "Quiet" },
    { rule: "a hidden syntax loses a tie", file: "a.seen", expected: "Early" },
    { rule: "a hidden syntax can be picked", file: "a.secret", expected: "Hidden" },
    { rule: "the first line, with variables", file: "tool", line: "#!/bin/run", expected: "Script" },
    { rule: "the name before the first line", file: "a.tie", line: "#!/bin/run", expected: "Late" },
    { rule: "only 1024 characters count", file: "a", line: `${" ".repeat(1020)}quiet`, expected: undefined },
  ])("$rule", ({ file, line, expected }) => expect(pick(open(FILES), file, line)).toBe(expected));

  test("a .sublime-syntax wins over the .tmLanguage of its package", () => {
    const packages = open({
      "P/New.sublime-syntax": syntax("source.p", "file_extensions: [p]"),
      "P/syntaxes/Old.tmLanguage": tmLanguage("source.p", "p"),
      "Q/Only.tmLanguage": tmLanguage("source.q", "q"),
    });
    expect([pick(packages, "a.p"), pick(packages, "a.q")]).toEqual(["New", "Only"]);
    expect(packages.resolve("source.p")).toBe("Packages/P/New.sublime-syntax");
  });
});

describe("finding", () => {
  test.each([
    ["source.twice", "B/Late"],
    ["Early Bird", "A/Early"],
    ["early bird", "A/Early"],
    ["Early", "A/Early"],
    ["Packages/A/Early.sublime-syntax", "A/Early"],
    ["Hidden.sublime-syntax", "C/Hidden"],
  ])("%s", (query, expected) => expect(open(FILES).resolve(query)).toBe(`Packages/${expected}.sublime-syntax`));

  test.each([
    ["source.quiet", 'Did you mean "source.quiet.long"?'],
    ["Packages/Z/Late.sublime-syntax", 'Did you mean "Packages/B/Late.sublime-syntax"?'],
    ["nothing", "scopediff packages list --syntaxes"],
  ])("%s is an error that helps", (query, help) => {
    expect(() => open(FILES).resolve(query)).toThrow(
      expect.objectContaining({ code: "unknown-syntax", message: expect.stringContaining(help) }),
    );
  });

  test("a bare file name is looked for in the asking package first", () => {
    const packages = open({ "A/sub/S.sublime-syntax": syntax("a"), "B/S.sublime-syntax": syntax("b") });
    expect(packages.findByFileName("S.sublime-syntax")).toBe("Packages/B/S.sublime-syntax");
    expect(packages.findByFileName("S.sublime-syntax", "Packages/A/test")).toBe("Packages/A/sub/S.sublime-syntax");
  });
});

test("headers come from the cache until a file changes, even if its size and time stay", async () => {
  const folder = temporaryFolder({ "P/A.sublime-syntax": syntax("source.old") });
  const path = join(folder, "P/A.sublime-syntax");
  utimesSync(path, 1000, 1000);
  const cache = new DiskCache({ directory: temporaryFolder() });
  const stores = vi.spyOn(cache, "set");
  const scopes = () =>
    new PackageSet(findPackageSources({ folders: [folder] }), { cache }).syntaxes.map((s) => s.scope);
  expect([scopes(), scopes()]).toEqual([["source.old"], ["source.old"]]);
  expect(stores).toHaveBeenCalledTimes(1);

  const changed = statSync(path).ctimeMs;
  await vi.waitUntil(() => {
    writeFileSync(path, syntax("source.new"));
    utimesSync(path, 1000, 1000);
    return statSync(path).ctimeMs > changed;
  });
  expect(scopes()).toEqual(["source.new"]);
});

test("a first-line pattern comes from the cache until a parent in another folder changes", () => {
  const parent = (word: string) => syntax("source.parent", `variables: {word: ${word}}`);
  const folders = [
    temporaryFolder({ "P/P.sublime-syntax": parent("one") }),
    temporaryFolder({
      "C/C.sublime-syntax": syntax("c", "extends: Packages/P/P.sublime-syntax", "first_line_match: ^{{word}}"),
    }),
  ];
  const cache = new DiskCache({ directory: temporaryFolder() });
  const reopen = () => new PackageSet(findPackageSources({ folders }), { cache });
  expect(pick(reopen(), "a", "one")).toBe("C");
  expect(reopen().forFile("a", "one", { firstLinePattern: () => undefined })).toBe("Packages/C/C.sublime-syntax");

  writeFileSync(join(folders[0], "P/P.sublime-syntax"), parent("other"));
  expect([pick(reopen(), "a", "one"), pick(reopen(), "a", "other")]).toEqual([undefined, "C"]);
  expect(
    pick(reopen().withOverlays(new Map([["Packages/P/P.sublime-syntax", parent("unsaved")]])), "a", "unsaved"),
  ).toBe("C");
});

describeTier("sublime-packages", "the catalog of Sublime's default packages", () => {
  const packages = new PackageSet(findPackageSources({ folders: [sublimePackagesPath] }));

  test("has every syntax under a scope of its own, and no problems", () => {
    expect(new Set(packages.syntaxes.map(({ scope }) => scope)).size).toBe(190);
    expect(packages.problems).toEqual([]);
  });

  test.each([
    ["a.h", "", "C++"],
    ["a.c", "", "C"],
    ["A.PY", "", "Python"],
    ["Cargo.lock", "", "TOML"],
    [".gitignore", "", "Git Ignore"],
    ["a.html.erb", "", "HTML (Rails)"],
    ["notes.txt", "", "Plain text"],
    ["tool", "#!/usr/bin/env python3", "Python"],
    ["tool", "#!/bin/bash", "Bash"],
    ["tool", "hello", undefined],
  ])("%s starting with %j is %s", (file, line, expected) => expect(pick(packages, file, line)).toBe(expected));
});
