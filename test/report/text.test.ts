import fc from "fast-check";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import { compareText } from "../../src/report/compare-text";
import { scopesText } from "../../src/report/scopes-text";
import { excerpt } from "../../src/report/text-style";
import { FAILED, finding, RUNAWAY, SAMPLE, sampleFile, SKIPPED, VSCODE } from "./samples";

describe("compare", () => {
  test("gives position, kind, excerpt, readings, rules, repeats and a summary", () => {
    const notes = [{ code: "x", message: "Something is missing.", at: { line: 1, column: 0 } }];
    expect(compareText([{ ...SAMPLE, notes }, SKIPPED, FAILED])).toBe(`a.toy:2:1: note: Something is missing.

a.toy:1:3: warning[runaway]: VS Code is still inside a string.
   1 | 1 << b
     |   ^^
       VS Code: source.toy string
                rule #heredoc at toy.json:10:5
       Sublime: source.toy
                inside sum at Packages/Toy/Toy.sublime-syntax:5:3
                contexts main > sum

a.toy:3:2: info[category]: VS Code sees a name; Sublime sees a keyword.
   3 |     if if
     |     ^^
       VS Code: source.toy variable
       Sublime: source.toy keyword
       2 times in this file, also at 3:5

b.toy: error: It took too long.

1 warning, 2 infos in 1 file (3 lines), against the embedded engine (modelled on build 4200). They come down to 2 disagreements. 1 file was skipped. 1 file could not be compared.
  logo.png: No syntax.
VS Code's side: /toy/toy.json, from the workspace.
Sublime's side: Packages/Toy/Toy.sublime-syntax.
`);
  });

  test("has one entry for a disagreement, with its clearest example, and the most severe first", () => {
    const first = sampleFile("a.toy", ["let a = something", "let b = something"], [finding(0, 0, 3), finding(1, 0, 3)]);
    const second = sampleFile("b.toy", ["x <<y", "let z"], [RUNAWAY, finding(1, 4, 5)]);
    const lines = compareText([first, second]).split("\n");
    expect(lines.flatMap((line) => /^\S+: \w+\[\w+]|\d times.*/.exec(line) ?? [])).toEqual([
      "b.toy:1:3: warning[runaway]",
      "b.toy:2:5: info[category]",
      "3 times in 2 files, also at a.toy:1:1, 2:1",
    ]);
  });

  test("says a habit once for the run, and does not pass over it in the summary", () => {
    const habits = [{ example: finding(0, 0, 3, { kind: "naming", severity: "hint" }), count: 4 }];
    const files = ["a.toy", "b.toy"].map((path) => ({ ...sampleFile(path, [], []), excerpts: ["let a"], habits }));
    const [hints, summary] = compareText(files).split("\n\n");
    expect(hints).toBe(
      "a.toy:1:1: hint[habit]: `let`: VS Code sees a name; Sublime sees a keyword. 8 times in 2 files.",
    );
    expect(summary).toMatch(/^No findings in 2 files.* The grammars differ by habit in 1 way\./);
  });

  test("never says that there are no findings when nothing was compared", () => {
    expect(compareText([SKIPPED])).toMatch(/^Nothing was compared\./);
    expect(compareText([{ ...SAMPLE, findings: [], baselined: 3 }])).toMatch(/^No new findings.*covers 3 findings/);
  });

  test("says once what stops many files", () => {
    const files = [..."abcdefghi"].map((path) => ({ ...FAILED, path }));
    expect(compareText(files).split("\n\n")[0]).toBe(
      "a: error: It took too long.\n       9 files, also b, c, d, e, f, g and 2 more",
    );
  });

  test("colour changes nothing else", () => {
    const coloured = compareText([SAMPLE], { color: true });
    expect(coloured).toContain("\x1b[");
    expect(stripVTControlCharacters(coloured)).toBe(compareText([SAMPLE]));
  });

  test("no text of the user's can drive the terminal", () => {
    const text = "\x1b[2J\x07\r\x9b\u202E";
    const file = sampleFile(text, [text], [finding(0, 0, 1, { message: text, vscode: [text] })]);
    const output = compareText([file, { ...SKIPPED, path: text, reason: text }, { ...FAILED, reason: text }]);
    expect(output).not.toMatch(/[^\P{Cc}\n]|\u202E/u);
  });
});

describe("excerpts", () => {
  test.each([
    ["a\tb", 2, 3, "a   b", 4, 1],
    ["漢字 x", 1, 4, "漢字 x", 2, 4],
    ["😀x", 2, 3, "😀x", 2, 1],
    ["👨‍👩‍👧x", 8, 9, "👨‍👩‍👧x", 2, 1],
    ["e\u0301x", 2, 3, "e\u0301x", 1, 1],
    ["\0x", 1, 2, "␀x", 1, 1],
    ["ab", 2, 2, "ab", 2, 1],
  ])("%j from %d to %d", (line, start, end, text, indent, width) => {
    expect(excerpt(line, { start, end })).toEqual({ text, indent, width });
  });

  test("a long line is cut round the marked text", () => {
    const property = fc.property(fc.nat(2000), fc.nat(2000), (before, after) => {
      const line = `${"a".repeat(before)}XY${"b".repeat(after)}`;
      const { text, indent, width } = excerpt(line, { start: before, end: before + 2 });
      expect(text.slice(indent, indent + width)).toMatch(/^XY?$/);
      expect(text.length).toBeLessThan(120);
      expect(text.includes("…")).toBe(text !== line);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("scopes", () => {
  const token = { line: 0, start: 2, end: 4, text: "<<", scopes: ["source.toy", "string"] };

  test("lists many tokens a line each", () => {
    const text = scopesText({
      path: "a.toy",
      vscode: { ...VSCODE, notes: [], tokens: [token, { ...token, line: 1 }] },
    });
    expect(text.split("\n")[2]).toMatch(/^ {2}2:3-5 "<<" +source\.toy string$/);
  });

  test("explains one token", () => {
    const vscode = { ...VSCODE, notes: [], tokens: [token], explanation: RUNAWAY.explanations!.vscode };
    expect(scopesText({ path: "a.toy", vscode })).toBe(`VS Code: toy, with the grammar source.toy
  1:3-5 "<<"
    source.toy
    string
  rule    #heredoc at toy.json:10:5
  pattern <<
  read with /toy/toy.json, from the workspace
`);
  });
});
