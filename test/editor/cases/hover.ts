import { strToU8, zipSync } from "fflate";
import type { Locator } from "playwright-core";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../support/folders";
import { drawnView } from "../panel-views";
import { editor, eventually } from "../rig/suite";
import { SHIFT, TINY_REPOSITORY, TINY_SAMPLE, TINY_SYNTAX } from "../samples";

async function openCompared(file: string, text: string): Promise<void> {
  await editor.open(file, text);
  await eventually(editor.status).toContain("embedded");
}

/** What a hover shows above its lower edge, with nothing scrolled or dragged. */
function textInSight(hover: Locator, selector: string): Promise<string[]> {
  return hover.evaluate((box, selector) => {
    const actions = box.querySelector(".status-bar")?.getBoundingClientRect().top ?? Infinity;
    const bottom = Math.min(box.getBoundingClientRect().bottom, actions);
    const inSight = [...box.querySelectorAll(selector)].filter((each) => each.getBoundingClientRect().bottom <= bottom);
    return inSight.map((each) => each.textContent ?? "");
  }, selector);
}

test("on an underline, the verdict, what differs and Quick Fix are in sight, and each rule is linked once", async () => {
  await openCompared("shift.sh", SHIFT);
  await eventually(() => editor.problems("shift.sh")).toHaveLength(1);
  const [{ message, start }] = await editor.problems("shift.sh");
  await editor.page.locator(".squiggly-warning").first().waitFor({ state: "attached" });
  const hover = await editor.showHover(2, Number(start.split(":")[1]) + 3);
  await eventually(() => textInSight(hover, "tbody tr")).toEqual([
    expect.stringMatching(/^\s*VS.Code.*heredoc/s),
    expect.stringMatching(/^\s*Sublime.*variable/s),
  ]);
  await eventually(async () => (await textInSight(hover, ".marker")).join()).toContain(message);
  await hover.getByText("Quick Fix...").waitFor();
  await eventually(() =>
    hover.locator(".monaco-hover-content").evaluate((box) => box.scrollHeight - box.clientHeight),
  ).toBeLessThanOrEqual(1);
  const text = await hover.innerText();
  for (const file of ["tmLanguage.json", ".sublime-syntax"]) expect(text.split(file)).toHaveLength(2);
  await editor.screenshot("hover");
});

test("inside a runaway, it gives the verdict, marks what differs and names the reference", async () => {
  await openCompared("inside.sh", SHIFT);
  const hover = await editor.showHover(3, 5);
  const marked = (row: number) => textInSight(hover, `tbody tr:nth-child(${row}) strong`);
  await eventually(() => marked(1)).toContainEqual(expect.stringMatching(/^string\.unquoted\.heredoc/));
  await eventually(() => marked(2)).toContainEqual(expect.stringMatching(/^comment\.line/));
  expect(await hover.locator("tbody strong").allTextContents()).not.toContain("source.shell");
  expect(await hover.innerText()).toMatch(/runaway.*In Sublime:.*inside.*Bash, by the embedded engine/s);
  await editor.screenshot("hover-inside");
});

test("without a finding, TypeScript's hover comes first, and one line after it opens the inspector", async () => {
  // The link carries the file's URI, in which these characters are encoded.
  const file = "C# 100%25/plain.ts";
  await openCompared(file, "const answer = 42;\nconsole.log(answer);\n");
  await eventually(() => editor.hoverText(file, 2, 15)).toContain("const answer: 42");
  const hover = await editor.showHover(2, 15);
  await eventually(() => textInSight(hover, ".hover-row:not(.status-bar)")).toEqual([
    expect.stringMatching(/const.answer:.42/),
    expect.stringMatching(/^Inspect scopes Scopediff\s*$/),
  ]);
  await editor.screenshot("hover-typescript");
  await editor.click(hover.getByText("Inspect scopes"));
  await (await drawnView(editor, "inspector")).getByRole("heading", { name: "plain.ts:2:15" }).waitFor();

  await editor.configure("scopediff.hover", "always");
  await eventually(() => editor.hoverText(file, 2, 15)).toMatch(/source\.ts.*const answer/s);
});

