import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { splitLines, type Lines } from "../../src/core/lines";
import { loadOniguruma } from "../../src/files/installation";
import { checkScopes } from "../../src/syntax-test/check-scopes";
import { selectorFor } from "../../src/syntax-test/claims";
import { commentTokensFor } from "../../src/syntax-test/comment-tokens";
import { applyInsertions } from "../../src/syntax-test/draft";
import {
  generateAssertions,
  generateDivergenceAssertion,
  generateDivergenceTest,
  generateHeaderAndAssertions,
  generateTestFile,
} from "../../src/syntax-test/generate";
import { parseTestFile } from "../../src/syntax-test/test-file";
import { DEMO, demoPackages, preferences } from "./demo-package";

const HASH = { token: "#", endToken: "" };
const BLOCK = { token: "/*", endToken: "*/" };

let demo: ReturnType<typeof demoPackages>;
beforeAll(async () => {
  await loadOniguruma();
  demo = demoPackages();
});

const tokenize = (lines: Lines) => demo.syntax.tokenize(lines);
const sample = (lines: Lines, comment = HASH) => ({ lines, comment, syntax: DEMO, tokenize });
const range = (line: number, from: number, to: number) => ({
  start: { line, column: from },
  end: { line, column: to },
});

function outcomeOf(text: string) {
  const lines = splitLines(text);
  return checkScopes(parseTestFile(lines), tokenize(lines).tokens);
}

describe("assertions for a selection", () => {
  test.each([
    [
      "nest as the scopes do",
      ['  "a" 1', 0, 7, HASH],
      [
        "# ^^^ string.quoted.demo",
        "# ^ punctuation.definition.string.begin.demo",
        "#   ^ punctuation.definition.string.end.demo",
        "#     ^ constant.numeric.demo",
      ],
    ],
    ["join scopes of one extent", ["  f()", 0, 5, HASH], ["# ^ meta.function-call.demo variable.function.demo"]],
    ["are cut to the selection", ["  1234", 3, 5, HASH], ["#  ^^ constant.numeric.demo"]],
    [
      "use <- under the token, and the end token",
      [" 123", 0, 4, BLOCK],
      [" /* <- constant.numeric.demo */", "/*^^ constant.numeric.demo */"],
    ],
    ["count code points", ["😀😀 1", 5, 6, HASH], ["#  ^ constant.numeric.demo"]],
    ["repeat tabs", ["\t\ta\t1", 0, 5, HASH], ["\t\t#\t^ constant.numeric.demo"]],
    ["cover the line when nothing is selected", ["  a 1", 0, 0, HASH], ["#   ^ constant.numeric.demo"]],
    ["fall back on the base scope", ["  abc", 2, 5, HASH], ["# ^^^ source.demo"]],
  ] as const)("%s", (_, [text, from, to, comment], expected) => {
    const { insertions } = generateAssertions(sample(["", text], comment), [range(1, from, to)]);
    expect(insertions).toEqual([{ afterLine: 1, lines: expected }]);
  });

  test("go after those that the line has, also from a cursor on one of them", () => {
    const lines = ["", "  1", "# ^ constant", "a"];
    const { insertions } = generateAssertions(sample(lines), [range(2, 1, 1)]);
    expect(applyInsertions(lines, insertions)).toEqual(["", "  1", "# ^ constant", "# ^ constant.numeric.demo", "a"]);
  });

  test("take selections in any order, and write nothing twice", () => {
    const lines = ["", "  1 2", "# ^ constant.numeric.demo", "  3"];
    const { insertions } = generateAssertions(sample(lines), [range(3, 0, 0), range(1, 0, 0), range(1, 4, 5)]);
    expect(insertions).toEqual([
      { afterLine: 2, lines: ["#   ^ constant.numeric.demo"] },
      { afterLine: 3, lines: ["# ^ constant.numeric.demo"] },
    ]);
    const again = generateAssertions(sample(applyInsertions(lines, insertions)), [range(1, 0, 0)]);
    expect(again).toEqual({ insertions: [], skippedLines: [] });
  });

  test("come with a header in text that has none", () => {
    const lines = ["  1", "2 \\", "3"];
    const { insertions, skippedLines } = generateHeaderAndAssertions(sample(lines), [range(0, 2, 3), range(1, 0, 1)]);
    expect(applyInsertions(lines, insertions)).toEqual([
      `# SYNTAX TEST "${DEMO}"`,
      "  1",
      "# ^ constant.numeric.demo",
      "2 \\",
      "3",
    ]);
    expect(skippedLines).toEqual([1]);
  });

  test("leave out the labels that a selector cannot hold", () => {
    expect(selectorFor(["a.b(c).d", "(x)", "e.f*/g", "h.c++"], BLOCK)).toBe("a e h.c++");
  });
});

