import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources } from "../../src/packages/sources";
import { temporaryFolder } from "../support/folders";
import { open, syntax, zip } from "./samples";

const openFolder = (folder: string) => new PackageSet(findPackageSources({ folders: [folder] }));

describe("load order and overrides", () => {
  test("Default is first, User last and the rest alphabetical, folder by folder", () => {
    const packages = open(
      { "User/x": "", "b/x": "", "Zed/x": "", "C.sublime-package": zip({ x: "" }), "Default/x": "", "A/x": "" },
      { "Added/x": "" },
    );
    const names = packages.findResources("x").map((resource) => resource.split("/")[1]);
    expect(names).toEqual(["Default", "A", "b", "C", "Zed", "User", "Added"]);
  });

  test("loose files override an archive file by file", () => {
    const packages = open({ "P.sublime-package": zip({ a: "packed", b: "packed" }), "P/a": "loose" });
    expect([packages.read("Packages/P/a"), packages.read("Packages/P/b")]).toEqual(["loose", "packed"]);
    expect(packages.pathOf("Packages/P/b")).toBeUndefined();
  });

  test("a later archive replaces an earlier one as a whole", () => {
    const packages = open(
      { "P.sublime-package": zip({ a: "old", b: "old" }) },
      { "P.sublime-package": zip({ a: "new" }) },
    );
    expect([packages.read("Packages/P/a"), packages.read("Packages/P/b")]).toEqual(["new", undefined]);
  });

  test("a description of the sources survives a trip to another thread", () => {
    const { sources } = open({ "P/a": "text" });
    expect(new PackageSet(JSON.parse(JSON.stringify(sources))).read("Packages/P/a")).toBe("text");
  });

  test("a package's own folder, or its archive, works in place of a folder of packages", () => {
    const folder = temporaryFolder({
      "Own/A.sublime-syntax": syntax("source.a"),
      "B.sublime-package": zip({ "B.sublime-syntax": syntax("source.b") }),
    });
    expect(openFolder(join(folder, "Own")).resolve("source.a")).toBe("Packages/Own/A.sublime-syntax");
    expect(openFolder(join(folder, "B.sublime-package")).resolve("source.b")).toBe("Packages/B/B.sublime-syntax");
  });

  test.each([
    ["*.tmPreferences", ["a.tmpreferences", "HTML (Rails).tmPreferences"]],
    ["HTML (Rails).*", ["HTML (Rails).tmPreferences"]],
    ["C++.???", ["C++.txt"]],
    ["[!a-c]*", ["HTML (Rails).tmPreferences"]],
    ["", ["a.tmpreferences", "C++.txt", "HTML (Rails).tmPreferences"]],
  ])("findResources(%j)", (pattern, expected) => {
    const names = ["a.tmpreferences", "C++.txt", "HTML (Rails).tmPreferences", ".git/x", "node_modules/y"];
    const packages = open(Object.fromEntries(names.map((name) => [`P/${name}`, ""])));
    expect(packages.findResources(pattern).map((resource) => basename(resource))).toEqual(expected);
  });
});

describe("what cannot be read is a problem, and the rest goes on", () => {
  const GOOD = { "Good/Good.sublime-syntax": syntax("source.good") };
  const bad = zip({ "X.sublime-syntax": syntax("source.x") }, 0).fill("!", 50, 51);

  test.each([
    { name: "a damaged archive", files: { "P.sublime-package": "junk" }, message: "P.sublime-package is damaged" },
    { name: "a damaged entry", files: { "P.sublime-package": bad }, message: "fails its checksum" },
    { name: "a climbing path", files: { "P.sublime-package": zip({ "../Good/x": "" }) }, message: "lead out of it" },
    { name: "a binary syntax", files: { "P/X.sublime-syntax": Buffer.alloc(9) }, message: "binary data" },
    { name: "bad YAML", files: { "P/X.sublime-syntax": "scope: [" }, message: "YAML" },
    { name: "a syntax with no scope", files: { "P/X.sublime-syntax": "name: X" }, message: "no readable scope" },
    {
      name: "a guessed encoding",
      files: { "P/X.sublime-syntax": Buffer.from(syntax("source.x", "name: é"), "latin1") },
      message: "Windows-1252",
    },
  ])("$name", ({ files, message }) => {
    const packages = open({ ...GOOD, ...files });
    expect(packages.resolve("source.good")).toBe("Packages/Good/Good.sublime-syntax");
    expect(packages.problems).toEqual([{ path: expect.any(String), message: expect.stringContaining(message) }]);
  });

  test("links that loop", () => {
    const folder = temporaryFolder({ ...GOOD, "Good/a/x": "", "Good/b/y": "" });
    symlinkSync(join(folder, "Good"), join(folder, "Good/a/up"));
    symlinkSync(join(folder, "Good/self"), join(folder, "Good/self"));
    symlinkSync(join(folder, "Good/b"), join(folder, "Good/a/to-b"));
    symlinkSync(join(folder, "Good/a"), join(folder, "Good/b/to-a"));
    const packages = openFolder(folder);
    expect(packages.findResources("*.sublime-syntax")).toEqual(["Packages/Good/Good.sublime-syntax"]);
    expect(packages.problems.map(({ path }) => basename(path))).toEqual(expect.arrayContaining(["up", "self"]));
  });

  test("a path that was given must exist, and be a package", () => {
    const folder = temporaryFolder({ "file.txt": "" });
    expect(() => openFolder(join(folder, "none"))).toThrow("no such file or folder");
    expect(() => openFolder(join(folder, "file.txt"))).toThrow("neither a folder nor");
    expect(() => findPackageSources({ folders: [folder], packages: [{ path: folder }] })).toThrow("holds no Sublime");
  });
});

