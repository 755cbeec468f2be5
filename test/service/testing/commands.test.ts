import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { Service } from "../../../src/service/service";
import { findTests, runTests, testsOfSyntax } from "../../../src/service/tests";
import { scopediff, start } from "../../cli/run";
import { temporaryFolder, writeFiles } from "../../support/folders";
import { DEMO, DEMO_SYNTAX } from "../../syntax-test/demo-package";

const HEADER = `# SYNTAX TEST "${DEMO}"\n`;
const PASSING = `${HEADER}let 12\n#   ^^ constant\n`;
const FAILING = `${HEADER}let 12 <b>\n#   ^^ string\n`;
const GRAMMAR = JSON.stringify({ scopeName: "source.demo", patterns: [{ match: "\\d+", name: "constant.demo" }] });

const demoFolder = (files: Record<string, string>) => temporaryFolder({ "Demo.sublime-syntax": DEMO_SYNTAX, ...files });

const run = (cwd: string, ...args: string[]) => scopediff(args, { cwd });

test("a package's tests are found from its folder, or from below it, and fail in Sublime's layout", async () => {
  const folder = demoFolder({ "tests/syntax_test_a": PASSING, "tests/syntax_test_b": FAILING });
  const { status, stdout } = await run(join(folder, "tests"), "test");
  expect(stdout).toContain(
    [
      "syntax_test_b:2:5",
      "error: scope does not match",
      "2 | let 12 <b>",
      "3 | #   ^^ string",
      "  |     ^^ these locations did not match",
      "actual:",
      "  |     ^^ source.demo constant.numeric.demo",
      "",
      "FAILED: 1 of 2 assertions in 2 files failed",
    ].join("\n"),
  );
  expect(status).toBe(1);
  expect(await run(folder, "test", "tests/syntax_test_a")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Success/),
  });
});

test("a file that cannot be run is an error, and the others go on", async () => {
  const folder = demoFolder({
    syntax_test_1: "let",
    syntax_test_2: HEADER,
    syntax_test_3: PASSING.replace("Demo.sub", "Missing.sub"),
    syntax_test_4: PASSING.replace(DEMO, "source.demo"),
    syntax_test_5: PASSING.replace(DEMO, "Bad.sublime-syntax"),
    syntax_test_6: FAILING,
    "Bad.sublime-syntax": `${DEMO_SYNTAX.replace("source.demo", "source.bad")}    - match: zz\n      push: [{ match: "(" }]\n`,
    "empty/README": "",
  });
  const { status, stdout } = await run(folder, "test", ".", "empty", "--format", "json");
  const failure = {
    check: "scope",
    line: 2,
    column: 5,
    expected: "string",
    actual: ["source.demo", "constant.numeric.demo"],
  };
  expect(JSON.parse(stdout).files).toMatchObject([
    ...[/no SYNTAX TEST/, /no assertions/, /Missing/, /no grammar for "source.demo"/, /Bad.sublime-syntax/].map(
      (reason) => ({
        status: "error",
        reason: expect.stringMatching(reason),
      }),
    ),
    { path: "syntax_test_6", status: "failed", assertions: 1, failures: [failure] },
    { path: "empty", status: "error", code: "no-tests" },
  ]);
  expect(status).toBe(2);
});

