// Which grammar and which syntax answer, in repositories of the shapes that real ones have.
import { rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MAX_WORKSPACE_ENTRIES } from "../../src/files/workspace";
import { CLEAN, grammar, GRAMMAR_PATH, SYNTAX, SYNTAX_PATH, TOY_PROJECT } from "../service/toy";
import { temporaryFolder, type Files } from "../support/folders";
import { compareAsJson, scopediff, toyProject } from "./run";

const plist = (scope: string, comment: string) => `<plist><dict>
<key>scopeName</key><string>${scope}</string><key>fileTypes</key><array><string>toy</string></array>
<key>patterns</key><array><dict><key>match</key><string>#.*</string><key>name</key><string>${comment}</string></dict></array>
</dict></plist>`;

const YAML = "scopeName: source.toy\npatterns:\n  - { match: '#.*', name: keyword.spoiled }\n";

/** A repository with only these files. The toy language is installed in both editors, unless `flags` is left out. */
function repository(files: Files) {
  const { cwd: installed, env } = toyProject();
  const cwd = temporaryFolder({ ".git/HEAD": "", "a.toy": "# a\n", ...files });
  const packages = temporaryFolder({ [`Toy/${SYNTAX_PATH}`]: SYNTAX });
  const flags = ["--grammars", installed, "--workspace", ".", "--packages", packages];
  return { launch: { cwd, env }, cwd, installed, flags };
}

describe("a repository's own grammar", () => {
  const spoiled = { "Toy.tmLanguage": plist("source.toy", "keyword.spoiled"), "Toy.YAML-tmLanguage": YAML };

  test("wins from the top folder with no manifest, and the results say so", async () => {
    const { launch, cwd, flags } = repository(spoiled);
    const { status, files } = await compareAsJson(["a.toy", ...flags], launch);
    expect(status).toBe(1);
    expect(files[0]).toMatchObject({
      vscode: { source: join(cwd, "Toy.tmLanguage"), origin: "workspace" },
      sublime: { syntax: "Packages/Toy/Toy.sublime-syntax", origin: "given" },
      divergences: [{ vscode: ["source.toy", "keyword.spoiled"] }],
      notes: [],
    });
    const { stdout } = await scopediff(["compare", "a.toy", ...flags], launch);
    expect(stdout).toContain(`VS Code's side: ${join(cwd, "Toy.tmLanguage")}, from the workspace.`);
  });

  test("is named by config, with what it beat", async () => {
    const { launch, cwd, installed, flags } = repository(spoiled);
    const { stdout } = await scopediff(["config", "a.toy", "--format", "json", ...flags], launch);
    const { settings } = JSON.parse(stdout) as { settings: { name: string }[] };
    expect(settings.filter(({ name }) => name === "grammar" || name === "passed-over")).toEqual([
      { name: "grammar", value: join(cwd, "Toy.tmLanguage"), source: "workspace" },
      { name: "passed-over", value: join(installed, GRAMMAR_PATH), source: "given: the workspace's comes before it" },
    ]);
  });

  test("gives way to --grammars alone, with a note that says how to keep it", async () => {
    const { launch, flags } = repository(spoiled);
    const { files } = await compareAsJson(["a.toy", ...flags.toSpliced(2, 2)], launch);
    expect(files[0]).toMatchObject({
      vscode: { origin: "given" },
      notes: expect.arrayContaining([
        { code: "passed-over", message: expect.stringMatching(/Toy\.tmLanguage .*unless --workspace is given/) },
      ]),
    });
  });

  test("is not compared with itself, unless --syntax asks for that", async () => {
    const { launch } = repository(spoiled);
    const refused = await compareAsJson(["a.toy"], launch);
    expect(refused).toMatchObject({ status: 2, files: [{ reason: expect.stringContaining("compared with itself") }] });
    const asked = await compareAsJson(["a.toy", "--syntax", "Toy.tmLanguage"], launch);
    expect(asked).toMatchObject({ status: 0, files: [{ notes: [{ code: "one-definition" }] }] });
  });

  test("answers when a note's advice is followed", async () => {
    const { launch, cwd, flags } = repository({ ".gitignore": "out", "out/Toy.tmLanguage": spoiled["Toy.tmLanguage"] });
    const before = await compareAsJson(["a.toy", ...flags], launch);
    expect(before.files[0]).toMatchObject({
      vscode: { origin: "given" },
      notes: [{ message: expect.stringMatching(/Git ignores it\. To use it, name it with --grammars/) }],
    });
    const after = await compareAsJson(["a.toy", ...flags, "--grammars", "out/Toy.tmLanguage"], launch);
    expect(after.files[0]).toMatchObject({ vscode: { source: join(cwd, "out/Toy.tmLanguage") }, notes: [] });
  });
});

