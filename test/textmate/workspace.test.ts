import { relative } from "node:path";
import { expect, test } from "vitest";
import { searchWorkspace } from "../../src/files/workspace";
import { catalogFromManifests } from "../../src/textmate/catalog";
import { contributionOf, findGrammar, LanguageDetector } from "../../src/textmate/languages";
import { concernsGrammars, withWorkspaceGrammars } from "../../src/textmate/workspace";
import { grammarLosers, passedOverNotes } from "../../src/worker/passed-over";
import { temporaryFolder, type Files } from "../support/folders";
import { json, manifest } from "./grammars";

const search = (...folders: string[]) => Promise.all(folders.map((each) => searchWorkspace(each, concernsGrammars)));
const naming = (path: string) => manifest({ grammars: [{ language: "toy", scopeName: "source.toy", path }] });
const installed = catalogFromManifests([{ folder: "/installed", manifest: JSON.parse(naming("toy.json")) }]);

const JSON_FORM = json({ scopeName: "source.toy" });
const EDITED = json({ scopeName: "source.toy", patterns: [] });
const PLIST = "<plist><dict><key>scopeName</key><string>source.toy</string></dict></plist>";
const YAML = "scopeName: source.toy";

interface Layout {
  readonly layout: string;
  readonly files: Files;
  /** Absent if the installed grammar stays. */
  readonly winner?: string;
  readonly passedOver?: Record<string, string>;
}

test.each<Layout>([
  {
    layout: "a built grammar and its source at the top",
    files: { "Toy.tmLanguage": PLIST, "Toy.YAML-tmLanguage": YAML },
    winner: "Toy.tmLanguage",
  },
  { layout: "only a source", files: { "src/toy.tmLanguage.yml": YAML }, winner: "src/toy.tmLanguage.yml" },
  { layout: "a TextMate bundle", files: { "Syntaxes/Toy.plist": PLIST }, winner: "Syntaxes/Toy.plist" },
  { layout: "a grammar at the top that is not named like one", files: { "toy.json": EDITED }, winner: "toy.json" },
  {
    layout: "such a grammar in src",
    files: { "src/a.yml": `${YAML}\npatterns: []`, "src/b.json": json({ grammars: [{ scopeName: "source.toy" }] }) },
    winner: "src/a.yml",
  },
  {
    layout: "such a grammar beside one that is named like one",
    files: { "a.json": EDITED, "lib/toy.grammar.json": JSON_FORM },
    winner: "lib/toy.grammar.json",
    passedOver: { "a.json": "the workspace also has" },
  },
  {
    layout: "a manifest with a stray comma",
    files: { "package.json": naming("lib/g.json").replace(/}$/, ",}"), "lib/g.json": JSON_FORM },
    winner: "lib/g.json",
  },
  {
    layout: "an extension deep in a monorepo",
    files: { "a/b/c/d/e/f/package.json": naming("g.json"), "a/b/c/d/e/f/g.json": JSON_FORM },
    winner: "a/b/c/d/e/f/g.json",
  },
  {
    layout: "a manifest that names a file which Git ignores",
    files: {
      ".gitignore": "out",
      "package.json": naming("out/toy.tmLanguage.json"),
      "out/toy.tmLanguage.json": EDITED,
    },
    winner: "out/toy.tmLanguage.json",
  },
  {
    layout: "a stale build that Git ignores",
    files: { ".gitignore": "out", "out/toy.tmLanguage.json": JSON_FORM },
    passedOver: { "out/toy.tmLanguage.json": "Git ignores it" },
  },
  {
    layout: "a copy of the grammar, and an edited one",
    files: {
      "package.json": naming("g.json"),
      "g.json": JSON_FORM,
      "docs/toy.tmLanguage.json": JSON_FORM,
      "old/toy.tmLanguage.json": EDITED,
    },
    winner: "g.json",
    passedOver: { "old/toy.tmLanguage.json": "a package.json names" },
  },
  {
    layout: "a dummy for tests",
    files: { "test/toy.tmLanguage.json": JSON_FORM },
    passedOver: { "test/toy.tmLanguage.json": "the folder test" },
  },
  {
    layout: "a submodule with the same grammar",
    files: { "up/.git": "", "up/package.json": naming("g.json"), "up/g.json": EDITED, "a/b/toy.tmLanguage": PLIST },
    winner: "a/b/toy.tmLanguage",
  },
  {
    layout: "an Atom package",
    files: { "grammars/toy.cson": "'scopeName': 'source.toy'" },
    passedOver: { "grammars/toy.cson": "cannot read CSON" },
  },
  {
    layout: "a Sublime package",
    files: { "Toy.sublime-syntax": "", "Toy.tmLanguage": PLIST, "Toy.YAML-tmLanguage": YAML },
    passedOver: { "Toy.tmLanguage": "part of a Sublime package" },
  },
  {
    layout: "a Sublime package that also keeps a grammar for VS Code",
    files: { "Toy.sublime-syntax": "", "Toy.tmLanguage.json": JSON_FORM },
    winner: "Toy.tmLanguage.json",
  },
  {
    layout: "a broken grammar, for which no installed one may answer",
    files: { "toy.tmLanguage.json": '{ "scopeName": "source.toy",' },
    winner: "toy.tmLanguage.json",
  },
])("$layout", async ({ files, winner, passedOver = {} }) => {
  const folder = temporaryFolder({ ".git/HEAD": "", ...files });
  const catalog = withWorkspaceGrammars(installed, await search(folder));
  const routeTo = (path: string) => relative(folder, path).replaceAll("\\", "/");
  const { path, origin } = contributionOf(catalog, "source.toy")!;
  expect(origin === "workspace" ? routeTo(path) : undefined).toBe(winner);
  expect(catalog.passedOver.map(({ path, reason }) => [routeTo(path), reason])).toEqual(
    Object.entries(passedOver).map(([path, reason]) => [path, expect.stringContaining(reason)]),
  );
});