test.each([
  ["junit", /failures="1" errors="0"[^]*<failure message="2:5: [^]*let 12 &lt;b&gt;/],
  [
    "github",
    /^::error file=syntax_test_b,line=2,endLine=2,col=5,endColumn=7,.*::scope does not match: expected string/,
  ],
])("--format %s", async (format, pattern) => {
  expect((await run(demoFolder({ syntax_test_b: FAILING }), "test", "--format", format)).stdout).toMatch(pattern);
});

test("--side both gives verdicts, and --side vscode never passes what it cannot check", async () => {
  const folder = demoFolder({
    "demo.tmLanguage.json": GRAMMAR,
    syntax_test_a: `${PASSING}# <- keyword\n# <- string\n# <- - keyword\n`,
    syntax_test_b: HEADER.replace("TEST", "TEST reindent"),
  });
  const filesOf = async (side: string) =>
    JSON.parse((await run(folder, "test", "--side", side, "--format", "json")).stdout).files;
  expect(await filesOf("both")).toMatchObject([
    { failures: [{ verdict: "vscode-only" }, { verdict: "both" }, { verdict: "sublime-only" }] },
    { status: "passed" },
  ]);
  expect(await filesOf("vscode")).toMatchObject([{ failures: [{ side: "vscode" }, {}] }, { status: "skipped" }]);
});

test("--side both with no grammar is no success", async () => {
  const { status, stdout } = await run(demoFolder({ syntax_test_a: PASSING }), "test", "--side", "both");
  expect(stdout).toContain("1 assertion in 1 file passed in Sublime\nERROR: no file could be checked in VS Code");
  expect(stdout).not.toContain("Success");
  expect(status).toBe(2);
});

test("a grammar that fails most of Sublime's assertions gets a few examples, and a pointer to audit", async () => {
  const syntax_test_a = HEADER + "let 12\n#   ^^ constant.numeric\n".repeat(30);
  const { stdout } = await run(demoFolder({ "a.tmLanguage.json": GRAMMAR, syntax_test_a }), "test", "--side", "vscode");
  expect(stdout.match(/^error: /gm)).toHaveLength(3);
  expect(stdout).toMatch(/27 more failures in VS Code[^]*`scopediff audit --language [^]*FAILED: 30 of 30/);
});

test("a named test of any name gives its package its name, and notes a line that is left out", async () => {
  const text = `${PASSING}${"x".repeat(17_000)}\n`;
  const { status, stdout } = await run(
    demoFolder({ "tests/a.demo": text }),
    "test",
    "tests/a.demo",
    "--format",
    "json",
  );
  expect(JSON.parse(stdout).files).toMatchObject([
    { status: "passed", sublime: { syntax: DEMO }, notes: [expect.stringMatching(/longer than 16,384 characters/)] },
  ]);
  expect(status).toBe(0);
});

test("a --config that does not exist is refused", async () => {
  expect(await run(demoFolder({ syntax_test_a: PASSING }), "test", "--config", "none.json")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("none.json"),
  });
});

test("generate writes a test that passes, and replaces no file unasked", async () => {
  const folder = demoFolder({ "a.demo": 'let "x"\r\n\t12' });
  expect((await run(folder, "generate", "a.demo", "-o", "syntax_test_a.demo")).status).toBe(0);
  expect(readFileSync(join(folder, "syntax_test_a.demo"), "utf8")).toContain("#   ^^^ string.quoted.demo\n");
  expect((await run(folder, "test")).status).toBe(0);
  expect((await run(folder, "generate", "a.demo", "-o", "syntax_test_a.demo")).status).toBe(2);
});

test("--watch runs again after a change to a test, and to the syntax", async () => {
  const cwd = demoFolder({ syntax_test_a: PASSING });
  const child = start(["test", "--watch"], { cwd });
  onTestFinished(() => void child.kill());
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  const sees = async (text: string) => {
    await vi.waitFor(() => expect(output).toContain(text), { timeout: 30_000 });
    output = "";
  };
  await sees("Success: 1 assertion");
  writeFiles(cwd, { "new/syntax_test_b": FAILING });
  await sees("FAILED: 1 of 2");
  writeFiles(cwd, { "Demo.sublime-syntax": DEMO_SYNTAX.replace("constant.numeric.demo", "constant string") });
  await sees("Success: 2 assertions");
});

test("the service runs unsaved and inline text, finds a syntax's tests and can be cancelled", async () => {
  const folder = demoFolder({ syntax_test_a: FAILING, syntax_test_b: PASSING.replace(DEMO, "Other.sublime-syntax") });
  const service = new Service({ workspace: [folder], reference: "embedded" });
  onTestFinished(() => service.dispose());
  const syntax = join(folder, "Demo.sublime-syntax");
  const tests = await testsOfSyntax(service, syntax, await findTests([folder]));
  const statuses = async (...args: [typeof tests, Parameters<typeof runTests>[2]?]) =>
    (await runTests(service, ...args)).files.map(({ status }) => status);
  const mended = DEMO_SYNTAX.replace("constant.numeric.demo", "string");

  expect(await statuses(tests)).toEqual(["failed"]);
  expect(await statuses([{ ...tests[0], text: PASSING }])).toEqual(["passed"]);
  expect(await statuses(tests, { inlineSyntax: mended })).toEqual(["passed"]);
  service.sources.setOverlay(syntax, mended);
  expect(await statuses(tests)).toEqual(["passed"]);
  await expect(statuses(tests, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
});
