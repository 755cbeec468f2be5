import { expect, test } from "vitest";
import { temporaryFolder } from "../../support/folders";
import { editor, eventually } from "../rig/suite";
import { TINY_GRAMMAR, TINY_HEADER, TINY_REPOSITORY, TINY_SAMPLE } from "../samples";

const FILES = { ...TINY_REPOSITORY, "syntax_test_a.tiny": `${TINY_HEADER}if\n${TINY_SAMPLE}#        ^ comment\n` };

const shown = async () => (await editor.active())?.text;

async function openRepository(files = FILES): Promise<void> {
  await editor.write(files);
  await editor.open("sample.tiny", "if\n");
  await eventually(editor.status).toContain("Tiny");
}

test("Audit Grammar lists the workspace's bugs, with links to the rules and a copy as Markdown", async () => {
  await openRepository();
  await editor.palette("Scopediff: Audit Grammar");
  await eventually(shown).toMatch(/^tiny #1: warning\[lexical\].*\n +1 \| if ready #/);
  expect(await shown()).not.toContain(editor.folders[0]);
  // Without the report's grammar, the whole line would be one span.
  await editor.page.locator(".view-line span span", { hasText: /^warning$/ }).waitFor();
  await editor.screenshot("audit");

  await editor.click(editor.page.locator('.editor-actions [aria-label="Copy Report as Markdown"]'));
  await eventually(() => editor.run((vscode) => vscode.env.clipboard.readText())).toContain("```tiny\nif ready #");

  // A Ctrl+click is not used: holding the key over a link redraws it, and Playwright then misses its target.
  await editor.page.locator(".detected-link", { hasText: "Tiny.sublime-syntax" }).first().waitFor();
  const lines = (await shown())?.split("\n") ?? [];
  const line = lines.findIndex((text) => text.includes("Tiny.sublime-syntax:"));
  await editor.select(line + 1, (lines[line]?.indexOf("Tiny.sublime-syntax:") ?? 0) + 1);
  await editor.command("editor.action.openLink");
  await eventually(() => editor.active()).toMatchObject({
    uri: expect.stringMatching(/Tiny\.sublime-syntax$/),
    line: 9,
  });
});

test("Audit Grammar asks the parser that the settings name", async () => {
  await openRepository();
  await editor.configure("scopediff.parsers", { tiny: "echo no such statement; exit 1" });
  await editor.command("scopediff.audit");
  await eventually(shown).toMatch(/The parser rejects this code.*\n +no such statement\n/);
});

test("Judge Grammar Change compares with the version that is typed in", async () => {
  await openRepository({ ...FILES, "syntaxes/tiny.tmLanguage.json": TINY_GRAMMAR.replace("//.*", "#.*") });
  await editor.palette("Scopediff: Judge Grammar Change");
  await editor.page.locator(".quick-input-title", { hasText: "Judge Grammar Change" }).waitFor();
  const input = editor.page.locator(".quick-input-box input");
  await input.fill(temporaryFolder(FILES));
  await input.press("Enter");
  await eventually(shown).toMatch(/better: VS Code has gained comment\.line\.tiny.*0 worse, 1 better/s);
});

test("an audit of a language that Sublime lacks offers its community package", async () => {
  await editor.open("lacking.ps1", "Write-Host 1\n");
  await eventually(editor.status).toContain("No Sublime syntax");
  await editor.command("scopediff.audit");
  await editor.notifications().getByRole("button", { name: "Download SublimeText/PowerShell" }).waitFor();
});
