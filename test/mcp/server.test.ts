import { Ajv } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scopediff, toyProject } from "../cli/run";
import {
  BACKTRACKING,
  CLEAN,
  grammar,
  GRAMMAR_PATH,
  LEXICAL,
  PARSER,
  PARSER_FLAG,
  RUNAWAY,
  SLOW_TEXT,
  SYNTAX,
  SYNTAX_PATH,
  TOY_PROJECT,
} from "../service/toy";
import { startDesktop } from "../stand-in/desktop";
import { temporaryFolder, writeFiles, type Files } from "../support/folders";
import { describeTier } from "../support/tiers";
import { connect } from "./client";

const testOf = (scope: string) => `# SYNTAX TEST "${SYNTAX_PATH}"\nlet a\n# <- ${scope}\n`;
const INLINE = "scope: source.x\ncontexts:\n  main:\n    - {match: l\\w+, scope: word}\n";

async function open(launch: Parameters<typeof connect>[0]) {
  const connection = await connect(launch);
  onTestFinished(async () => {
    // Anything but the protocol on standard output would be one of these.
    expect(connection.errors).toEqual([]);
    await connection.client.close();
  });
  return connection;
}

async function inToyProject(files?: Files) {
  const launch = toyProject(files);
  return { launch, ...(await open(launch)) };
}

test("every tool is described, and only two can change anything", async () => {
  const { tools } = await inToyProject();
  const reading = ["compare_scopes", "scope_at", "probe_scopes", "run_syntax_tests", "lint_syntax", "find_resources"];
  expect(Object.fromEntries(tools.map(({ name, annotations }) => [name, annotations?.readOnlyHint]))).toEqual({
    ...Object.fromEntries(
      [...reading, "audit_grammar", "diff_grammar", "health_check", "inspect_environment"].map((name) => [name, true]),
    ),
    restart_st: false,
    exec_sublime_python: false,
  });
  expect(tools.filter((tool) => !tool.description || !tool.outputSchema)).toEqual([]);
});

test("the schemas name no dialect, and are valid in both that clients know", async () => {
  const { tools } = await inToyProject();
  const schemas = tools.flatMap(({ inputSchema, outputSchema }) => [inputSchema, outputSchema!]);
  expect(JSON.stringify(schemas)).not.toContain("$schema");
  // In strict mode, a keyword that the dialect lacks is an error.
  for (const ajv of [new Ajv({ allowUnionTypes: true }), new Ajv2020({ allowUnionTypes: true })]) {
    for (const schema of schemas) expect(() => ajv.compile(schema)).not.toThrow();
  }
});

test("audit_grammar gives reduced samples, and reads nothing that a link leads to outside the roots", async () => {
  const { call, launch } = await inToyProject({ "samples/a.toy": CLEAN + LEXICAL + CLEAN });
  symlinkSync(join(temporaryFolder({ "b.toy": RUNAWAY }), "b.toy"), join(launch.cwd, "samples/b.toy"));
  const { data, text } = await call("audit_grammar", { path: "samples" });
  expect(text).toContain("1 disagreement");
  expect(data.languages).toMatchObject([
    { lines: 3, groups: [{ sample: expect.stringMatching(/^let a = 1 --.*\n$/) }] },
  ]);
  expect(await call("audit_grammar", { path: ".." })).toMatchObject({ isError: true });
});

test("audit_grammar uses the parser that the server was started with", async () => {
  const launch = toyProject({ ...PARSER, "a.toy": "let 1 -- note\n" });
  const { data } = await (await open({ ...launch, args: [PARSER_FLAG] })).call("audit_grammar");
  expect(data.languages).toMatchObject([{ groups: [{ doubtful: true, parser: { accepts: false } }] }]);
});