test("a built-in grammar opens formatted and read-only at the rule, from the hover and from Problems", async () => {
  await openCompared("built-in.sh", SHIFT);
  await eventually(() => editor.problems("built-in.sh")).toHaveLength(1);
  const [{ related }] = await editor.problems("built-in.sh");
  await editor.click((await editor.showHover(3, 5)).getByText("shell-unix-bash.tmLanguage.json"));
  await eventually(async () => (await editor.active())?.uri).toBe(related[1].uri);
  const { text = "", line = 0 } = (await editor.active()) ?? {};
  const ruleAt = (start: number) =>
    text
      .split("\n")
      .slice(start - 1, start + 1)
      .join("\n");
  for (const start of [line, parseInt(related[1].start)]) expect(ruleAt(start)).toMatch(/"begin": ".*<</);
  await editor.select(line, 1);
  await editor.page.keyboard.type("x");
  await editor.page.getByText("Cannot edit in read-only editor").first().waitFor();
  await editor.screenshot("built-in-rule");
});

test("gives the active theme's colours and winning rules", async () => {
  await openCompared("theme.sh", SHIFT);
  const markdown = () => editor.hoverText("theme.sh", 3, 5);
  await editor.useTheme("dark");
  await eventually(markdown).toMatch(/#ce9178.*from string.*#6a9955.*from comment/is);
  await editor.useTheme("light");
  await eventually(markdown).toMatch(/#008000.*from comment/i);
  await editor.configure("editor.tokenColorCustomizations", { comments: "#123456" });
  await eventually(markdown).toContain("#123456");
  await (await editor.showHover(3, 5)).locator("table").waitFor();
  await editor.screenshot("hover-light");
});

test("links to the rule behind each side", async () => {
  await editor.write(TINY_REPOSITORY);
  await openCompared("links.tiny", TINY_SAMPLE);
  for (const [label, place] of [
    ["tiny.tmLanguage.json:5", { uri: await editor.uri("syntaxes/tiny.tmLanguage.json"), line: 5 }],
    ["Tiny.sublime-syntax:11", { uri: await editor.uri("Tiny.sublime-syntax"), line: 11 }],
  ] as const) {
    await editor.command("workbench.action.focusFirstEditorGroup");
    await editor.click((await editor.showHover(1, 1)).getByText(label));
    await eventually(() => editor.active()).toMatchObject(place);
  }
});

test("links to a rule inside an archive", async () => {
  const syntax = TINY_SYNTAX.replace("[tiny]", "[ps1]");
  const packages = temporaryFolder({
    "Packed (1).sublime-package": zipSync({ "Tiny.sublime-syntax": strToU8(syntax) }),
  });
  await editor.configure("scopediff.packages", [packages]);
  await editor.configure("scopediff.hover", "always");
  await openCompared("packed.ps1", TINY_SAMPLE);
  await editor.click((await editor.showHover(1, 12)).getByText("Tiny.sublime-syntax:9"));
  await eventually(() => editor.active()).toMatchObject({ text: syntax, line: 9 });
});

test("keeps markup in a scope name as text", async () => {
  const scope = "<b>x</b>|\\|[run](command:workbench.action.quit)`*_www.example.com&amp;";
  await editor.write({
    ...TINY_REPOSITORY,
    "Tiny.sublime-syntax": TINY_SYNTAX.replace("keyword.control.tiny", `'${scope}'`),
  });
  await openCompared("markup.tiny", TINY_SAMPLE);
  const cell = (await editor.showHover(1, 1)).locator("tbody tr:nth-child(2) strong");
  await eventually(() => cell.allInnerTexts()).toEqual([scope]);
  expect(await cell.locator("*").count()).toBe(0);
});

test("can be limited to findings from its own link, and turned off", async () => {
  await editor.configure("scopediff.hover", "always");
  await openCompared("limited.sh", SHIFT);
  await editor.click((await editor.showHover(1, 2)).getByText("Show less often"));
  await editor.pick("Only on findings");
  await eventually(() => editor.hoverText("limited.sh", 1, 2)).toBe("");
  expect(await editor.hoverText("limited.sh", 3, 5)).toContain("comment.line");

  await editor.configure("scopediff.hover", "off");
  expect(await editor.hoverText("limited.sh", 3, 5)).toBe("");
});
