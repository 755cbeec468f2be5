import { writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { DiskCache } from "../../src/files/disk-cache";
import type { Machine } from "../../src/files/machine";
import { searchWorkspace } from "../../src/files/workspace";
import { catalogFromManifests, type GrammarCatalog } from "../../src/textmate/catalog";
import { discoverGrammars } from "../../src/textmate/discover";
import { GrammarSet } from "../../src/textmate/grammar-set";
import { findGrammar, LanguageDetector } from "../../src/textmate/languages";
import { concernsGrammars, withWorkspaceGrammars } from "../../src/textmate/workspace";
import { temporaryFolder } from "../support/folders";
import { json, manifest, readToy, scopesAt } from "./grammars";

const contributing = (id: string) =>
  manifest({ grammars: [{ language: id, scopeName: `source.${id}`, path: "g.json" }] });
const list = (folder: string) => searchWorkspace(folder, concernsGrammars);
const languagesOf = ({ grammars }: GrammarCatalog) => grammars.map(({ language }) => language);

function hostAt(root: string, platform: NodeJS.Platform = "linux"): Machine {
  const env = { LOCALAPPDATA: join(root, "home/AppData/Local"), PATH: join(root, "tools/bin") };
  return { platform, root, home: join(root, "home"), env };
}

const FLATPAK_APP = "app/com.visualstudio.code/current/active/files/extra/vscode/resources/app";
const FLATPAK_DATA = ".var/app/com.visualstudio.code/data/vscode";

describe("installs", () => {
  test.each([
    ["linux", "usr/share/code/resources/app", ".vscode"],
    ["linux", "tools/resources/app", ".vscode"],
    ["linux", "usr/share/codium/resources/app", ".vscode-oss"],
    ["linux", "home/.vscode-server/cli/servers/Stable-1/server", ".vscode-server"],
    ["linux", "usr/share/cursor/resources/app", ".cursor"],
    ["linux", "usr/share/windsurf/resources/app", ".windsurf"],
    ["linux", "home/.cursor-server/bin/0f1e2d3c4b", ".cursor-server"],
    ["linux", `var/lib/flatpak/${FLATPAK_APP}`, FLATPAK_DATA],
    ["linux", `home/.local/share/flatpak/${FLATPAK_APP}`, FLATPAK_DATA],
    ["darwin", "Applications/Cursor.app/Contents/Resources/app", ".cursor"],
    ["win32", "home/AppData/Local/Programs/Windsurf/resources/app", ".windsurf"],
    ["win32", "tools/0f1e2d3c4b/resources/app", ".vscode"],
    ["darwin", "Applications/Visual Studio Code.app/Contents/Resources/app", ".vscode"],
    ["win32", "home/AppData/Local/Programs/Microsoft VS Code/resources/app", ".vscode"],
    ["win32", "home/AppData/Local/Programs/Microsoft VS Code/0f1e2d3c4b/resources/app", ".vscode"],
  ] as const)("on %s in %s, then the user's current extensions, then the workspace", async (platform, app, data) => {
    const root = temporaryFolder({
      [platform === "win32" ? "tools/bin/code.cmd" : "tools/bin/code"]: "",
      [`${app}/product.json`]: "{}",
      [`${app}/extensions/a/package.json`]: contributing("builtin"),
      [`home/${data}/extensions/b-1.0.0/package.json`]: contributing("old"),
      [`home/${data}/extensions/b-2.0.0/package.json`]: contributing("user"),
      [`home/${data}/extensions/.obsolete`]: json({ "b-1.0.0": true }),
      "work/editors/vscode/package.json": contributing("mine"),
      "work/node_modules/c/package.json": contributing("dependency"),
    });
    const catalog = await discoverGrammars({ workspaces: [await list(join(root, "work"))] }, hostAt(root, platform));
    expect(languagesOf(catalog)).toEqual(["builtin", "user", "mine"]);
    expect(catalog.origins.map(({ kind }) => kind)).toEqual(["install", "user-extensions", "workspace"]);
    expect(structuredClone(catalog)).toEqual(catalog);
  });

  test("without one, tm-grammars answers under VS Code's language ids", async () => {
    const catalog = await discoverGrammars({}, hostAt(temporaryFolder()));
    const detector = new LanguageDetector(catalog);
    expect(["a.sh", "a.tsx", "Makefile", "a.toml", "a.h"].map((name) => detector.detect(name))).toEqual([
      "shellscript",
      "typescriptreact",
      "makefile",
      "toml",
      "cpp",
    ]);
    expect(catalog.languages.filter(({ id }) => !findGrammar(catalog, id))).toEqual([]);
    const reading = (await new GrammarSet(catalog).load("bash")).tokenize(["# a"]);
    expect(scopesAt(reading, 0, 2)).toMatch(/^source\.shell comment/);
  });

  test("tm-grammars says that it answered, and has Vue's injections in Vue alone", async () => {
    const grammars = new GrammarSet(await discoverGrammars({}, hostAt(temporaryFolder())));
    const lines = ["<template><a>{{ b + 1 }}</a></template>"];
    const [vue, html] = [await grammars.load("vue"), await grammars.load("html")];
    expect(vue.origin).toBe("tm-grammars");
    expect(scopesAt(vue.tokenize(lines), 0, 20)).toContain("constant.numeric");
    expect(scopesAt(html.tokenize(lines), 0, 20)).not.toContain("constant.numeric");
  });
});

describe("named folders", () => {
  test("are extensions or folders of them, later wins, and nothing else is searched", async () => {
    const root = temporaryFolder({
      "many/package.json": "{}",
      "many/a/package.json": contributing("a"),
      "many/broken/package.json": "{",
      "one/package.json": contributing("b"),
      "work/package.json": contributing("c"),
    });
    const folders = [join(root, "many"), join(root, "one")];
    const catalog = await discoverGrammars({ folders, workspaces: [await list(join(root, "work"))] });
    expect(languagesOf(catalog)).toEqual(["a", "b"]);
    expect(catalog.problems).toEqual([expect.stringContaining(join("broken", "package.json"))]);
  });

  test.each([
    ["absent", /is not a folder/],
    [".", /holds no grammars/],
  ])("%s is refused", async (name, message) => {
    await expect(discoverGrammars({ folders: [join(temporaryFolder(), name)] })).rejects.toThrow(message);
  });
});

describe("grammars with no manifest", () => {
  const installed = catalogFromManifests([{ folder: "/installed", manifest: JSON.parse(contributing("js")) }]);
  const plist = "<plist><dict><key>scopeName</key><string>source.js</string></dict></plist>";

  test("describe their own language", async () => {
    const grammar = json({ scopeName: "source.toy", fileTypes: ["toy", "Toyfile"], firstLineMatch: "^#!toy" });
    const folder = temporaryFolder({ "toy.tmLanguage.json": grammar });
    const detector = new LanguageDetector(withWorkspaceGrammars(installed, [await list(folder)]));
    expect([detector.detect("a.toy"), detector.detect("Toyfile"), detector.detect("run", "#!toy")]).toEqual(
      Array(3).fill("toy"),
    );
  });

  test.each([
    ["js.tmLanguage.json", json({ scopeName: "source.js" }), true],
    ["syntaxes/js.tmLanguage", plist, true],
    ["Sublime Package/js.tmLanguage", plist, false],
  ])("%s replaces the installed grammar of its scope: %#", async (path, content, replaces) => {
    const folder = temporaryFolder({ [path]: content });
    const winner = withWorkspaceGrammars(installed, [await list(folder)]).grammars.at(-1)!;
    expect(relative(folder, winner.path) === join(path)).toBe(replaces);
  });
});

describe("language detection", () => {
  const languages = [
    { id: "json", extensions: [".json"], firstLine: "(" },
    { id: "map", extensions: [".map.json"] },
    { id: "pattern", filenamePatterns: ["conf.*.json", "**/.github/*.json"] },
    { id: "name", filenames: ["conf.x.json"] },
    { id: "early", extensions: [".x"], firstLine: "#!.*\\bnode" },
    { id: "late", extensions: [".X"], firstLine: ".*" },
  ];
  const catalog = catalogFromManifests([{ folder: "/", manifest: { contributes: { languages } } }]);

  test.each([
    ["/a/B.JSON", "", "json"],
    ["a.map.json", "", "map"],
    ["conf.map.json", "", "pattern"],
    ["C:\\Ünï code\\.github\\a.json", "", "pattern"],
    ["/repo/.github/a.json", "", "pattern"],
    ["Conf.X.json", "", "name"],
    ["a.x", "", "late"],
    ["a.json", "#!/bin/node", "json"],
    ["run", "\uFEFF#!/bin/node", "early"],
    ["run", " #!/bin/node", undefined],
    ["user.conf.json", "", "chosen"],
  ])("%s starting %j is %s", (path, firstLine, expected) => {
    expect(new LanguageDetector(catalog, { "user.*": "chosen" }).detect(path, firstLine)).toBe(expected);
  });
});

test("a filled cache gives the same catalog, and never that of an older manifest", async () => {
  const folder = temporaryFolder({ "one/package.json": contributing("first"), "one/g.json": "{}" });
  const sources = { folders: [folder], cache: new DiskCache({ directory: temporaryFolder() }) };
  const fresh = await discoverGrammars(sources);
  expect(await discoverGrammars(sources)).toEqual(fresh);
  writeFileSync(join(folder, "one/package.json"), contributing("second"));
  expect([fresh, await discoverGrammars(sources)].map(languagesOf)).toEqual([["first"], ["second"]]);
});

test("with no manifest, an injection whose selector names no language goes into the grammars beside it", async () => {
  const grammars = {
    "toy.tmLanguage.json": json({ scopeName: "source.toy", patterns: [{ begin: "<", end: ">", name: "meta.tag" }] }),
    "in.tmLanguage.json": json({
      scopeName: "in",
      injectionSelector: "L:meta.tag",
      patterns: [{ match: "a", name: "b" }],
    }),
  };
  const reading = await readToy(grammars, "<a>");
  expect(scopesAt(reading, 0, 1)).toBe("source.toy meta.tag b");
});