const withToyFiles = catalogFromManifests([
  { folder: "/installed", manifest: JSON.parse(naming("toy.json")) },
  {
    folder: "/installed",
    manifest: {
      contributes: {
        languages: [
          { id: "toy", extensions: [".toy"] },
          { id: "c", extensions: [".h"] },
        ],
      },
    },
  },
]);

test.each([
  ["is installed", withToyFiles, undefined],
  ["is not installed", catalogFromManifests([]), "source.toy"],
])("grammars whose scopes end alike each keep their own files, if the language %s", async (_, base, ofHeader) => {
  const folder = temporaryFolder({
    "Syntaxes/A template.plist": json({ scopeName: "text.toy", fileTypes: ["ttoy"] }),
    "Syntaxes/Html.plist": json({ scopeName: "text.html.toy", fileTypes: ["html.ttoy"] }),
    "Syntaxes/Toy.plist": json({ scopeName: "source.toy", fileTypes: ["toy", "toys", "h"] }),
  });
  const catalog = withWorkspaceGrammars(base, await search(folder));
  const scopeFor = (name: string) => findGrammar(catalog, new LanguageDetector(catalog).detect(name) ?? "")?.scopeName;
  expect(["a.toy", "a.toys", "a.ttoy", "a.html.ttoy", "a.h"].map(scopeFor)).toEqual([
    "source.toy",
    "source.toy",
    "text.toy",
    "text.html.toy",
    ofHeader,
  ]);
});

test("the first folder keeps its language's files, though the next has another grammar for them", async () => {
  const own = temporaryFolder({ "toy.tmLanguage.json": JSON_FORM });
  const other = temporaryFolder({ "a.tmLanguage.json": json({ scopeName: "source.other", fileTypes: ["toy"] }) });
  const catalog = withWorkspaceGrammars(withToyFiles, await search(own, other));
  expect(new LanguageDetector(catalog).detect("a.toy")).toBe("toy");
  const notes = passedOverNotes("vscode", grammarLosers(catalog, contributionOf(catalog, "source.toy"), "a.toy"));
  expect(notes).toMatchObject([{ message: expect.stringMatching(/a\.tmLanguage\.json .*add --language other/) }]);
});

test("a grammar that replaces an installed one keeps its files from the grammar beside it", async () => {
  const folder = temporaryFolder({
    "Syntaxes/Bigger.plist": json({ scopeName: "source.bigger", fileTypes: ["big", "TOY"] }),
    "Syntaxes/Toy.plist": JSON_FORM,
  });
  const catalog = withWorkspaceGrammars(withToyFiles, await search(folder));
  expect(["a.toy", "a.big"].map((name) => new LanguageDetector(catalog).detect(name))).toEqual(["toy", "bigger"]);
});

test("a grammar for a shorter ending is no rival", async () => {
  const folder = temporaryFolder({
    "a.tmLanguage.json": json({ scopeName: "source.plain", fileTypes: ["p"] }),
    "b.tmLanguage.json": json({ scopeName: "text.template", fileTypes: ["t.p"] }),
  });
  const catalog = withWorkspaceGrammars(installed, await search(folder));
  expect(grammarLosers(catalog, contributionOf(catalog, "text.template"), "a.t.p")).toEqual([]);
});
