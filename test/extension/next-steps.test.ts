import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import ts from "typescript";
import { expect, test } from "vitest";
import { inEditorWords } from "../../src/extension/common/next-steps";
import { projectRoot } from "../support/processes";

test.each([
  [
    "No syntax is known. Add its package with --package, or name a syntax with --syntax.",
    "no-syntax",
    "No syntax is known. Scopediff's menu in the status bar can add a package or choose a syntax.",
  ],
  [
    "Not found. Searched:\n  /opt\nRun `scopediff packages install` to download them.",
    "no-packages",
    "Not found. Searched:\n  /opt\nDownload them, or name a folder of packages in the setting scopediff.packages.",
  ],
  ["Gave up. It may hang; if not, raise the limit (--timeout).", "unknown", "Gave up. It may hang."],
  ['The regex "a --flag b" is wrong in /my/--folder/a.css.', "bad-syntax", undefined],
  ["No flag, so no advice is added.", "no-syntax", undefined],
])("%j", (message, code, expected) => expect(inEditorWords(message, code)).toBe(expected ?? message));

const FOR_A_COMMAND_LINE = /--[a-z]{2}|`scopediff /;

/** The strings of a source file, with a word in place of each interpolation. */
function stringsIn(node: ts.Node): string[] {
  if (ts.isStringLiteralLike(node)) return [node.text];
  const inner = node.getChildren().flatMap(stringsIn);
  if (!ts.isTemplateExpression(node)) return inner;
  return [
    [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join("it"),
    ...inner,
  ];
}

test("no sentence of the shared code keeps its flag or its command", () => {
  const options = { cwd: projectRoot, absolute: true, ignore: ["src/{cli,mcp,library,extension}"] };
  const sentences = globSync("src/**/*.ts", options)
    .map((path) => readFileSync(path, "utf8"))
    .filter((source) => FOR_A_COMMAND_LINE.test(source))
    .flatMap((source) => stringsIn(ts.createSourceFile("a.ts", source, ts.ScriptTarget.Latest, true)))
    .filter((text) => text.includes(" ") && FOR_A_COMMAND_LINE.test(text));
  expect(sentences).not.toEqual([]);
  expect(sentences.filter((text) => FOR_A_COMMAND_LINE.test(inEditorWords(`A cause. ${text}`)))).toEqual([]);
});
