import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeTier, fixturePath } from "../../support/tiers";
import { editor, eventually } from "../rig/suite";
import { SHIFT, TINY_REPOSITORY } from "../samples";

const kinds = async (file: string) => (await editor.problems(file)).map(({ code }) => code);

describeTier("sublime-packages", "a reported grammar bug", () => {
  test("is in the Problems panel, has a hover, and goes when the text is mended", async () => {
    await editor.open(
      "bug.sh",
      readFileSync(fixturePath("grammar-bugs/shellscript-shift-as-heredoc/input.sh"), "utf8"),
    );
    const rows = await editor.problemRows();
    await eventually(() => rows.allInnerTexts()).toContainEqual(expect.stringMatching(/Scopediff.*runaway.*Ln 2,/s));

    const hover = await editor.showHover(3, 5);
    await eventually(() => hover.innerText()).toMatch(/string\.unquoted\.heredoc.*embedded engine/s);
    expect(await hover.innerText()).toContain("comment.line");

    await editor.replace("bug.sh", "$(( 1 << bits ))", "16");
    await eventually(() => editor.problems("bug.sh")).toEqual([]);
    await eventually(() => rows.count()).toBe(0);
    await eventually(editor.status).toContain("0 findings");
  });
});

test("a runaway is underlined where it starts, and links to its end and to both rules", async () => {
  await editor.open("shift.sh", SHIFT);
  await eventually(() => kinds("shift.sh")).toEqual(["runaway"]);
  const [runaway] = await editor.problems("shift.sh");
  expect(runaway).toMatchObject({
    severity: "Warning",
    start: expect.stringMatching(/^2:/),
    end: expect.stringMatching(/^2:/),
    related: [
      { uri: await editor.uri("shift.sh"), start: expect.stringMatching(/^(4:10|5:1)$/) },
      { uri: expect.stringMatching(/shell-unix-bash\.tmLanguage\.json$/) },
      { uri: expect.stringMatching(/\.sublime-syntax$/) },
    ],
  });
  await editor.page.locator(".squiggly-warning").first().waitFor({ state: "attached" });
  await eventually(editor.status).toMatch(/Bash · embedded · 1 finding$/);
});

test("with the setting, findings follow unsaved edits, with CRLF and many cursors, and go with the tab", async () => {
  await editor.configure("scopediff.findingsWhileTyping", true);
  await editor.open("edits.sh", "a=1\r\nb=2\r\nc=3\r\n");
  await eventually(editor.status).toContain("0 findings");
  await editor.run(async (vscode) => {
    await vscode.window.activeTextEditor?.edit((edit) => {
      edit.insert(new vscode.Position(0, 0), "# 🙂\n# two\n");
      edit.replace(new vscode.Range(1, 2, 1, 3), "$(( $a << a ))");
      edit.insert(new vscode.Position(3, 0), "# end\n");
    });
  });
  await eventually(() => editor.problems("edits.sh")).toMatchObject([{ start: expect.stringMatching(/^4:/) }]);
  await editor.command("workbench.action.revertAndCloseActiveEditor");
  await eventually(() => editor.problems("edits.sh")).toEqual([]);
});

test("findings that typing creates wait for the save, and those that it fixes go at once", async () => {
  const { keyboard } = editor.page;
  await editor.configure("editor.autoClosingBrackets", "never");
  await editor.open("typed.sh", "a=1\n\n# a comment\necho done\n");
  await eventually(editor.status).toMatch(/0 findings$/);
  await editor.select(2, 1);
  await keyboard.type("b=$(( $a << a ))");
  await eventually(editor.status).toMatch(/0 findings, 1 more on save$/);
  expect(await editor.problems("typed.sh")).toEqual([]);

  await keyboard.press("ControlOrMeta+s");
  await eventually(() => kinds("typed.sh")).toEqual(["runaway"]);
  // A saved finding stays while its line moves.
  await editor.select(1, 1);
  await keyboard.press("Enter");
  await eventually(() => editor.problems("typed.sh")).toMatchObject([{ start: expect.stringMatching(/^3:/) }]);
  await editor.select(3, 3, 3, 17);
  await keyboard.type("4");
  await eventually(editor.status).toMatch(/0 findings$/);
  expect(await editor.problems("typed.sh")).toEqual([]);
});

test("half-typed code raises no warning, also when Auto Save writes it, until the file is left", async () => {
  await editor.configure("editor.autoClosingBrackets", "never");
  await editor.configure("files.autoSave", "afterDelay");
  await editor.configure("files.autoSaveDelay", 100);
  await editor.open(
    "half.py",
    'class Store:\n    \n\n    def save(self):\n        """Writes it."""\n        return 1  # done\n',
  );
  await eventually(editor.status).toMatch(/0 findings$/);
  await editor.select(2, 5);
  await editor.page.keyboard.type("def load(self, a");
  await eventually(() => readFileSync(editor.path("half.py"), "utf8")).toContain("def load(self, a\n");
  await eventually(editor.status).toMatch(/0 findings, \d+ more on save$/);
  expect(await editor.problems("half.py")).toEqual([]);

  await editor.open("elsewhere.txt", "Another file.\n");
  await eventually(() => editor.problems("half.py")).not.toEqual([]);
});

test("changing the language mode changes both sides", async () => {
  await editor.open("mode.js", "x = 1 # a comment\n");
  await eventually(editor.status).toContain("JavaScript · embedded");
  await editor.palette("Change Language Mode");
  await editor.page.getByPlaceholder("Select Language Mode").fill("Python");
  await editor.pick("(python)");
  await eventually(editor.status).toMatch(/Python · embedded · 0 findings$/);
});