test("diff_grammar judges a change against a folder within the roots", async () => {
  const before = Object.entries(TOY_PROJECT).map(([path, text]) => [`.before/${path}`, text]);
  const mended = { [GRAMMAR_PATH]: grammar({ escapes: true }), "a.toy": RUNAWAY };
  const { call } = await inToyProject({ ...Object.fromEntries(before), ...mended });
  const { data } = await call("diff_grammar", { path: "a.toy", base: ".before" });
  expect(data.summary.worse).toBe(0);
  expect(data.groups[0]).toMatchObject({ side: "vscode", verdict: "better", example: { path: "a.toy" } });
  const outside = await call("diff_grammar", { path: "a.toy", base: temporaryFolder(TOY_PROJECT) });
  expect(outside.text).toContain("[outside-roots]");
});

test("null and an empty text stand for an argument that is not given", async () => {
  const { call } = await inToyProject({ "a.toy": RUNAWAY });
  const plain = await call("compare_scopes", { path: "a.toy" });
  expect(plain.text).toMatch(/^1 warning.*VS Code's side: .*, from the workspace/s);
  for (const empty of ["", null]) {
    const filled = { path: "a.toy", text: empty, language: empty, syntax: empty, cursor: empty, all: null };
    expect(await call("compare_scopes", filled)).toEqual(plain);
  }
  expect(await call("compare_scopes", { path: "missing.toy", text: "" })).toMatchObject({ isError: true });
  expect(await call("compare_scopes", { text: "", language: "toy" })).toMatchObject({
    isError: true,
    text: expect.stringContaining("not empty"),
  });
  expect((await call("scope_at", { path: "a.toy", line: 1, column: null, side: null })).isError).toBe(false);
});

test("the first three tools answer what the command line prints", async () => {
  const { call, launch } = await inToyProject({ "a.toy": RUNAWAY, syntax_test_a: testOf("string") });
  const printed = async (...args: string[]) =>
    JSON.parse((await scopediff([...args, "--format", "json"], launch)).stdout);

  const compared = await call("compare_scopes", { path: "a.toy" });
  expect(compared.data).toEqual(await printed("compare", "a.toy"));
  expect([compared.text, compared.data.files[0].divergences[0].kind]).toEqual([
    expect.stringMatching(/^1 warning/),
    "runaway",
  ]);

  const { data: scopes } = await call("scope_at", { path: "a.toy", line: 1, column: 2 });
  expect(scopes).toMatchObject(await printed("scopes", "a.toy:1:2"));
  expect(scopes.sublime).toMatchObject({ reference: "embedded", build: "4200", tokens: [{ text: "let" }] });

  const tested = await call("run_syntax_tests", { path: "syntax_test_a" });
  expect(tested.data).toEqual(await printed("test", "syntax_test_a"));
  expect([tested.isError, tested.data.files[0].status]).toEqual([false, "failed"]);
});

test("text and syntaxes can be inline", async () => {
  const { call } = await inToyProject();
  const probed = await call("probe_scopes", { text: "let a", syntax_yaml: INLINE });
  expect(probed.data.sublime.tokens).toMatchObject([{ text: "let", scopes: ["source.x", "word"] }, { text: " a" }]);
  const tested = await call("run_syntax_tests", { text: testOf("word"), syntax_yaml: INLINE });
  expect(tested.data.files).toMatchObject([{ status: "passed", assertions: 1 }]);
  const broken = await call("run_syntax_tests", { text: testOf("word"), syntax_yaml: `${INLINE}    - match: (\n` });
  expect(JSON.stringify(broken.data)).toContain("Inline.sublime-syntax:5:14");
  const compared = await call("compare_scopes", { text: LEXICAL, language: "toy" });
  expect(compared.data.files[0].divergences).toMatchObject([{ kind: "lexical" }]);
  const linted = await call("lint_syntax", { text: `${INLINE}    - include: nope\n` });
  expect(linted.data.files[0].problems).toMatchObject([{ code: "unknown-context", start: { line: 5 } }]);
  const found = await call("find_resources", { pattern: "toy.*" });
  expect(found.data.resources).toEqual([expect.stringMatching(/^Packages\/.+\/Toy\.sublime-syntax$/)]);
});

test("a syntax that was just saved counts, and Sublime answers alone where there is no grammar", async () => {
  const { call, launch } = await inToyProject();
  const scopes = async (path: string) => (await call("scope_at", { text: "let", path, line: 1, column: 1 })).data;
  expect((await scopes("a.toy")).sublime.tokens[0].scopes).toContain("keyword.declaration.toy");
  writeFiles(launch.cwd, {
    [SYNTAX_PATH]: SYNTAX.replace("keyword.declaration", "storage"),
    "X.sublime-syntax": `file_extensions: [unheard]\n${INLINE}`,
  });
  expect((await scopes("a.toy")).sublime.tokens[0].scopes).toContain("storage.toy");
  expect(Object.keys(await scopes("a.unheard"))).toEqual(["version", "path", "sublime"]);
});

test("failures are tool errors that name the cause", async () => {
  const { call } = await inToyProject({ "a.toy": CLEAN });
  const cases: [string, Record<string, unknown>, RegExp][] = [
    ["compare_scopes", {}, /Give `path`, or a `text`/],
    ["compare_scopes", { path: "missing.toy" }, /Nothing was compared[^]*missing\.toy/],
    ["compare_scopes", { cursor: "nonsense" }, /bad-cursor/],
    ["compare_scopes", { file: "a.toy" }, /Unrecognized key/],
    ["scope_at", { path: "a.toy", line: 9, column: 1 }, /has no line 9/],
    ["probe_scopes", { text: "a", syntax_yaml: "contexts: [" }, /not valid YAML/],
    ["run_syntax_tests", { path: "a.toy" }, /SYNTAX TEST/],
    ["lint_syntax", { path: "missing.sublime-syntax" }, /missing\.sublime-syntax/],
    ["inspect_environment", {}, /needs real Sublime Text/],
    ["restart_st", {}, /needs real Sublime Text/],
    ["exec_sublime_python", { code: "1" }, /needs real Sublime Text/],
  ];
  for (const [tool, input, cause] of cases) {
    expect(await call(tool, input), tool).toMatchObject({ isError: true, text: expect.stringMatching(cause) });
  }
  expect(await call("health_check")).toMatchObject({ isError: false, data: { reference: "embedded", state: "ready" } });
});

test("health_check answers when the reference that was named is not there", async () => {
  const launch = toyProject({ "a.toy": CLEAN }, { DOCKER_HOST: `unix://${join(temporaryFolder(), "none.sock")}` });
  const { call } = await open({ ...launch, args: ["--reference", "container"] });
  const problem = expect.stringContaining("none.sock");
  expect(await call("health_check")).toMatchObject({ isError: false, data: { state: "failed", error: problem } });
  expect(await call("compare_scopes", { path: "a.toy" })).toMatchObject({ isError: true, text: problem });
});

test("paths are confined to the working folder, links and projects included", async () => {
  const outside = temporaryFolder({ "secret.toy": RUNAWAY, "X.sublime-syntax": INLINE });
  const project = JSON.stringify({ folders: [{ path: outside }] });
  const { call, launch } = await inToyProject({ "in/a.toy": CLEAN, "p.sublime-project": project });
  symlinkSync(outside, join(launch.cwd, "in/link"), "junction");
  const refusal = { isError: true, text: expect.stringContaining("outside-roots") };
  for (const path of [join(outside, "secret.toy"), "../a.toy", "in/link/secret.toy", "p.sublime-project"]) {
    for (const tool of ["compare_scopes", "probe_scopes", "run_syntax_tests", "lint_syntax"]) {
      expect(await call(tool, { path }), `${tool} ${path}`).toMatchObject(refusal);
    }
  }
  expect(await call("probe_scopes", { text: "a", syntax: join(outside, "X.sublime-syntax") })).toMatchObject(refusal);
  const folder = await call("compare_scopes", { path: "in" });
  expect(folder.data.files).toMatchObject([{ path: join("in", "a.toy") }]);
  expect(folder.text).toMatch(/Left out: 2 files/);
});

test("the client's roots replace the working folder, and can change", async () => {
  const [first, second] = [toyProject({ "a.toy": RUNAWAY }), toyProject({ "b.toy": CLEAN })];
  const roots = [first.cwd];
  const { call, client } = await open({ cwd: second.cwd, env: second.env, roots });
  const compares = async (path: string) => !(await call("compare_scopes", { path })).isError;
  expect([await compares("a.toy"), await compares(join(second.cwd, "b.toy"))]).toEqual([true, false]);
  roots[0] = second.cwd;
  await client.sendRootsListChanged();
  expect([await compares(join(first.cwd, "a.toy")), await compares("b.toy")]).toEqual([false, true]);
});

test("a long answer leads with its summary, comes in pages and reports progress", async () => {
  const { call } = await inToyProject({ "in/a.toy": CLEAN, "in/b.toy": LEXICAL.repeat(150) });
  const progress: number[] = [];
  let page = await call("compare_scopes", { path: "in" }, { onprogress: (step) => progress.push(step.progress) });
  expect([page.text, progress]).toEqual([expect.stringMatching(/^150 warnings[^]*cursor/), [1, 2]]);
  const files = [...page.data.files];
  while (page.data.page.nextCursor) {
    page = await call("compare_scopes", { cursor: page.data.page.nextCursor });
    expect(JSON.stringify(page.data).length).toBeLessThan(35_000);
    files.push(...page.data.files);
  }
  const lines = files.flatMap(({ divergences }) => divergences).map(({ start }) => start.line);
  expect(lines).toEqual(Array.from({ length: 150 }, (_, index) => index + 1));
  expect(files.at(-1).path).toBe(join("in", "a.toy"));
});

test("cancelling frees the only worker", async () => {
  const { call } = await open({ ...toyProject(), args: ["--jobs", "1", "--timeout", "100000"] });
  const slow = { text: SLOW_TEXT, syntax_yaml: `${INLINE}    - match: '${BACKTRACKING}'\n` };
  await expect(call("probe_scopes", slow, { signal: AbortSignal.timeout(2_000) })).rejects.toThrow(/abort|timeout/i);
  expect((await call("probe_scopes", { text: "let", syntax_yaml: INLINE })).isError).toBe(false);
});

test("requests that are piped in are answered before the server ends", async () => {
  const request = { jsonrpc: "2.0", id: 7, method: "tools/call", params: { name: "find_resources", arguments: {} } };
  const { status, stdout } = await scopediff(["mcp"], { ...toyProject(), input: `${JSON.stringify(request)}\n` });
  expect([status, JSON.parse(stdout)]).toMatchObject([
    0,
    { id: 7, result: { structuredContent: { reference: "embedded" } } },
  ]);
});

describeTier("python", "the server with the desktop plugin in the stand-in", () => {
  test("Sublime answers, and is never restarted", async () => {
    const desktop = await startDesktop({ packages: {} });
    onTestFinished(() => desktop.stop());
    const launch = toyProject({}, { SCOPEDIFF_SUBLIME_DATA: desktop.dataDirectory });
    const { call } = await open({ ...launch, args: ["--reference", "desktop"] });
    expect((await call("health_check")).data).toMatchObject({ reference: "desktop", main_thread_responsive: true });
    const { data } = await call("probe_scopes", { text: "let", syntax_yaml: INLINE });
    expect(data.sublime).toMatchObject({ reference: "desktop", tokens: [{ scopes: ["source.x", "word"] }] });
    expect(await call("restart_st")).toMatchObject({ isError: true, data: { code: "container-only" } });
    expect(await call("exec_sublime_python", { code: "1" })).toMatchObject({
      isError: true,
      data: { code: "tool-disabled" },
    });
  });
});