test("a sample in another repository is read with the working folder's definitions, on both sides", async () => {
  const launch = toyProject();
  const other = temporaryFolder({ ...TOY_PROJECT, [GRAMMAR_PATH]: grammar({ escapes: true }), "a.toy": CLEAN });
  const { files } = await compareAsJson([join(other, "a.toy")], launch);
  expect(files[0]).toMatchObject({
    vscode: { source: join(launch.cwd, GRAMMAR_PATH) },
    sublime: { source: join(launch.cwd, SYNTAX_PATH) },
  });
});

test("so is a sample in the repository that holds the working folder's, with a note", async () => {
  const inner = Object.fromEntries(Object.entries(TOY_PROJECT).map(([path, text]) => [`inner/${path}`, text]));
  const { cwd, env } = toyProject({ ...inner, ".git/HEAD": "", "a.toy": CLEAN });
  const { files } = await compareAsJson(["../a.toy"], { cwd: join(cwd, "inner"), env });
  expect(files[0]).toMatchObject({
    vscode: { source: join(cwd, "inner", GRAMMAR_PATH) },
    sublime: { source: join(cwd, "inner", SYNTAX_PATH) },
    notes: [{ code: "passed-over" }, { code: "passed-over" }],
  });
});

test("a --workspace that is no folder is an error", async () => {
  const { status, stderr } = await scopediff(
    ["compare", "a.toy", "--workspace", "nope"],
    toyProject({ "a.toy": CLEAN }),
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/nope.* no such folder/)]);
});

test("a test that is not named as one gives a --package its name", async () => {
  const launch = toyProject({ "check.toy": `# SYNTAX TEST "Packages/Mine/${SYNTAX_PATH}"\nlet\n# <- keyword\n` });
  expect(await scopediff(["test", "check.toy", "--no-workspace", "--package", "."], launch)).toMatchObject({
    status: 0,
  });
});

test.each(["sublime", "vscode"])("a test on the %s side says which line is too long to read", async (side) => {
  const launch = toyProject({
    "syntax_test_a.toy": `# SYNTAX TEST "${SYNTAX_PATH}"\nlet\n# <- keyword\n${"a".repeat(20_000)}`,
  });
  expect((await scopediff(["test", "--side", side], launch)).stdout).toMatch(/note: A line longer than/);
});

test("a grammar that cannot be used is told of in other commands than compare", async () => {
  const launch = toyProject({ "a.toy": CLEAN, "b.tmLanguage.json": "{}" });
  expect((await scopediff(["scopes", "a.toy"], launch)).stderr).toMatch(/^warning: .*b\.tmLanguage\.json: .*scopeName/);
});