test("in a grammar's workspace, findings appear as they are typed", async () => {
  await editor.write(TINY_REPOSITORY);
  await editor.open("live.tiny", "if ready\n");
  await eventually(editor.status).toContain("Tiny · embedded · 0 findings");
  await editor.select(1, 9);
  await editor.page.keyboard.type(" # why");
  await eventually(() => kinds("live.tiny")).toEqual(["lexical"]);
});

test("a syntax test's findings stay out of Problems, and in the hover", async () => {
  await editor.open("syntax_test_flood.sh", `# SYNTAX TEST "Packages/ShellScript/Bash.sublime-syntax"\n${SHIFT}`);
  await eventually(editor.status).toContain("Bash · embedded · syntax test");
  expect(await kinds("syntax_test_flood.sh")).not.toContain("runaway");
  expect(await editor.hoverText("syntax_test_flood.sh", 4, 5)).toContain("runaway");
  expect(await editor.hoverText("syntax_test_flood.sh", 2, 2)).toContain("source.shell.bash");
});

test("an untitled document is compared as it is typed, and again when its language changes", async () => {
  await editor.run(async ({ window, workspace }) => {
    await window.showTextDocument(await workspace.openTextDocument({ language: "shellscript", content: "\n# a\n" }));
  });
  await eventually(editor.status).toContain("0 findings");
  await editor.select(1, 1);
  await editor.page.keyboard.type("b=$(( $a << a ))");
  const uri = (await editor.active())?.uri ?? "";
  await eventually(() => kinds(uri)).toEqual(["runaway"]);

  await editor.run(async ({ languages, window: { activeTextEditor } }) => {
    if (activeTextEditor) await languages.setTextDocumentLanguage(activeTextEditor.document, "plaintext");
  });
  await eventually(editor.status).toContain("No VS Code grammar");
  expect(await editor.problems(uri)).toEqual([]);
});

test("a file in a second root, with spaces and accents in its path, is compared", async () => {
  const file = join(editor.folders[1], "déjà vu", "SHIFT.SH");
  await editor.open(file, SHIFT);
  await eventually(() => kinds(file)).toEqual(["runaway"]);
});

test("a document that nobody looks at is not compared, and one that is in sight without a tab is", async () => {
  await editor.write({ "unseen.sh": SHIFT });
  await editor.run(
    async (vscode, path) => void (await vscode.workspace.openTextDocument(path)),
    editor.path("unseen.sh"),
  );
  await editor.open("seen.sh", SHIFT);
  await eventually(() => kinds("seen.sh")).toEqual(["runaway"]);
  expect(await editor.problems("unseen.sh")).toEqual([]);

  await editor.run(
    async ({ commands, Uri }, paths) => void (await commands.executeCommand("vscode.diff", ...paths.map(Uri.file))),
    [editor.path("unseen.sh"), editor.path("seen.sh")],
  );
  await eventually(() => kinds("unseen.sh")).toEqual(["runaway"]);
  await editor.command("workbench.action.closeOtherEditors");
  expect(await kinds("unseen.sh")).toEqual(["runaway"]);
});

test("repeats are folded, and a cap on findings says so", async () => {
  await editor.write(TINY_REPOSITORY);
  await editor.open("many.tiny", "if a # one\nif b\n".repeat(700));
  await eventually(editor.status).toContain("700 findings");
  const problems = await editor.problems("many.tiny");
  expect(problems.filter(({ severity }) => severity === "Warning")).toHaveLength(5);
  expect(problems.filter(({ severity }) => severity === "Hint")).toHaveLength(495);
  expect(problems.filter(({ related }) => related.length > 0)).toHaveLength(5);
  expect(problems.find(({ code }) => code === "too-many-findings")?.message).toMatch(/500 of this file's 700/);
  // A folded repeat has no underline whose hover would give the verdict.
  expect(await editor.hoverText("many.tiny", 21, 10)).toContain("**lexical:**");
  expect(await editor.hoverText("many.tiny", 1, 10)).not.toContain("**lexical:**");
});

test("the status item says why a file was not compared, and no notification does", async () => {
  await editor.open("script.ps1", "Write-Host 'hello'\n");
  await eventually(editor.status).toContain("No Sublime syntax");
  expect(await editor.hoverText("script.ps1", 1, 2)).toBe("");
  await editor.openStatusMenu();
  const reason = await editor.page.getByPlaceholder("not compared").getAttribute("placeholder");
  expect(reason).toMatch(/No Sublime syntax is known for this file.*SublimeText\/PowerShell/);
  expect(reason).not.toMatch(/--|`scopediff/);
  expect(await editor.notifications().count()).toBe(0);
});

test("the Sublime syntax can be chosen for a file, and set for a language", async () => {
  await editor.open("choice.sh", "echo hello\n");
  await editor.openStatusMenu();
  await editor.pick("Choose the Sublime syntax");
  await editor.page.getByPlaceholder("The Sublime syntax to compare").fill("Zsh");
  await editor.pick("Zsh");
  await eventually(editor.status).toContain("Zsh · embedded");

  await editor.configure("scopediff.syntaxes", { shellscript: "source.perl" });
  await editor.open("other.sh", "echo hello\n");
  await eventually(editor.status).toContain("Perl · embedded");
});
