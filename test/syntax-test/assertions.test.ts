import { describe, expect, test } from "vitest";
import { assertionAt, parseAssertions, testedRange } from "../../src/syntax-test/assertions";

const HASH = { token: "#", endToken: "" };
const parse = (line: string, tokens = HASH) => parseAssertions(["header", "text", line], tokens)[0];

describe("an assertion line", () => {
  test.each([
    ["#  ^^ a b", { kind: "scope", start: 3, end: 5, selector: "a b" }],
    ["#^a", { start: 1, end: 2, selector: "a" }],
    ["\t#\t^ a", { start: 3, end: 4 }],
    ["# ^^ ^^ a", { start: 2, end: 4, selector: "^^ a" }],
    ["# ^", { selector: "" }],
    ["  #   <- - a", { start: 2, end: 3, selector: "- a" }],
    ["# @@@ definition", { kind: "symbol", start: 2, end: 5, type: "definition", name: undefined }],
    ['# @ local-definition "a \\"b\\""', { type: "local-definition", name: 'a "b"' }],
    ["# @@ reference (a remark)", { type: "reference" }],
    ["# @@ defintion", { type: "defintion" }],
  ])("%j", (line, expected) => expect(parse(line)).toMatchObject(expected));

  test.each(["x # ^ a", "## ^ a", "# a ^", "# < a", "# @param x", "# @@ -1 +1 @@", "# @ the end of it", "#"])(
    "%j is ordinary text",
    (line) => expect(parse(line)).toBeUndefined(),
  );

  test("the end token cuts the selector, even inside a word, and may be absent", () => {
    const tokens = { token: "#!", endToken: "dmd" };
    expect(parse("#! ^ a.dmd.b dmd", tokens)).toMatchObject({ selector: "a." });
    expect(parse("#! ^ a", tokens)).toMatchObject({ selector: "a" });
  });

  test("a token outside the basic plane is one column", () => {
    expect(parse("💬 ^ a", { token: "💬", endToken: "" })).toMatchObject({ start: 2, markerColumn: 3 });
  });

  test("tests the nearest line that is no assertion: the header, a blank line or a comment", () => {
    const lines = ["# ^ header", "# ^ a", "", "# ^ a", "# ^ a", "# remark", "# ^ a"];
    expect(parseAssertions(lines, HASH).map(({ testedLine }) => testedLine)).toEqual([0, 2, 2, 5]);
    expect(lines.map((_, line) => assertionAt((at) => lines[at], HASH, line)).filter(Boolean)).toEqual(
      parseAssertions(lines, HASH),
    );
  });
});

describe("the tested range", () => {
  test.each([
    ["is in UTF-16 columns", ["😀😀ab", "#^^ a"], [1, 2, 1, 5]],
    ["may be the newline", ["ab", "# ^ a"], [1, 2, 2, 0]],
    ["runs on into the next line", ["ab", "#    ^^ a"], [2, 2, 2, 4]],
  ])("%s", (_, body, expected) => {
    const lines = ["header", ...body];
    const { start, end } = testedRange((at) => lines[at], parseAssertions(lines, HASH)[0]);
    expect([start.line, start.column, end.line, end.column]).toEqual(expected);
  });
});
