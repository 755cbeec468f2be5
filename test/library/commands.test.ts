import { build } from "esbuild";
import { mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import type * as api from "../../src/library/api";
import { scopediff, toyProject } from "../cli/run";
import {
  BACKTRACKING,
  grammar,
  GRAMMAR_PATH,
  LEXICAL,
  RUNAWAY,
  SLOW_TEXT,
  SYNTAX_PATH,
  TOY_PROJECT,
} from "../service/toy";
import { temporaryFolder, writeFiles } from "../support/folders";
import { outputOf, projectRoot } from "../support/processes";

const { compare, runTests, lint, InputError } = createRequire(__filename)("../../dist/index.js") as typeof api;

const FILES = {
  "a.toy": RUNAWAY,
  "b.toy": LEXICAL,
  syntax_test_a: `# SYNTAX TEST "${SYNTAX_PATH}"\nlet\n# <- string\n`,
};

test("each function gives its command's JSON, even when they run at once, and leaves the process alone", async () => {
  const { cwd } = toyProject(FILES);
  const printed = async (...args: string[]) =>
    JSON.parse((await scopediff([...args, "--workspace", cwd, "--format", "json"])).stdout);
  const [glob, listeners] = [join(cwd, "*.toy"), process.listenerCount("SIGINT")];

  const results = Promise.all([
    compare([glob], { workspace: [cwd], all: true, visible: false, jobs: 1, config: false }),
    runTests(cwd, { workspace: cwd }),
    lint([join(cwd, SYNTAX_PATH)], { workspace: cwd, quiet: true }),
  ]);
  const [compared, tested, linted] = await results;
  expect([process.exitCode, process.listenerCount("SIGINT")]).toEqual([undefined, listeners]);
  expect([compared.summary.compared, tested.files[0]?.status, linted.summary.checked]).toEqual([2, "failed", 1]);
  expect(compared).toEqual(await printed("compare", glob, "--all"));
  expect(tested).toEqual(await printed("test", cwd));
  expect(linted).toEqual(await printed("lint", join(cwd, SYNTAX_PATH), "--quiet"));
});

test.each([
  [{ jobs: 0 }, "bad-option", "1 or more"],
  [{ reference: "cloud" }, "bad-option", "Allowed choices are"],
  [{ all: true, visible: true }, "bad-option", "cannot be used with"],
  [{ langauge: "c" }, "bad-option", '"langauge" is not one of: all,'],
  [{ format: "html" }, "bad-option", '"format" is not one of'],
  [{ all: "no" }, "bad-option", "must be true or false"],
  [{ theme: true }, "bad-option", "must be a string"],
  [{ language: ["c", "go"] }, "bad-option", "takes one value"],
  [{ updateBaseline: true }, "no-baseline", "needs a file"],
])("the options %j are refused", async (options, code, message) => {
  const error = await compare(["a.toy"], options as api.CompareOptions).catch((error: unknown) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ code, message: expect.stringContaining(message) });
});

test("a --no- flag can be given in camel case too", async () => {
  const { cwd } = toyProject(FILES);
  const { files } = await compare([join(cwd, "a.toy")], { noWorkspace: true });
  expect(files).toMatchObject([{ status: "error" }]);
});

test("messages go to the caller, and a signal ends a run that is stuck", async () => {
  const { cwd } = toyProject({ [GRAMMAR_PATH]: grammar({ more: [{ match: BACKTRACKING }] }), "a.toy": SLOW_TEXT });
  const messages: unknown[] = [];
  await compare([temporaryFolder()], { workspace: cwd, onMessage: (message) => messages.push(message) });
  expect(messages).toEqual([{ kind: "error", text: expect.stringContaining("There are no files") }]);
  const stuck = compare([join(cwd, "a.toy")], { workspace: cwd, signal: AbortSignal.timeout(500) });
  await expect(stuck).rejects.toMatchObject({ name: "TimeoutError" });
});

const PROGRAM = `
  import { compare, InputError, loadPackages } from "scopediff";
  (async () => {
    const syntax = await (await loadPackages([], { packages: ["."], matcher: "oniguruma" })).syntax("source.toy");
    const { files } = await compare(["a.toy"]);
    const refused = await compare(["a.toy"], { jobs: 0 }).catch((error) => error instanceof InputError);
    console.log(syntax.tokenize("let")[0][0].scopes[1], files[0].reason ?? files[0].divergences[0].kind, refused);
  })();`;

const EXPECTED = "keyword.declaration.toy runaway true";

function programWithLibrary(): string {
  const folder = temporaryFolder({ "main.mjs": PROGRAM });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(projectRoot, join(folder, "node_modules/scopediff"), "junction");
  return folder;
}

test.each([
  ["cjs", "out.cjs", false],
  ["esm", "out.mjs", true],
] as const)("bundled as %s, it runs with no file of the package beside it", async (format, name, minify) => {
  const outfile = join(temporaryFolder(), name);
  const entryPoints = [join(programWithLibrary(), "main.mjs")];
  const { warnings } = await build({ entryPoints, outfile, format, minify, bundle: true, platform: "node" });
  expect(warnings).toEqual([]);
  // A configuration brings in the parts that are loaded late.
  const { cwd, env } = toyProject({ ...FILES, "scopediff.config.json": "{}" });
  const output = await outputOf(process.execPath, [outfile], { cwd, env: { ...process.env, ...env } });
  expect(output.trim()).toBe(EXPECTED);
});

test("it runs in a script that Node is given as text", async () => {
  const cwd = programWithLibrary();
  writeFiles(cwd, { ...TOY_PROJECT, ...FILES });
  const output = await outputOf(process.execPath, ["--input-type=module", "--eval", PROGRAM], { cwd });
  expect(output.trim()).toBe(EXPECTED);
});

test("bundled, it lints a Sublime package although there are no grammars", async () => {
  const folder = programWithLibrary();
  writeFiles(folder, { "lint.cjs": 'require("scopediff").lint([]).then(({ files }) => console.log(files.length));' });
  const outfile = join(temporaryFolder(), "out.cjs");
  await build({ entryPoints: [join(folder, "lint.cjs")], outfile, bundle: true, platform: "node" });
  const cwd = temporaryFolder({ [SYNTAX_PATH]: TOY_PROJECT[SYNTAX_PATH] });
  const env = { ...process.env, ...toyProject().env };
  expect((await outputOf(process.execPath, [outfile], { cwd, env })).trim()).toBe("1");
});
