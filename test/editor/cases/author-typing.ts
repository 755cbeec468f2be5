import { expect, test } from "vitest";
import { editor, eventually } from "../rig/suite";
import { TINY_HEADER, TINY_SYNTAX } from "../samples";

const PARENT = "Base.sublime-syntax";
const CHILD = "Demo.sublime-syntax";

const PARENT_TEXT = `%YAML 1.2
---
scope: source.base
variables:
  letter: '[a-z]'
  name: '{{letter}}+'
contexts:
  main:
    - include: strings
  strings:
    - match: '"{{name}}"'
      scope: string.quoted.double.base
`;

const CHILD_TEXT = `%YAML 1.2
---
scope: source.demo
extends: Base.sublime-syntax
variables:
  letter: '[A-Z]'
contexts:
  main:
    - match: '{{name}}'
      push: strings
`;

const press = (key: string) => editor.page.keyboard.press(key);
const type = (text: string) => editor.page.keyboard.type(text);
const text = async () => (await editor.active())?.text;
const suggestion = () => editor.page.locator(".suggest-widget.visible .monaco-list-row.focused");

/** Types, waits until the list has `label` selected, and takes it. */
async function complete(typed: string, label: string): Promise<void> {
  await type(typed);
  await eventually(() => suggestion().locator(".label-name").allInnerTexts()).toEqual([label]);
  await editor.screenshot(`completion-${label.replace(/\W+/g, "-")}`);
  await press("Tab");
}

async function pressAt(line: number, column: number, key: string): Promise<void> {
  await editor.select(line, column);
  await press(key);
}

async function openChild(content = CHILD_TEXT): Promise<void> {
  await editor.write({ [PARENT]: PARENT_TEXT });
  await editor.open(CHILD, content);
  await editor.command("workbench.action.focusActiveEditorGroup");
}

test("a rule is typed with completions for its keys, an inherited variable and context, and a scope", async () => {
  await openChild();
  await press("Control+End");
  await complete("    - mat", "match");
  await complete("x{{na", "name");
  await press("End");
  await press("Enter");
  await complete("sco", "scope");
  await complete("keyword.control.imp", "keyword.control.import.demo");
  await press("Enter");
  await complete("pu", "push");
  await complete("str", "strings");
  await press("Enter");
  // A word that is typed in full needs one Enter, not two.
  await type("pop: true");
  await eventually(() => suggestion().allInnerTexts()).toEqual(["true"]);
  await press("Enter");
  await eventually(text).toBe(
    `${CHILD_TEXT}    - match: x{{name}}\n      scope: keyword.control.import.demo\n      push: strings\n      pop: true\n      `,
  );
});

test("the hover has a context's rules, and a variable as this syntax expands it", async () => {
  await openChild();
  const variable = await editor.showHover(9, 18);
  await eventually(() => variable.innerText()).toContain("[A-Z]+");
  await press("Escape");
  const context = await editor.showHover(10, 15);
  await eventually(() => context.innerText()).toMatch(/match:.*scope:.string\.quoted/s);
  await editor.screenshot("syntax-hover");
  await editor.click(context.getByText("Base.sublime-syntax:10"));
  await eventually(() => editor.active()).toMatchObject({ uri: await editor.uri(PARENT), line: 10 });
});

test("references and rename reach the parent, and a name that is taken is refused", async () => {
  await openChild();
  await pressAt(10, 15, "Shift+F12");
  await editor.page.locator(".peekview-title", { hasText: "References (3)" }).waitFor();
  await press("Escape");

  const rename = async (name: string) => {
    await pressAt(10, 15, "F2");
    await editor.page.locator(".rename-box input:focus").waitFor();
    await type(name);
    await press("Enter");
  };
  await rename("main");
  await editor.notifications().getByText('"main" has a meaning of its own').waitFor();
  await rename("quoted");
  await eventually(text).toBe(CHILD_TEXT.replace("strings", "quoted"));
  await editor.open(PARENT);
  await eventually(text).toBe(PARENT_TEXT.replaceAll("strings", "quoted"));
});

test('"Did you mean" is a quick fix', async () => {
  await openChild(CHILD_TEXT.replace("{{name}}", "{{nmae}}"));
  await eventually(() => editor.problems(CHILD)).toContainEqual(expect.objectContaining({ severity: "Error" }));
  await editor.quickFix(9, 18, 'Change to "name"');
  await eventually(text).toBe(CHILD_TEXT);
});