describe("a Sublime package", () => {
  const PACKAGE = { "Toy.sublime-settings": "{}", "Toy.tmLanguage": plist("source.toy", "keyword.spoiled") };

  test("has its .tmLanguage read as Sublime's side, whatever lies beside it", async () => {
    const { launch, cwd, flags } = repository({ ...PACKAGE, "Toy.YAML-tmLanguage": YAML });
    const { status, files } = await compareAsJson(["a.toy", ...flags], launch);
    expect(status).toBe(1);
    expect(files[0]).toMatchObject({
      vscode: { origin: "given" },
      sublime: { source: join(cwd, "Toy.tmLanguage"), origin: "workspace" },
      notes: [],
    });
  });

  test.each([
    [SYNTAX_PATH, { [SYNTAX_PATH]: `bad: [\n${SYNTAX}` }],
    ["Toy.tmLanguage", { ...PACKAGE, "Toy.tmLanguage": PACKAGE["Toy.tmLanguage"].replace("</plist>", "") }],
  ])("fails its files if %s does not parse, and no installed syntax answers", async (name, files) => {
    const { launch, flags } = repository(files);
    const result = await compareAsJson(["a.toy", ...flags], launch);
    expect(result).toMatchObject({ status: 2, files: [{ status: "error", reason: expect.stringContaining(name) }] });
  });

  test.each([
    ["Toy.tmLanguage", "Toy.YAML-tmLanguage", PACKAGE],
    [SYNTAX_PATH, `${SYNTAX_PATH}.yaml-macros`, { [SYNTAX_PATH]: SYNTAX }],
  ])("is told when %s is older than %s", async (built, source, others) => {
    const { launch, cwd, flags } = repository({ ...others, [source]: YAML });
    utimesSync(join(cwd, built), 1000, 1000);
    const { files } = await compareAsJson(["a.toy", ...flags], launch);
    expect(files[0]).toMatchObject({
      notes: [{ code: "grammar-not-built", message: expect.stringContaining(source) }],
    });
  });
});

test.each([[[]], [["--grammars", "own.tmLanguage.json"]], [["--grammars", "."]]])(
  "a run with %j fails if it skips every file in the workspace's own language, whatever else it compares",
  async (more) => {
    const own = JSON.stringify({ scopeName: "source.own", fileTypes: ["own"], patterns: [] });
    const { launch, flags } = repository({ "own.tmLanguage.json": own, "samples/a.own": "a", "samples/b.toy": CLEAN });
    const { status, files } = await compareAsJson(["samples", ...flags, ...more], launch);
    expect(files).toMatchObject([{ status: "error", code: "no-syntax" }, { status: "compared" }]);
    expect(status).toBe(2);
  },
);

test("each of the workspace's languages must be compared, unless the configuration ignores it", async () => {
  const own = JSON.stringify({ scopeName: "source.own", fileTypes: ["own"], patterns: [] });
  const launch = toyProject({
    "own.tmLanguage.json": own,
    "samples/a.own": "a",
    "samples/b.toy": CLEAN,
    "samples/c": "",
  });
  expect(await compareAsJson(["samples"], launch)).toMatchObject({
    status: 2,
    files: [
      { status: "error", reason: expect.stringContaining('"ignore"') },
      { status: "compared" },
      { status: "skipped" },
    ],
  });
  writeFileSync(join(launch.cwd, "scopediff.config.json"), '{ "ignore": ["*.own"] }');
  expect((await compareAsJson(["samples"], launch)).status).toBe(0);
});

describe("a language whose scope the other editor does not know", () => {
  const other = JSON.stringify({ scopeName: "source.other", fileTypes: ["toy"], patterns: [] });

  test("is audited against the syntax that its extension gets", async () => {
    const { launch, flags } = repository({ "Other.tmLanguage": plist("source.other", "comment") });
    const { stdout } = await scopediff(["audit", "--grammars", ".", ...flags.slice(2)], launch);
    expect(stdout).toContain("Sublime's side: ");
  });

  test.each([
    ["name", "source.other", "name: Other\nscope: source.toy"],
    ["scope apart from a version", "source.other.3", "scope: source.other.2"],
  ])("is paired with the syntax that has its %s", async (_, scopeName, header) => {
    const { launch } = repository({
      "package.json": JSON.stringify({ contributes: { grammars: [{ language: "other", scopeName, path: "a.json" }] } }),
      "a.json": JSON.stringify({ scopeName, patterns: [] }),
      [SYNTAX_PATH]: SYNTAX.replace("name: Toy\nscope: source.toy", header),
    });
    const { stdout } = await scopediff(["compare", "-", "--language", "other"], { ...launch, input: "a" });
    expect(stdout).toContain(SYNTAX_PATH);
  });

  test("is audited against the grammar that its extension gets", async () => {
    const { launch, installed } = repository({ [SYNTAX_PATH]: SYNTAX.replace("source.toy", "source.plaything") });
    const { stdout } = await scopediff(["audit", "--grammars", installed], launch);
    expect(stdout).toContain(`VS Code's side: ${join(installed, GRAMMAR_PATH)}`);
  });

  test("is not paired with another language that shares the extension", async () => {
    const manifest = {
      languages: [{ id: "other", extensions: [".toy"] }],
      grammars: [{ language: "other", scopeName: "source.other", path: "other.json" }],
    };
    const { launch, flags } = repository({
      "other.json": other,
      "package.json": JSON.stringify({ contributes: manifest }),
    });
    expect((await scopediff(["audit", ...flags], launch)).stderr).toContain(
      "No Sublime syntax is known for this language.",
    );
    expect((await compareAsJson(["a.toy", ...flags], launch)).files).toMatchObject([
      { notes: [{ code: "different-languages" }] },
    ]);
  });
});