describe("a whole test file", () => {
  test.each([
    ["an assertion would close the comment", ["/* a", "b */ 1"], BLOCK],
    ["an assertion would become the continued line", ["1 \\", "2"], HASH],
  ])("skips a line where %s", (_, lines, comment) => {
    const { text, skippedLines, assertions } = generateTestFile(sample(lines, comment));
    expect(skippedLines).toEqual([0]);
    expect(text).toContain(lines.join("\n"));
    expect(outcomeOf(text)).toEqual({ assertions, failures: [] });
  });

  test("takes a longer token if a comment of the sample looks like an assertion", () => {
    const { text } = generateTestFile(sample(["1", "# ^ see above"]));
    expect(text).toMatch(/^## SYNTAX TEST/);
    expect(outcomeOf(text).failures).toEqual([]);
  });

  test("is refused for a test, and for text without scopes", () => {
    expect(() => generateTestFile(sample([`# SYNTAX TEST "${DEMO}"`, "1"]))).toThrow(/already/);
    expect(() => generateTestFile(sample(["abc", ""]))).toThrow(/No assertion/);
  });

  test("passes, whatever the sample", () => {
    const piece = fc.constantFrom(
      '"',
      "/*",
      "*/",
      "#",
      "^",
      "<-",
      "\\",
      "\n",
      "\n",
      "\t",
      " ",
      "😀",
      "1",
      "def a",
      "f(",
    );
    const token = fc.constantFrom(HASH, BLOCK, { token: '"', endToken: "" }, { token: "<!--", endToken: "-->" });
    let written = 0;
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 40, size: "max" }), token, (pieces, comment) => {
        let generated;
        try {
          generated = generateTestFile(sample(splitLines(pieces.join("")), comment));
        } catch (error) {
          return void expect(error).toMatchObject({ code: "nothing-to-assert" });
        }
        written++;
        expect(outcomeOf(generated.text)).toEqual({ assertions: generated.assertions, failures: [] });
      }),
      { seed: 4200, numRuns: 500 },
    );
    expect(written).toBeGreaterThan(300);
  });
});

describe("a test for a divergence", () => {
  test.each([
    [["source.x", "string.unquoted.x"], "#   ^^ constant - string"],
    [["source.x", "constant.language.x"], "#   ^^ constant.numeric - constant.language"],
    [["source.x"], "#   ^^ constant"],
  ])("says only what tells Sublime from %j", (vscode, assertion) => {
    const { text } = generateDivergenceTest(sample(["a", "let 12 b", "c", ""]), { ...range(1, 4, 8), vscode });
    expect(text).toBe(`# SYNTAX TEST "${DEMO}"\na\nlet 12 b\n${assertion}\nc\n`);
  });

  test("can be one more assertion in a test, unless that would change how it is read", () => {
    const assertIn = (text: string) =>
      generateDivergenceAssertion(sample(["", text, "b"]), { ...range(1, 2, 3), vscode: ["source.x"] });
    expect(assertIn("  1")).toEqual({ insertions: [{ afterLine: 1, lines: ["# ^ constant"] }], skippedLines: [] });
    expect(assertIn("  1 \\")).toEqual({ insertions: [], skippedLines: [1] });
  });
});

describe("the comment token", () => {
  const variables = (...pairs: string[][]) =>
    preferences("source.demo", {
      shellVariables: pairs.map(([name, value]) => ({ name: `TM_COMMENT_${name}`, value })),
    });

  test.each([
    [variables(["START", "/* "], ["END", " */"], ["START_2", "// "]), { token: "//", endToken: "" }],
    [variables(["START", "/* "], ["END", " */"]), BLOCK],
    [variables(), HASH],
  ])("is a line comment, else a block comment, else #: %#", (file, expected) => {
    const { syntax, reference } = demoPackages({ "Packages/Demo/Comments.tmPreferences": file });
    expect(commentTokensFor(syntax.tokenize(["a"]).tokens, reference.preferences)).toEqual(expected);
  });
});