test("sticky scroll pins the section and the context that are in sight, and broken YAML keeps its outline", async () => {
  const rules = (count: number) => "    - match: x\n".repeat(count);
  await openChild(`%YAML 1.2\n---\nscope: source.demo\ncontexts:\n  prototype:\n${rules(2)}  main:\n${rules(200)}`);
  await editor.command("revealLine", { lineNumber: 100, at: "top" });
  const pinned = async () => (await editor.page.locator(".sticky-line-content").allInnerTexts()).map((s) => s.trim());
  await eventually(pinned).toEqual(["contexts:", "main:"]);

  await editor.replace(CHILD, "match: x", "match: 'x");
  const symbols = await editor.run(async (vscode) => {
    const uri = vscode.window.activeTextEditor?.document.uri;
    const found = await vscode.commands.executeCommand<{ name: string }[]>("vscode.executeDocumentSymbolProvider", uri);
    return found.map(({ name }) => name);
  });
  expect(symbols).toEqual(["contexts"]);
});

test("an assertion completes to the real scopes, and one that fails is a problem that links to the rule", async () => {
  const file = "syntax_test_typed.tiny";
  await editor.write({ "Tiny.sublime-syntax": TINY_SYNTAX });
  await editor.open(file, `${TINY_HEADER}  if ready # a remark\n`);
  await editor.command("workbench.action.focusActiveEditorGroup");
  await press("Control+End");
  await complete("# ^", "^^ keyword.control.tiny");
  await press("Enter");
  await complete("#          ^^^ ", "comment.line.tiny");
  await type(" - comment");
  await press("Escape");
  await eventually(() => editor.problems(file)).toMatchObject([
    {
      severity: "Error",
      code: "failed-assertion",
      start: "4:12",
      message: "Expected comment.line.tiny - comment, but Sublime has comment.line.tiny",
      related: [{ uri: await editor.uri("Tiny.sublime-syntax"), start: "9:15" }, {}],
    },
  ]);
  expect(await editor.hoverText(file, 4, 13)).toMatch(/^\*\*Fails.*the rule at \[Tiny.sublime-syntax\\:9\]/);
  const rows = await editor.problemRows();
  await editor.screenshot("failed-assertion");
  await editor.click(rows.getByText("Tiny.sublime-syntax"));
  await eventually(() => editor.active()).toMatchObject({ uri: await editor.uri("Tiny.sublime-syntax"), line: 9 });

  // Mending the syntax mends the test, with nothing saved and nothing run.
  await editor.replace(file, " - comment", " string");
  await eventually(() => editor.problems(file)).toMatchObject([{ message: expect.stringContaining("tiny string,") }]);
  await editor.replace("Tiny.sublime-syntax", "comment.line.tiny", "comment.line.tiny string");
  await editor.open(file);
  await eventually(() => editor.problems(file)).toEqual([]);
});

test("the title button, the key and the status menu each run the tests", async () => {
  const file = "syntax_test_keys.tiny";
  const outcome = () => editor.page.locator(".statusbar-item", { hasText: "Syntax tests:" }).allInnerTexts();
  await editor.write({ "Tiny.sublime-syntax": TINY_SYNTAX });
  await editor.open(file, `${TINY_HEADER}  if\n# ^^ keyword\n`);
  await editor.click(editor.page.locator(".editor-actions").getByRole("button", { name: /^Run Syntax Tests/ }));
  await eventually(outcome).toEqual([expect.stringContaining("1 passed")]);

  await editor.open("Tiny.sublime-syntax", TINY_SYNTAX);
  await editor.replace("Tiny.sublime-syntax", "keyword.control", "string");
  await editor.command("workbench.action.focusActiveEditorGroup");
  await press("F7");
  await eventually(outcome).toEqual([expect.stringContaining("1 failed")]);

  await editor.replace("Tiny.sublime-syntax", "string", "keyword");
  await editor.open(file);
  await editor.openStatusMenu();
  await editor.pick("Run the syntax tests");
  await eventually(outcome).toEqual([expect.stringContaining("1 passed")]);
});
