import { expect, test } from "vitest";
import type { ComparedFile, GrammarOrigin } from "../../src/core/results";
import { compareText } from "../../src/report/compare-text";
import { compareAnnotations } from "../../src/report/github";
import { definitionSentences } from "../../src/report/provenance";
import { SAMPLE, SKIPPED } from "./samples";

const readWith = (origin: GrammarOrigin, source: string): ComparedFile => ({
  ...SAMPLE,
  vscode: { ...SAMPLE.vscode, origin, source },
});

test("names each grammar once, the workspace's first and in full", () => {
  const files = [
    ...["a", "b", "a", "c", "d"].map((name) => readWith("tm-grammars", `/modules/${name}.json`)),
    readWith("workspace", "/work/toy.json"),
  ];
  expect(definitionSentences(files)[0]).toBe(
    "VS Code's side: /work/toy.json, from the workspace; " +
      "a.json, b.json, c.json and 1 more, from the tm-grammars package, standing in for an installed VS Code.",
  );
});

test.each([
  ["workspace", "Sublime's side: /somewhere/Toy, from the workspace."],
  ["shipped", "Sublime's side: Packages/Toy/Toy.sublime-syntax, from the installed Sublime Text."],
])("a %s syntax is named by what the user can open", (origin, sentence) => {
  const file = { ...SAMPLE, sublime: { ...SAMPLE.sublime, source: "/somewhere/Toy", origin } };
  expect(definitionSentences([file])[1]).toBe(sentence);
});

test.each([compareText, compareAnnotations])("%o names what answered, and says a shared note once", (render) => {
  const notes = [{ code: "passed-over", message: "One was passed over." }];
  const output = render(Array.from({ length: 48 }, (_, index) => ({ ...SAMPLE, path: `${index}.toy`, notes })));
  expect(output).toContain("/toy/toy.json, from the workspace");
  expect(output.match(/One was passed over.*/g)).toEqual(["One was passed over. This also holds for 47 other files."]);
  expect(render([SKIPPED])).not.toContain("side:");
});

test.each(["guessed-encoding", "long-lines"])("a %s note is said once, though each names its own place", (code) => {
  const files = ["a", "b", "c"].map((path) => ({ ...SAMPLE, path, notes: [{ code, message: `Mind ${path}.` }] }));
  expect(compareText(files).match(/Mind.*/g)).toEqual(["Mind a. This also holds for 2 other files."]);
});
