import { describe, expect, test } from "vitest";
import { Comparison } from "../../src/compare/comparison";
import type { CompareOptions } from "../../src/compare/options";
import { groupFindings } from "../../src/core/finding";
import { MAX_LINE_LENGTH } from "../../src/core/limits";
import { readingsOf, textIn } from "./marked-text";

const readings = readingsOf(
  "«entity.name.function|f» «keyword.control.demo|of» «comment.line|# «markup.bold|a»»\nsame «string|'b\nc»",
  "«variable.function|f» «variable.other.demo|of» # a\nsame 'b\n«keyword|c»",
);

const listed = (options?: CompareOptions, from = readings) =>
  new Comparison(from, options).findings().map((each) => `${each.kind} ${each.severity}: ${textIn(from.lines, each)}`);

const DEFAULT = ["category info: of", "lexical warning: # a", "runaway warning: 'b\nc"];

describe("what is listed", () => {
  test("all but naming, by default", () => expect(listed()).toEqual(DEFAULT));

  test("naming on request", () => expect(listed({ naming: true })).toEqual(["naming hint: f", ...DEFAULT]));

  test("a kind can have another severity, or be off", () => {
    expect(listed({ severities: { runaway: "error", lexical: "off" } })).toEqual([
      "category info: of",
      "runaway error: 'b\nc",
    ]);
  });

  test("with a theme, those of any kind in which some text shows", () => {
    const visible: CompareOptions["visible"] = (vscode, sublime) =>
      sublime.name === "variable.function" || vscode.name === "markup.bold";
    expect(listed({ visible })).toEqual(["naming hint: f", "lexical warning: # a"]);
  });

  test("white space never differs", () => {
    expect(listed({ naming: true }, readingsOf("«comment|  »a«invalid|\t»", "  a\t"))).toEqual([]);
  });

  test("tokens need not end in the same places", () => {
    expect(listed({}, readingsOf("«keyword|ab»«keyword.other|cd»e", "«keyword|a»bcde"))).toEqual([
      "category info: bcd",
    ]);
  });
});

describe("accepting a difference", () => {
  const pair = { vscode: "keyword.control", sublime: "variable" };

  test("makes it a matter of naming, with the user's reason", () => {
    const accepted = [{ ...pair, reason: "It is ours." }];
    expect(listed({ accepted })).toEqual(DEFAULT.slice(1));
    expect(new Comparison(readings, { accepted }).findingAt({ line: 0, column: 3 })).toMatchObject({
      kind: "naming",
      message: "VS Code sees a keyword; Sublime sees a variable. Accepted in the configuration: It is ours.",
    });
  });

  test("holds only in its language", () => {
    const accepted = [{ ...pair, language: "demo" }];
    expect(listed({ accepted, language: "demo" })).toEqual(DEFAULT.slice(1));
    expect(listed({ accepted, language: "other" })).toEqual(DEFAULT);
  });

  test("each suggested pair silences its own finding and no other", () => {
    const pairs = new Comparison(readings).findings().map(({ pair }) => pair);
    expect(pairs).toEqual([
      { vscode: "keyword.control.demo", sublime: "variable.other.demo" },
      { vscode: "comment.line", sublime: "source.demo - comment" },
      { vscode: "string", sublime: "source.demo - string" },
    ]);
    pairs.forEach((pair, index) => expect(listed({ accepted: [pair] })).toEqual(DEFAULT.toSpliced(index, 1)));
  });

  test("a suggested selector leaves out labels that hold the document's own text", () => {
    const [divergence] = new Comparison(readingsOf("«keyword.a,b.c|x»", "«variable.other.unknown.x|x»")).findings();
    expect(divergence?.pair).toEqual({ vscode: "keyword", sublime: "variable.other.unknown" });
  });
});

test.each([
  [0, 0, "naming"],
  [0, 1, undefined],
  [0, 3, "category"],
  [1, 0, undefined],
  [2, 0, "runaway"],
  [2, 1, undefined],
  [9, 0, undefined],
])("the divergence at %i:%i is %s", (line, column, kind) => {
  expect(new Comparison(readings).findingAt({ line, column })?.kind).toBe(kind);
});

test("lines that are too long are left out, and the result says so", () => {
  const long = "x".repeat(MAX_LINE_LENGTH + 1);
  const fits = long.slice(1);
  const comparison = new Comparison(readingsOf(`«keyword|${fits}\n${long}\n${long}»`, `${fits}\n${long}\n${long}`));
  expect(comparison.findings().map(({ end }) => end.line)).toEqual([0]);
  expect(comparison.skippedLines()).toEqual([1, 2]);
  expect(comparison.notes()).toEqual([
    {
      code: "long-lines",
      message: expect.stringContaining("Line 2 and 1 more were not compared"),
      at: { line: 1, column: 0 },
    },
  ]);
  expect(new Comparison(readings).notes()).toEqual([]);
});

test("repeats of one disagreement are one group, but runaways stand alone", () => {
  const repeated = readingsOf(
    "«keyword|a» . «comment|#b c» . «meta.block keyword|c» . «string|'d\ne» .\n. «string|'f\ng»",
    "a . #b c . «meta.group|c» . 'd\ne .\n. 'f\ng",
  );
  const groups = groupFindings(new Comparison(repeated).findings());
  expect(groups.map((group) => group.map((each) => textIn(repeated.lines, each)))).toEqual([
    ["a", "c"],
    ["#b c"],
    ["'d\ne"],
    ["'f\ng"],
  ]);
});
