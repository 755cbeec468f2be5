import fc from "fast-check";
import { expect, test } from "vitest";
import { alignStacks } from "../../src/extension/common/align-stacks";

test.each([
  {
    name: "the label for the language is no difference",
    vscode: "source.cpp comment.line.cpp",
    sublime: "source.c++ comment.line.c++",
    rows: ["source.cpp = source.c++", "comment.line.cpp = comment.line.c++"],
  },
  {
    name: "any other last label is one",
    vscode: "source.js string.quoted.single",
    sublime: "source.js string.quoted.double",
    rows: ["source.js = source.js", "string.quoted.single ≠ string.quoted.double"],
  },
  {
    name: "a scope that one side lacks leaves a gap",
    vscode: "source.js string.quoted.js",
    sublime: "source.js meta.string.js string.quoted.js",
    rows: ["source.js = source.js", "- ≠ meta.string.js", "string.quoted.js = string.quoted.js"],
  },
  {
    name: "innermost scopes are level",
    vscode: "source.js meta.block string.quoted",
    sublime: "source.js comment.line",
    rows: ["source.js = source.js", "meta.block ≠ -", "string.quoted ≠ comment.line"],
  },
  {
    name: "different embedded languages differ",
    vscode: "text.html source.js",
    sublime: "text.html source.css",
    rows: ["text.html = text.html", "source.js ≠ source.css"],
  },
])("$name", ({ vscode, sublime, rows }) => {
  const aligned = alignStacks(vscode.split(" "), sublime.split(" "));
  expect(aligned.map((row) => `${row.vscode ?? "-"} ${row.same ? "=" : "≠"} ${row.sublime ?? "-"}`)).toEqual(rows);
});

test("each column is its whole stack, in order", () => {
  const stack = fc.array(fc.constantFrom("source.a", "meta.x.a", "meta.x", "string.b", "source.b"), { maxLength: 8 });
  const property = fc.property(stack, stack, (vscode, sublime) => {
    const rows = alignStacks(vscode, sublime);
    expect(rows.flatMap((row) => row.vscode ?? [])).toEqual(vscode);
    expect(rows.flatMap((row) => row.sublime ?? [])).toEqual(sublime);
  });
  fc.assert(property, { seed: 1 });
});
