import { expect, test } from "vitest";
import { Comparison } from "../../src/compare/comparison";
import type { CompareOptions } from "../../src/compare/options";
import { readingsOf } from "./marked-text";

/** A line as each editor reads it, and how often it is repeated. */
type Part = readonly [count: number, vscode: string, sublime?: string];

function compare(parts: readonly Part[], options?: CompareOptions) {
  const textOf = (side: 1 | 2) =>
    parts.flatMap((part) => Array.from({ length: part[0] }, () => `. ${part[side] ?? part[1]}`)).join("\n");
  return new Comparison(readingsOf(textOf(1), textOf(2)), options);
}

const KEYWORD: Part = [40, "«keyword.control|if»"];
const TYPE: Part = [60, "«entity.name.type|T»"];
const VARIABLE: Part = [60, "«variable.other|v»"];
const NUMBER: Part = [20, "«constant.numeric|1»"];
const typeAsVariable = (count: number): Part => [count, "«variable.other|T»", "«entity.name.type|T»"];
const plainNumber = (count: number): Part => [count, "1", "«constant.numeric|1»"];

test.each<[string, Part[], number, number]>([
  ["a pairing that is rare for both scopes is a finding", [TYPE, VARIABLE, typeAsVariable(1)], 1, 0],
  ["the same pairing is a habit where it is usual", [TYPE, VARIABLE, typeAsVariable(30)], 0, 1],
  ["silence counts where the editor usually scopes such tokens", [KEYWORD, NUMBER, plainNumber(1)], 1, 0],
  ["silence is no claim where it never does", [KEYWORD, plainNumber(1)], 0, 0],
  ["a whole class of tokens without a scope is a habit", [KEYWORD, plainNumber(9)], 0, 1],
  ["a short document has no habits to go by", [plainNumber(4)], 4, 0],
  ["except that one grammar leaves calls unscoped", [[4, "f", "«variable.function|f»"]], 0, 1],
  ["a kind of comment that one grammar lacks is never a habit", [[30, "# a b", "«comment.line|# a b»"]], 30, 0],
  ["invalid text is a finding each time", [KEYWORD, [9, "«invalid.illegal|a»", "a"]], 9, 0],
  [
    "a frequent missed string is a finding once",
    [
      [40, "«string|'a b'»"],
      [12, "'a b'", "«string|'a b'»"],
    ],
    1,
    1,
  ],
  ["and so is frequent invalid text", [[30, "«invalid.illegal|a»", "a"]], 1, 1],
])("%s", (_, parts, findings, habits) => {
  const comparison = compare(parts);
  expect([comparison.findings().length, comparison.habits().length]).toEqual([findings, habits]);
});

test("a habit is one hint with its count, which can be accepted or switched off", () => {
  const parts = [KEYWORD, plainNumber(9)];
  const [habit] = compare(parts).habits();
  expect(habit).toMatchObject({
    count: 9,
    example: {
      kind: "naming",
      severity: "hint",
      start: { line: 40, column: 2 },
      message: "VS Code sees plain code; Sublime sees a number.",
    },
  });
  expect(compare(parts, { accepted: [habit!.example.pair] }).habits()).toEqual([]);
  expect(compare(parts, { severities: { naming: "off" } }).habits()).toEqual([]);
});

test("the editors agree where only names differ, and not where one has a habit of its own", () => {
  const comparison = compare([[20, "«entity.name.function|f»", "«variable.function|f»"], plainNumber(9)]);
  expect([0, 20].map((line) => comparison.agreesAt({ line, column: 2 }))).toEqual([true, false]);
});

test("a long runaway is found although it has made a habit of its symptoms", () => {
  const lines = (count: number, line: string) => Array.from({ length: count }, () => line).join("\n");
  const statement = "«keyword.control|if» «variable.other|a»";
  const vscode = `${statement}\nx «meta.type|y\n${lines(40, "«entity.name.type|if» «entity.name.type|a»")}»`;
  const findings = new Comparison(readingsOf(vscode, `${statement}\nx y\n${lines(40, statement)}`)).findings();
  expect(findings).toMatchObject([{ kind: "runaway", suspect: "vscode", start: { line: 1 }, end: { line: 41 } }]);
});
