import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { afterEach, expect, test } from "vitest";
import type { TestReport } from "../../../src/syntax-test/report";
import { BACKTRACKING, SLOW_TEXT } from "../../service/toy";
import { temporaryFolder } from "../../support/folders";
import { editor, eventually } from "../rig/suite";
import { TINY_GRAMMAR, TINY_HEADER, TINY_REPOSITORY, TINY_SYNTAX } from "../samples";

const PASSING = `${TINY_HEADER}  if ready # a remark\n# ^^ keyword.control\n#          ^^^ comment\n`;
const FAILING = PASSING.replace("keyword.control", "string");

const rows = () => editor.page.locator(".test-explorer .monaco-list-row");
const row = (name: string) => rows().filter({ hasText: name });
/** As a screen reader hears it, such as "syntax_test_a.tiny (Passed)". */
const stateOf = (name: string) => () => row(name).getAttribute("aria-label");
const inlineMessages = () => editor.page.locator(".test-error-content-widget").allInnerTexts();
const gutter = () => editor.page.locator(".testing-run-glyph");
const output = async () =>
  (await editor.page.locator(".test-output-peek-message-container").innerText()).replace(/\s+/g, " ");

async function statuses(command: string): Promise<Record<string, string>> {
  const { files } = await editor.command<TestReport>(command);
  return Object.fromEntries(files.map(({ path, status }) => [basename(path), status]));
}

/** The view arrives with the first test, and its folders start closed. */
async function showExplorer(test: string): Promise<void> {
  await editor.page.getByRole("tab", { name: /^Testing/ }).waitFor();
  await editor.command("workbench.view.testing.focus");
  await eventually(async () => {
    await editor.page.evaluate(() => {
      document.querySelector<HTMLElement>('.test-explorer [aria-expanded="false"] .monaco-tl-twistie')?.click();
    });
    return row(test).count();
  }).toBe(1);
}

// Before the workspace is emptied, which would make a continuous run start again.
afterEach(async () => {
  await editor.command("testing.stopContinuousRun");
  await editor.command("testing.coverage.close");
});

test("the Test Explorer finds tests in every root, runs them, and follows files", async () => {
  await editor.write({
    ...TINY_REPOSITORY,
    "tests/syntax_test_good.tiny": PASSING,
    "tests/syntax_test_bad.tiny": FAILING,
  });
  await editor.write({ "syntax_test_empty.tiny": TINY_HEADER }, editor.folders[1]);
  await showExplorer("syntax_test_good");
  await showExplorer("syntax_test_empty");
  await editor.command("testing.runAll");
  await eventually(stateOf("syntax_test_good")).toContain("Passed");
  await eventually(stateOf("syntax_test_bad")).toContain("Failed");
  await eventually(stateOf("syntax_test_empty")).toContain("Errored");

  await editor.open("tests/syntax_test_bad.tiny");
  await eventually(inlineMessages).toEqual(["Expected string, but Sublime has keyword.control.tiny"]);
  await editor.click(editor.page.locator(".test-error-content-widget .inner"));
  const peek = editor.page.locator(".test-output-peek");
  await eventually(() => peek.innerText()).toMatch(/Actual.in.Sublime,.column.3:.if\s+source\.tiny\s+keyword/);
  await editor.screenshot("test-explorer");

  rmSync(editor.path("tests"), { recursive: true });
  await editor.write({ "syntax_test_new.tiny": PASSING });
  await showExplorer("syntax_test_new");
  await eventually(() => row("syntax_test_bad").count()).toBe(0);
});

test("the palette and the gutter run a file, with unsaved edits to it and to its syntax", async () => {
  await editor.write(TINY_REPOSITORY);
  await editor.open("syntax_test_edited.tiny", PASSING);
  await editor.palette("Scopediff: Run Syntax Tests in Current File");
  await eventually(() => gutter().getAttribute("class")).toContain("passed");
  await eventually(output).toContain("Success: 2 assertions in 1 file passed Reference: the embedded engine");

  await editor.replace("syntax_test_edited.tiny", "keyword.control", "string");
  await editor.palette("Scopediff: Run Syntax Tests in Current File");
  await eventually(() => gutter().getAttribute("class")).toContain("failed");
  await editor.screenshot("test-palette");

  await editor.replace("Tiny.sublime-syntax", "keyword.control.tiny", "string.tiny");
  await editor.open("syntax_test_edited.tiny");
  await gutter().click();
  await eventually(() => gutter().getAttribute("class")).toContain("passed");
});

test("the current syntax is that of a syntax file, a test or a sample", async () => {
  const shell = '# SYNTAX TEST "Packages/ShellScript/Bash.sublime-syntax"\necho\n# <- string\n';
  await editor.write({
    ...TINY_REPOSITORY,
    "a.tiny": "if\n",
    "syntax_test_a.tiny": PASSING,
    "syntax_test_b.sh": shell,
  });
  for (const file of ["Tiny.sublime-syntax", "syntax_test_a.tiny", "a.tiny"]) {
    await editor.open(file);
    await eventually(() => statuses("scopediff.runTestsOfSyntax")).toEqual({ "syntax_test_a.tiny": "passed" });
  }
  expect(await statuses("scopediff.runTestsInWorkspace")).toEqual({
    "syntax_test_a.tiny": "passed",
    "syntax_test_b.sh": "failed",
  });
  await editor.command("scopediff.runTestsInFile");
  await editor.notifications().getByText("a.tiny has no SYNTAX TEST header").waitFor();
});

