import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../support/folders";
import { editor, eventually } from "../rig/suite";
import { SHIFT, TINY_REPOSITORY, TINY_SAMPLE, TINY_SYNTAX } from "../samples";

async function openCompared(file: string, text: string): Promise<void> {
  await editor.open(file, text);
  await eventually(() => editor.statusItem().innerText()).toContain("embedded");
}

test("shows both stacks side by side, marks what differs and names the reference", async () => {
  await openCompared("shift.sh", SHIFT);
  const hover = await editor.showHover(3, 5);
  await eventually(() => hover.locator("th").allInnerTexts()).toEqual(
    ["", "VS Code", "Sublime"].map((name) => expect.stringContaining(name)),
  );
  const marked = (column: number) => hover.locator(`td:nth-child(${column}) strong`).allInnerTexts();
  expect(await marked(2)).toContainEqual(expect.stringMatching(/^string\.unquoted\.heredoc/));
  expect(await marked(3)).toContainEqual(expect.stringMatching(/^comment\.line/));
  expect(await marked(2)).not.toContain("source.shell");
  expect(await hover.innerText()).toMatch(/runaway.*Sublime is inside.*Bash, by the embedded engine/s);
  await editor.screenshot("hover");
});

test("gives the active theme's colours and winning rules", async () => {
  await openCompared("theme.sh", SHIFT);
  const markdown = () => editor.hoverText("theme.sh", 3, 5);
  await editor.useTheme("dark");
  await eventually(markdown).toMatch(/#ce9178.*from string.*#6a9955.*from comment/i);
  await editor.useTheme("light");
  await eventually(markdown).toMatch(/#008000.*from comment/i);
  await editor.configure("editor.tokenColorCustomizations", { comments: "#123456" });
  await eventually(markdown).toContain("#123456");
  await (await editor.showHover(3, 5)).locator("table").waitFor();
  await editor.screenshot("hover-light");
});

test("links to the rule behind each side", async () => {
  editor.write(TINY_REPOSITORY);
  await openCompared("links.tiny", TINY_SAMPLE);
  for (const [label, place] of [
    ["tiny.tmLanguage.json:5", { uri: await editor.uri("syntaxes/tiny.tmLanguage.json"), line: 5 }],
    ["Tiny.sublime-syntax:11", { uri: await editor.uri("Tiny.sublime-syntax"), line: 11 }],
  ] as const) {
    await editor.command("workbench.action.focusFirstEditorGroup");
    await (await editor.showHover(1, 1)).getByText(label).click();
    await eventually(() => editor.active()).toMatchObject(place);
  }
});

test("links to a rule inside an archive", async () => {
  const syntax = TINY_SYNTAX.replace("[tiny]", "[ps1]");
  const packages = temporaryFolder({
    "Packed (1).sublime-package": zipSync({ "Tiny.sublime-syntax": strToU8(syntax) }),
  });
  await editor.configure("scopediff.packages", [packages]);
  await openCompared("packed.ps1", TINY_SAMPLE);
  await (await editor.showHover(1, 12)).getByText("Tiny.sublime-syntax:9").click();
  await eventually(() => editor.active()).toMatchObject({ text: syntax, line: 9 });
});

test("keeps markup in a scope name as text", async () => {
  const scope = "<b>x</b>|\\|[run](command:workbench.action.quit)`*_www.example.com&amp;";
  editor.write({
    ...TINY_REPOSITORY,
    "Tiny.sublime-syntax": TINY_SYNTAX.replace("keyword.control.tiny", `'${scope}'`),
  });
  await openCompared("markup.tiny", TINY_SAMPLE);
  const cell = (await editor.showHover(1, 1)).locator("td:nth-child(3) strong");
  await eventually(() => cell.allInnerTexts()).toEqual([scope]);
  expect(await cell.locator("*").count()).toBe(0);
});

test("can be limited to findings from its own link, and turned off", async () => {
  await editor.configure("scopediff.hover", "always");
  await openCompared("limited.sh", SHIFT);
  await (await editor.showHover(1, 2)).getByText("Show less often").click();
  await editor.pick("Only on findings");
  await eventually(() => editor.hoverText("limited.sh", 1, 2)).toBe("");
  expect(await editor.hoverText("limited.sh", 3, 5)).toContain("comment.line");

  await editor.configure("scopediff.hover", "off");
  expect(await editor.hoverText("limited.sh", 3, 5)).toBe("");
});
