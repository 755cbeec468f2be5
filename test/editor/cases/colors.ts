import { test } from "vitest";
import { editor, eventually } from "../rig/suite";
import { SHIFT, TINY_HEADER, TINY_SYNTAX } from "../samples";

/** The themes' own colours, as the page reports them. */
const DARK = { comment: "rgb(106, 153, 85)", keyword: "rgb(197, 134, 192)", string: "rgb(206, 145, 120)" };
const LIGHT = { comment: "rgb(0, 128, 0)" };

/** The colour in which the editor draws the first piece of text that has `word` in it. */
const colorOf = (word: string) => () =>
  editor.page.evaluate((word) => {
    const pieces = [...document.querySelectorAll(".editor-instance .view-line > span > span")];
    const piece = pieces.find(({ textContent }) => textContent.includes(word));
    return piece && getComputedStyle(piece).color;
  }, word);

const indicator = () => editor.page.locator('[id="scopediff.scopediff.colors"]');

test("a runaway's quick fix gives a file its colours back, through typing and a change of theme", async () => {
  await editor.useTheme("dark");
  await editor.open("shift.sh", SHIFT);
  await eventually(() => editor.problems("shift.sh")).toMatchObject([{ code: "runaway" }]);
  await eventually(colorOf("comment")).toBe(DARK.string);
  await editor.quickFix(2, 18, "Show Sublime's colours");
  await eventually(colorOf("comment")).toBe(DARK.comment);

  await editor.page.keyboard.press("Control+End");
  await editor.page.keyboard.type("while true # typed");
  await eventually(colorOf("typed")).toBe(DARK.comment);
  await eventually(colorOf("while")).toBe(DARK.keyword);
  await editor.screenshot("colors-dark");
  await editor.useTheme("light");
  await eventually(colorOf("comment")).toBe(LIGHT.comment);
  await editor.screenshot("colors-light");

  await editor.useTheme("dark");
  await editor.click(indicator().getByRole("button"));
  await eventually(colorOf("comment")).toBe(DARK.string);
  await indicator().waitFor({ state: "hidden" });
});

test("a language that VS Code has no grammar for is painted unasked, as far as it is scrolled, and has a hover", async () => {
  await editor.useTheme("dark");
  await editor.write({ "Tiny.sublime-syntax": TINY_SYNTAX });
  await editor.open("syntax_test_a.tiny", `${TINY_HEADER}if first\n${"word\n".repeat(1_000)}# last`);
  await eventually(colorOf("if")).toBe(DARK.keyword);
  await eventually(() => editor.hoverText("syntax_test_a.tiny", 2, 1)).toMatch(/Sublime.*keyword.control.tiny/);
  await editor.command("cursorBottom");
  await eventually(colorOf("last")).toBe(DARK.comment);

  await editor.replace("Tiny.sublime-syntax", "comment.line", "string");
  await eventually(colorOf("last")).toBe(DARK.string);
  await editor.configure("scopediff.sublimeColors", "off");
  await indicator().waitFor({ state: "hidden" });
  await eventually(colorOf("last")).not.toBe(DARK.string);
});

test("the toggle says why it cannot paint", async () => {
  await editor.open("a.unheard-of", "text\n");
  await editor.palette("Scopediff: Toggle Sublime's Colours");
  await editor
    .notifications()
    .getByText(/No Sublime syntax/)
    .waitFor();
});