test("a test outside the workspace runs with the syntax beside it", async () => {
  const folder = temporaryFolder({
    "Far.sublime-syntax": TINY_SYNTAX.replaceAll("tiny", "far"),
    "syntax_test_far.far": PASSING.replace("Tiny", "Far"),
  });
  await editor.open(join(folder, "syntax_test_far.far"));
  expect(await statuses("scopediff.runTestsInFile")).toEqual({ "syntax_test_far.far": "passed" });
  await showExplorer("syntax_test_far");
  await editor.command("workbench.action.closeActiveEditor");
  await eventually(() => row("syntax_test_far").count()).toBe(0);
});

test("a continuous run follows the test and its syntax", async () => {
  await editor.write(TINY_REPOSITORY);
  await editor.open("syntax_test_watched.tiny", PASSING);
  await showExplorer("syntax_test_watched");
  // The button shows only under the pointer, from under which the row moves as earlier cases' tests go.
  await row("syntax_test_watched").locator('[role="button"][aria-label*="Continuous Run"]').dispatchEvent("click");
  await eventually(stateOf("syntax_test_watched")).toContain("Passed");
  await editor.replace("syntax_test_watched.tiny", "keyword.control", "string");
  await eventually(stateOf("syntax_test_watched")).toContain("Failed");
  await editor.replace("Tiny.sublime-syntax", "keyword.control.tiny", "string.tiny");
  await eventually(stateOf("syntax_test_watched")).toContain("Passed");
});

test("a run that hangs can be cancelled, and is no pass", async () => {
  await editor.write({
    "Tiny.sublime-syntax": TINY_SYNTAX.replace("\\bif\\b", () => BACKTRACKING),
    "syntax_test_slow.tiny": PASSING + SLOW_TEXT,
  });
  await showExplorer("syntax_test_slow");
  const run = editor.command("scopediff.runTestsInWorkspace");
  const spinner = row("syntax_test_slow").locator(".codicon-loading");
  await spinner.waitFor();
  await editor.command("testing.cancelRun");
  expect(await run).toBeUndefined();
  await spinner.waitFor({ state: "detached" });
  await eventually(stateOf("syntax_test_slow")).toMatch(/Not yet run|Skipped/);
});

const GRAMMAR = "syntaxes/tiny.tmLanguage.json";

test("vscode-tmgrammar-test's unit tests and snapshots run, and a failure's button updates the snapshot", async () => {
  const unit = '// SYNTAX TEST "source.tiny"\n   if ready\n// ^^ keyword.control.tiny\n';
  await editor.write({ ...TINY_REPOSITORY, "tests/unit.tiny": unit });
  await editor.open("tests/snap/sample.tiny", "if ready\n");
  await editor.palette("Scopediff: Update Snapshots");
  const snapshot = editor.path("tests/snap/sample.tiny.snap");
  const recorded = () => existsSync(snapshot) && readFileSync(snapshot, "utf8");
  await eventually(recorded).toContain(">if ready\n#^^ source.tiny keyword.control.tiny\n");
  await showExplorer("unit.tiny");
  await editor.open(GRAMMAR, TINY_GRAMMAR);
  await eventually(() => statuses("scopediff.runTestsInFile")).toEqual({
    "unit.tiny": "passed",
    "sample.tiny": "passed",
  });

  await editor.replace(GRAMMAR, "keyword.control", "keyword.other");
  await editor.open("tests/unit.tiny");
  await eventually(() => editor.problems("tests/unit.tiny")).toMatchObject([
    { code: "failed-assertion", start: "3:4", related: [{ uri: await editor.uri(GRAMMAR), start: "5:5" }] },
  ]);
  await editor.open("tests/snap/sample.tiny");
  await editor.command("scopediff.runTestsOfSyntax");
  await eventually(stateOf("unit.tiny")).toContain("Failed");
  await editor.open("tests/snap/sample.tiny");
  await eventually(inlineMessages).toEqual(["The snapshot has keyword.control.tiny, but now it is keyword.other.tiny"]);
  await editor.click(editor.page.locator(".test-error-content-widget .inner"));
  const button = editor.page.locator(".test-output-peek").getByText("Update Snapshots");
  await button.waitFor();
  await editor.screenshot("test-snapshot");
  await editor.click(button);
  await eventually(recorded).toContain("keyword.other.tiny");
  await eventually(stateOf("sample.tiny")).toContain("Passed");
});

test("the coverage view marks the rules of a syntax and of a grammar that no test reaches", async () => {
  await editor.write({
    ...TINY_REPOSITORY,
    "syntax_test_covering.tiny": `${TINY_HEADER}  if\n# ^^ keyword\n`,
    "covering.test.tiny": '// SYNTAX TEST "source.tiny"\n   if\n// ^^ keyword.control.tiny\n',
  });
  await showExplorer("syntax_test_covering");
  await showExplorer("covering.test");
  await editor.command("testing.coverageAll");
  const share = (file: string) => () => editor.page.locator(".test-coverage-list-item", { hasText: file }).innerText();
  await eventually(share("Tiny.sublime-syntax")).toContain("100.00%");
  await eventually(share("tiny.tmLanguage.json")).toContain("50.00%");
  await editor.open(GRAMMAR, TINY_GRAMMAR);
  const marked = (kind: string) => () => editor.page.locator(`.line-numbers.coverage-deco-${kind}`).allInnerTexts();
  await eventually(marked("miss")).toEqual(["4"]);
  await eventually(marked("hit")).toEqual(["5"]);
  await editor.screenshot("test-coverage");
});
