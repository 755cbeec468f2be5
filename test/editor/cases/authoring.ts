import { zipSync } from "fflate";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../support/folders";
import { sublimePackagesPath } from "../../support/tiers";
import { editor, eventually } from "../rig/suite";
import { TINY_HEADER, TINY_SYNTAX } from "../samples";

const PARENT = "Base.sublime-syntax";
const CHILD = "Demo.sublime-syntax";

const PARENT_TEXT = `%YAML 1.2
---
scope: source.base
variables:
  name: '[a-z_]\\w*'
contexts:
  main:
    - include: strings
  strings:
    - match: '"'
      scope: string.quoted.double.base
`;

const CHILD_TEXT = `%YAML 1.2
---
scope: source.demo
extends: Base.sublime-syntax
variables:
  number: |-
    (?x: \\d+ (?: \\. \\d+ )? )  # no exponent
contexts:
  main:
    - meta_prepend: true
    - match: \\b(let)\\s+({{name}})
      captures:
        1: keyword.declaration.demo
        2: variable.other.demo
      push: valeu
  value:
    - match: '{{number}}|(?<==)\\?'
      scope: constant.numeric.demo
      pop: true
    - include: strings
`;

const codes = async (file: string) => (await editor.problems(file)).map(({ code }) => code);

test("a syntax's problems follow unsaved edits, and go with its tab", async () => {
  await editor.write({ [PARENT]: PARENT_TEXT });
  await editor.open(CHILD, CHILD_TEXT);
  await eventually(() => editor.problems(CHILD)).toMatchObject([
    { severity: "Error", code: "unknown-context", start: "15:13", end: "15:18" },
    { severity: "Hint", code: "unused-context" },
    { severity: "Hint", code: "slow-regex" },
  ]);
  await (await editor.problemRows()).getByText('Did you mean "value"?').waitFor();
  await editor.command("outline.focus");
  await editor.page.locator(".outline-element", { hasText: "number" }).waitFor();
  await editor.screenshot("authoring-problems");

  await editor.replace(CHILD, "valeu", "value");
  await eventually(() => codes(CHILD)).toEqual(["slow-regex"]);
  await editor.command("workbench.action.focusActiveEditorGroup");
  await editor.command("workbench.action.revertAndCloseActiveEditor");
  await eventually(() => codes(CHILD)).toEqual([]);
});

test("a parent's error shows in the parent, and mending it there clears the child", async () => {
  await editor.write({ [PARENT]: PARENT_TEXT.replace(`'"'`, "'('") });
  await editor.open(CHILD, "%YAML 1.2\n---\nscope: source.demo\nextends: Base.sublime-syntax\n");
  await eventually(() => editor.problems(PARENT)).toMatchObject([{ code: "bad-regex", start: "10:15" }]);
  await eventually(() => codes(CHILD)).toEqual(["note"]);

  await editor.open(PARENT);
  await editor.replace(PARENT, "'('", "x");
  await eventually(() => codes(PARENT)).toEqual(["unused-variable"]);
  await editor.open(CHILD);
  await eventually(() => codes(CHILD)).toEqual([]);
});

test("go to definition crosses files, and opens a syntax in an archive", async () => {
  const definitionAt = async (line: number, column: number) => {
    await editor.open(CHILD);
    await editor.select(line, column);
    await editor.command("editor.action.revealDefinition");
  };
  await editor.write({ [PARENT]: PARENT_TEXT });
  await editor.open(CHILD, CHILD_TEXT);
  await definitionAt(11, 27);
  await eventually(() => editor.active()).toMatchObject({ uri: await editor.uri(PARENT), line: 5, column: 3 });

  await editor.write({ ".packages/Zipped.sublime-package": zipSync({ [PARENT]: Buffer.from(PARENT_TEXT) }) });
  await editor.configure("scopediff.packages", [sublimePackagesPath, editor.path(".packages")]);
  await editor.replace(CHILD, "extends: ", "extends: Packages/Zipped/");
  await definitionAt(20, 18);
  const uri = `scopediff-package:/Packages/Zipped/${PARENT}`;
  await eventually(() => editor.active()).toMatchObject({ uri, line: 9, column: 3 });

  await editor.select(8, 18);
  await editor.command("editor.action.revealDefinition");
  await eventually(() => editor.active()).toMatchObject({ uri, line: 9 });
});

test("a test file is linted and its assertions are highlighted, until the setting is off", async () => {
  const file = "syntax_test_demo.js";
  const header = '// SYNTAX TEST "Packages/JavaScript/JavaScript.sublime-syntax"';
  await editor.open(file, `${header}\nlet total = 12;\n// <- keyword - string\n//  ^^^^^ ^ variable\n`);
  await eventually(() => codes(file)).toContain("split-markers");
  // Without the injection, the whole comment would be one span.
  await editor.page.locator(".view-line span span", { hasText: /^<-$/ }).waitFor();
  await editor.replace(file, "// SYNTAX", "//  SYNTAX");
  await editor.page.locator(".view-line span span", { hasText: /^SYNTAX\sTEST$/ }).waitFor();
  await editor.screenshot("authoring-assertions");
  await editor.configure("scopediff.lint", false);
  await eventually(() => codes(file)).toEqual([]);
});

test("a test that cannot be checked says so in Problems, and no notification does", async () => {
  const file = join(temporaryFolder({ "Tiny.sublime-syntax": TINY_SYNTAX }), "syntax_test_a.tiny");
  await editor.configure("scopediff.packages", [editor.path("absent")]);
  await editor.open(file, `${TINY_HEADER}if\n# <- keyword\n`);
  await eventually(() => editor.problems(file)).toMatchObject([
    { message: expect.stringMatching(/^Not checked.*absent/) },
  ]);
  expect(await editor.notifications().count()).toBe(0);
});

test("a workspace's TextMate grammar is linted, with a quick fix", async () => {
  const file = "syntaxes/demo.tmLanguage.json";
  const text =
    '{ "scopeName": "source.demo",\n"patterns": [{ "include": "#wrods" }],\n"repository": { "words": { "match": "a" } } }';
  await editor.open(file, text);
  await eventually(() => codes(file)).toContain("unknown-include");
  await editor.quickFix(2, 30, "Change to");
  await eventually(async () => (await editor.active())?.text).toBe(text.replace("wrods", "words"));
  await eventually(() => codes(file)).toEqual([]);
});