describe("files, resources and overlays", () => {
  const A = "Packages/P/A.sublime-syntax";
  const setUp = () => {
    const folder = temporaryFolder({ "P/A.sublime-syntax": syntax("source.a") });
    return { folder, path: join(folder, "P/A.sublime-syntax"), packages: openFolder(folder) };
  };

  test("maps a file to its resource and back, also when the package is a link", () => {
    const { folder, path, packages } = setUp();
    expect([packages.resourceOf(path), packages.pathOf(A)]).toEqual([A, path]);
    expect(packages.resourceOf(join(folder, "../elsewhere"))).toBeUndefined();
    const linked = temporaryFolder();
    symlinkSync(join(folder, "P"), join(linked, "P"));
    expect(openFolder(linked).resourceOf(path)).toBe(A);
  });

  test("unsaved text counts, header included, and leaves the original set alone", () => {
    const { path, packages } = setUp();
    const edited = packages.withOverlays(new Map([[path, syntax("source.edited")]]));
    expect([edited.find("source.edited"), edited.find("source.a")]).toEqual([A, undefined]);
    expect([edited.pathOf(A), edited.originOf(A)]).toEqual([path, "overlay"]);
    expect(packages.read(A)).toBe(syntax("source.a"));
    expect(edited.withOverlays(new Map()).read(A)).toBe(syntax("source.a"));
  });

  test("a syntax that is broken by an edit is still the one that is picked", () => {
    const { path, packages } = setUp();
    const edited = packages.withOverlays(new Map([[path, "scope: ["]]));
    expect(edited.read(edited.resolve("source.a"))).toBe("scope: [");
  });

  test("inline syntaxes and preferences come last", () => {
    const inline = new Map([
      ["Packages/Inline/I.sublime-syntax", syntax("source.a")],
      ["Packages/Inline/I.tmPreferences", ""],
    ]);
    const packages = setUp().packages.withOverlays(inline);
    expect(packages.resolve("source.a")).toBe("Packages/Inline/I.sublime-syntax");
    expect(packages.findResources("*.tmPreferences")).toEqual(["Packages/Inline/I.tmPreferences"]);
  });

  test("a syntax file from elsewhere is added with the files beside it", () => {
    const { packages, path } = setUp();
    const folder = temporaryFolder({
      "Q/B.sublime-syntax": syntax("source.b"),
      "Q/C.sublime-syntax": syntax("source.c"),
    });
    const file = join(folder, "Q/B.sublime-syntax");
    const extended = packages.withFile(file);
    expect([file, "source.c", "source.a"].map((query) => extended.resolve(query))).toEqual([
      "Packages/Q/B.sublime-syntax",
      "Packages/Q/C.sublime-syntax",
      A,
    ]);
    expect(packages.withFile(path)).toBe(packages);
  });

  test("naming a file that is overridden gives that file", () => {
    const { folder, path } = setUp();
    const later = temporaryFolder({ "P/A.sublime-syntax": syntax("source.later") });
    const packages = new PackageSet(findPackageSources({ folders: [folder, later] }));
    expect(packages.resourceOf(path)).toBeUndefined();
    expect(packages.withFile(path).read(A)).toBe(syntax("source.a"));
  });
});
