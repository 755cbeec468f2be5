// What release 0.1.0 (commit 15b49a2) offers must stay. See README.md in this folder.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startDesktop } from "../stand-in/desktop";
import { temporaryFolder, writeFiles } from "../support/folders";
import { projectRoot } from "../support/processes";
import { describeTier } from "../support/tiers";
import { commandLineFacts, editorFacts, fieldsOf, libraryFacts, mcpFacts, runForJson, type Build } from "./surface";

const root = process.env.SCOPEDIFF_TEST_BUILD ?? projectRoot;

/** A copy of the fixture project, on a machine that has neither editor. */
function project(): Build {
  const [cwd, home] = [join(temporaryFolder(), "Kiln"), temporaryFolder()];
  cpSync(join(__dirname, "fixtures/project"), cwd, { recursive: true });
  writeFiles(cwd, { ".git/HEAD": "" });
  return { root, cwd, env: { ...process.env, HOME: home, USERPROFILE: home, XDG_CONFIG_HOME: home } };
}

function expectPinsKept(name: string, facts: string[]): void {
  const file = join(__dirname, "fixtures", `${name}.txt`);
  if (process.env.SCOPEDIFF_TEST_RECORD) writeFileSync(file, `${[...new Set(facts)].sort().join("\n")}\n`);
  const pins = readFileSync(file, "utf8").trimEnd().split("\n");
  expect(pins.filter((pin) => !facts.includes(pin))).toEqual([]);
}

function jsonFacts(build: Build, runs: Record<string, string[]>): string[] {
  return Object.entries(runs).flatMap(([command, variants]) =>
    variants.flatMap((args) => fieldsOf(command, runForJson(build, `${command} ${args}`.trim().split(" ")).json)),
  );
}

test("commands and flags", () => expectPinsKept("command-line", commandLineFacts(project())));

test("editor commands and settings", () => expectPinsKept("editor", editorFacts(project())));

test("library exports", async () => expectPinsKept("library", await libraryFacts(project())));

test("JSON fields", () => {
  const facts = jsonFacts(project(), {
    compare: ["samples faults missing.kiln --theme theme.json --all"],
    scopes: ["samples/release.kiln:15:26 --theme theme.json"],
    test: ["tests faults", "tests faults --side both"],
    lint: ["."],
    generate: ["samples/release.kiln --comment #"],
    config: ["samples/release.kiln --config written/scopediff.config.json"],
    "packages list": ["--syntaxes"],
    "bridge install": ["--data-dir sublime"],
    "bridge uninstall": ["--data-dir sublime"],
  });
  expectPinsKept("json", facts);
});

test("MCP tools", async () => {
  const path = "samples/release.kiln";
  const facts = await mcpFacts(project(), [
    ["compare_scopes", { path, all: true }],
    ["scope_at", { path, line: 15, column: 26 }],
    ["probe_scopes", { text: "let a = 1", syntax: "source.kiln" }],
    ["run_syntax_tests", { path: "faults/syntax_test_failing.kiln", side: "both" }],
    ["lint_syntax", { path: "faults/Faulty.sublime-syntax" }],
    ["find_resources", { pattern: "Kiln*" }],
    ["health_check", {}],
  ]);
  expectPinsKept("mcp", facts);
});

describeTier("python", "with the stand-in as desktop Sublime", () => {
  test("JSON fields of the bridge commands", async () => {
    const build = project();
    const desktop = await startDesktop({ settings: { enabled_tools: ["exec_sublime_python"] } });
    onTestFinished(() => desktop.stop());
    const reference = "--reference desktop";
    const facts = jsonFacts(
      { ...build, env: { ...build.env, SCOPEDIFF_SUBLIME_DATA: desktop.dataDirectory } },
      {
        "bridge health": [reference],
        "bridge exec": [`print(1)or(2) ${reference}`],
        "bridge verify": [`samples ${reference}`],
        "bridge logs": [reference],
      },
    );
    expectPinsKept("json-bridge", facts);
  });
});

test("a configuration that the release wrote holds whole", () => {
  const build = project();
  const compare = (...args: string[]) => runForJson(build, ["compare", "samples", ...args]).json.files;
  const [{ divergences }] = compare("--no-config");
  expect(divergences.map(({ kind }: { kind: string }) => kind)).toEqual(expect.arrayContaining(["lexical", "runaway"]));

  // It accepts all but the runaway, which it makes an error, and ignores the second sample.
  cpSync(join(build.cwd, "written/scopediff.config.json"), join(build.cwd, "scopediff.config.json"));
  expect(compare()).toMatchObject([
    { path: "samples/release.kiln", divergences: [{ kind: "runaway", severity: "error" }] },
  ]);
  expect(runForJson(build, ["config", "samples/release.kiln"]).json.settings).toContainEqual(
    expect.objectContaining({ name: "syntax", source: expect.stringContaining("scopediff.config.json") }),
  );
});

test("a baseline that the release wrote covers its findings and no new one", () => {
  const build = project();
  const compare = (...args: string[]) => runForJson(build, ["compare", "--baseline", "written/baseline.json", ...args]);
  const expectAllCovered = () => {
    const { status, json } = compare("samples");
    expect(json.files).toMatchObject([
      { divergences: [], baselined: 3 },
      { divergences: [], baselined: 1 },
    ]);
    expect(status).toBe(0);
  };
  expectAllCovered();

  writeFiles(build.cwd, { "new.kiln": readFileSync(join(build.cwd, "samples/shift.kiln")) });
  expect(compare("new.kiln").status).toBe(1);
  compare("new.kiln", "--update-baseline");
  expectAllCovered();
});
