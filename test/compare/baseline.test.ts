import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyBaseline, baselineEntries, formatBaseline, parseBaseline } from "../../src/compare/baseline";
import { InputError } from "../../src/core/errors";
import type { FindingKind } from "../../src/core/finding";

/** A finding on each line that holds a "!". */
function findingsIn(lines: string[], vscode = "comment") {
  return lines.flatMap((text, line) =>
    text.includes("!")
      ? [
          {
            kind: "lexical" as const,
            group: "g",
            start: { line, column: 0 },
            end: { line, column: 1 },
            pair: { vscode, sublime: "string" },
            vscode: ["source", vscode],
            sublime: ["source", "string"],
          },
        ]
      : [],
  );
}

const newFindings = (...all: Parameters<typeof applyBaseline>) => applyBaseline(...all).findings;

const entriesOf = (lines: string[]) => baselineEntries(findingsIn(lines), lines);

describe("which findings are new", () => {
  const known = entriesOf(["a = 1!", "b", "c!", "c!"]);

  test.each([
    ["nothing changed", ["a = 1!", "b", "c!", "c!"], []],
    ["lines moved", ["", "c!", "b", "a = 1!", "", "c!"], []],
    ["lines were indented and respaced", ["\ta  =  1! ", "    c!"], []],
    ["a finding went away", ["c!"], []],
    ["another line has one", ["a = 1!", "b!"], [1]],
    ["its line was rewritten", ["a = 2!"], [0]],
    ["there is one more repeat", ["c!", "c!", "c!"], [2]],
  ])("%s", (_, lines, expected) => {
    expect(newFindings(findingsIn(lines), lines, known).map(({ start }) => start.line)).toEqual(expected);
  });

  test("another disagreement on a known line is new", () => {
    expect(newFindings(findingsIn(["c!"], "invalid"), ["c!"], known)).toHaveLength(1);
  });

  test("everything is new in a file that the baseline does not list", () => {
    expect(newFindings(findingsIn(["c!"]), ["c!"], undefined)).toHaveLength(1);
  });
});

describe("an entry of the first release", () => {
  const entry = (text: string, kind: FindingKind) => ({ text, kind, vscode: "a", sublime: "b", count: 1 });

  test.each<[string, FindingKind, string[], number[], number]>([
    ["covers its line, whatever the kind and the pair are now", "category", ["a!", "b!"], [1], 0],
    ["covers no more repeats than it counts", "lexical", ["a!", "a!"], [1], 0],
    ["covers what a runaway took in, up to where the editors agree", "runaway", ["a!", "b!", "", "", "c!"], [4], 0],
    ["covers nothing below a fault of one line that is gone", "lexical", ["a!?", "b!"], [0, 1], 1],
    ["of naming covers no other fault on its line", "naming", ["a!"], [0], 1],
  ])("%s", (_, kind, lines, fresh, mended) => {
    const applied = applyBaseline(findingsIn(lines), lines, [entry("a!", kind)]);
    expect([applied.findings.map(({ start }) => start.line), applied.unused.length]).toEqual([fresh, mended]);
  });

  test("of naming covers the same scopes, if they are now judged a fault", () => {
    const known = { ...entry("a!", "naming"), vscode: "comment", sublime: "string" };
    expect(newFindings(findingsIn(["a!"]), ["a!"], [known])).toEqual([]);
  });
});

describe("the file", () => {
  test("is sorted, has one finding on each line, and leaves out clean files", () => {
    const baseline = new Map([
      ["b.sh", entriesOf(["z!", "a!", "z!"])],
      ["clean.sh", []],
      ["B.sh", entriesOf(['"!"'])],
    ]);
    expect(formatBaseline(baseline)).toBe(`{
  "version": 1,
  "files": {
    "B.sh": [
      {"text":"\\"!\\"","kind":"lexical","vscode":"comment","sublime":"string","count":1,"group":"g"}
    ],
    "b.sh": [
      {"text":"a!","kind":"lexical","vscode":"comment","sublime":"string","count":1,"group":"g"},
      {"text":"z!","kind":"lexical","vscode":"comment","sublime":"string","count":2,"group":"g"}
    ]
  }
}
`);
  });

  test("knows every finding that it was written from, whatever the paths and the text", () => {
    const path = fc.oneof(fc.constantFrom("__proto__", "constructor", "1"), fc.string({ unit: "grapheme" }));
    const lines = fc.array(fc.string({ unit: "binary", maxLength: 200, size: "max" }).map((text) => `${text}!`));
    fc.assert(
      fc.property(path, lines, (path, lines) => {
        const read = parseBaseline(formatBaseline(new Map([[path, entriesOf(lines)]])), "baseline.json");
        expect(newFindings(findingsIn(lines), lines, read.get(path))).toEqual([]);
      }),
      { seed: 5 },
    );
  });

  test.each([
    ["", "baseline-damaged", "it is not JSON"],
    ['{\n<<<<<<< HEAD\n"version": 1', "baseline-damaged", "merge conflict"],
    ["[]", "baseline-damaged", 'no "version"'],
    ['{"version": "1", "files": {}}', "baseline-damaged", 'no "version"'],
    ['{"version": 1}', "baseline-damaged", 'no "files"'],
    ['{"version": 1, "files": {"a.sh": {}}}', "baseline-damaged", '"a.sh" are not a list'],
    ['{"version": 1, "files": {"a.sh": [{"text": "x"}]}}', "baseline-damaged", 'finding 1 of "a.sh"'],
    ['{"version": 2, "entries": []}', "baseline-too-new", "Update Scopediff"],
  ])("%j is refused", (text, code, cause) => {
    const read = () => parseBaseline(text, "known.json");
    expect(read).toThrow(InputError);
    expect(read).toThrow(expect.objectContaining({ code, message: expect.stringMatching(/^known\.json /) }));
    expect(read).toThrow(cause);
  });
});