test.each(["audit", "diff", "lint"])("%s says what to do with a grammar in CSON", async (command) => {
  const { launch } = repository({ "grammars/toy.cson": "'scopeName': 'source.toy'" });
  const { status, stdout, stderr } = await scopediff([command], launch);
  expect([status, stdout + stderr]).toEqual([2, expect.stringMatching(/toy\.cson.*convert it to JSON/i)]);
});

test("config says that a contributed grammar is missing", async () => {
  const launch = toyProject();
  rmSync(join(launch.cwd, GRAMMAR_PATH));
  expect((await scopediff(["config"], launch)).stdout).toMatch(/^problem .*toy\.json does not exist/m);
});

test("a grammar that another of its language embeds is not passed over", async () => {
  const grammars = ["inner", "toy"].map((name) => ({
    language: "toy",
    scopeName: `source.${name}`,
    path: `${name}.json`,
  }));
  const { launch, cwd, flags } = repository({
    "package.json": JSON.stringify({ contributes: { grammars } }),
    "inner.json": JSON.stringify({ scopeName: "source.inner", patterns: [] }),
    "toy.json": grammar({ more: [{ include: "source.inner" }] }),
  });
  expect((await compareAsJson(["a.toy", ...flags], launch)).files).toMatchObject([{ notes: [] }]);
  expect((await scopediff(["config", ...flags], launch)).stdout).not.toMatch(new RegExp(`passed-over +${cwd}`));
});

test("a grammar with a scope of its own is compared with Sublime's syntax, and not advised to meet itself", async () => {
  const { launch, flags } = repository({ "Toy.tmLanguage": plist("text.plaything", "comment") });
  expect((await compareAsJson(["a.toy", ...flags], launch)).files).toMatchObject([
    {
      vscode: { grammar: "text.plaything" },
      sublime: { origin: "given" },
      notes: [{ message: expect.not.stringContaining("text.plaything") }],
    },
  ]);
});

test("files.associations picks the language, and with it the syntax", async () => {
  const settings = '{ // Comments are allowed.\n "files.associations": { "*.sample": "toy", } }';
  const launch = toyProject({ ".vscode/settings.json": settings, "a.sample": CLEAN });
  expect((await compareAsJson(["a.sample"], launch)).files).toMatchObject([
    { status: "compared", vscode: { language: "toy" }, sublime: { source: join(launch.cwd, SYNTAX_PATH) } },
  ]);
});

test("every command says once that its search was cut short", async () => {
  const launch = toyProject({
    "syntax_test_a.toy": `# SYNTAX TEST "${SYNTAX_PATH}"\nlet\n# <- keyword\n`,
    "x/deeper/unseen": "",
  });
  for (let name = 0; name < MAX_WORKSPACE_ENTRIES; name++) writeFileSync(join(launch.cwd, "x", String(name)), "");
  for (const command of ["compare", "scopes", "test"]) {
    const { stderr } = await scopediff([command, "syntax_test_a.toy", "--workspace", "."], launch);
    expect(stderr.match(/ended after 30,000 names/g), command).toHaveLength(1);
  }
});
