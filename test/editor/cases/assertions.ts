import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { TestReport } from "../../../src/syntax-test/report";
import { editor, eventually } from "../rig/suite";
import { TINY_HEADER, TINY_REPOSITORY, TINY_SAMPLE } from "../samples";

const text = async () => (await editor.active())?.text;
const inlineMessages = () => editor.page.locator(".test-error-content-widget").allInnerTexts();
const runFile = async () => (await editor.command<TestReport>("scopediff.runTestsInFile")).files[0];

/** The text under each highlight, found from where it is drawn. */
function highlighted(): Promise<string[]> {
  return editor.page.evaluate(`[...document.querySelectorAll('.view-overlays [class*="TextEditorDecorationType"]')]
    .map((mark) => {
      const { left, right, top, height } = mark.getBoundingClientRect();
      const [from, to] = [left + 1, right - 1].map((x) => document.caretPositionFromPoint(x, top + height / 2));
      const range = new Range();
      range.setStart(from.offsetNode, from.offset);
      range.setEnd(to.offsetNode, to.offset);
      return range.toString();
    })`);
}

test("generated assertions pass, keep the file's line endings, and are one undo step", async () => {
  const before = `${TINY_HEADER}  if a\n\tif b # c`.replaceAll("\n", "\r\n");
  await editor.write(TINY_REPOSITORY);
  await editor.open("syntax_test_new.tiny", before);
  await editor.select(2, 1, 3, 10);
  await editor.palette("Scopediff: Generate Assertions");
  await eventually(async () => (await text())?.split("\r\n").slice(1)).toEqual([
    "  if a",
    "# ^^ keyword.control.tiny",
    "\tif b # c",
    "\t# <- keyword.control.tiny",
    "\t#^ keyword.control.tiny",
    "\t#    ^^^ comment.line.tiny",
    "",
  ]);
  expect(await runFile()).toMatchObject({ status: "passed", assertions: 4 });
  await editor.command("workbench.action.focusActiveEditorGroup");
  await editor.command("undo");
  await eventually(text).toBe(before);
});

test("a test without a header gets one, and any other file a test beside it", async () => {
  const generated = /^# SYNTAX TEST "Packages\/project\/Tiny.sublime-syntax"\n {2}if\n# \^\^ keyword.control.tiny\n$/;
  await editor.write(TINY_REPOSITORY);
  await editor.open("syntax_test_a.tiny", "  if\n");
  await editor.command("scopediff.generateAssertions");
  expect(await text()).toMatch(generated);

  await editor.open("a.tiny", "  if\n");
  await editor.command("scopediff.generateAssertions");
  expect(await runFile()).toMatchObject({ status: "passed", assertions: 1 });
  await editor.command("workbench.action.files.save");
  await eventually(() => readFileSync(editor.path("syntax_test_a_2.tiny"), "utf8")).toMatch(generated);
  await editor.open("a.tiny");
  expect(await text()).toBe("  if\n");
});

test("the cursor on an assertion highlights the text that it tests", async () => {
  await editor.open(
    "syntax_test_lit.tiny",
    `${TINY_HEADER}if ready\n# <- keyword\n#  ^^^^^ source\n#       ^ source\n`,
  );
  await editor.select(4, 1);
  await eventually(highlighted).toEqual(["ready"]);
  await editor.screenshot("highlight");
  await editor.replace("syntax_test_lit.tiny", "^^^^^", "^^^^");
  await eventually(highlighted).toEqual(["read"]);
  await editor.select(2, 1);
  await eventually(highlighted).toEqual([]);
  await editor.select(5, 1);
  const marks = `[...document.querySelectorAll('.view-line [class*="TextEditorDecorationType"]')]
    .map((mark) => getComputedStyle(mark, "::after").content)`;
  await eventually(() => editor.page.evaluate(marks)).toContain('"↵"');
  await editor.screenshot("highlight-newline");
});

test("a quick fix turns a divergence into a test that only VS Code fails", async () => {
  await editor.write(TINY_REPOSITORY);
  await editor.open("sample.tiny", TINY_SAMPLE);
  await eventually(() => editor.problems("sample.tiny")).toMatchObject([{ code: "lexical" }]);
  await editor.quickFix(1, 12, "Turn into a syntax test");
  await eventually(inlineMessages).toEqual(["The grammars differ. Expected comment, but VS Code has source.tiny"]);
  await editor.screenshot("divergence-test");
  expect(await runFile()).toMatchObject({ path: editor.path("syntax_test_sample.tiny"), status: "passed" });
});

test("in a test, the quick fix adds one assertion", async () => {
  await editor.write(TINY_REPOSITORY);
  await editor.open("syntax_test_own.tiny", TINY_HEADER + TINY_SAMPLE);
  await editor.quickFix(2, 12, "Assert Sublime's reading here");
  await eventually(text).toBe(`${TINY_HEADER}${TINY_SAMPLE}#        ^^^^^^^^^^ comment\n`);
});
