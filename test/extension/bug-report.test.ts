import { expect, test } from "vitest";
import type { Finding } from "../../src/core/finding";
import type { ComparedDocument } from "../../src/core/results";
import { bugReport } from "../../src/extension/findings/bug-report";

const findingAt = (line: number): Finding => ({
  kind: "lexical",
  severity: "warning",
  message: "They differ.",
  start: { line, column: 0 },
  end: { line, column: 3 },
  vscode: ["source.a", "string"],
  sublime: ["source.a"],
  pair: { vscode: "string", sublime: "- string" },
  rules: { vscode: { source: "/private/a.json", name: "strings", position: { line: 6, column: 0 } } },
});

const comparedWith = (findings: Finding[]): ComparedDocument => ({
  status: "compared",
  vscode: { language: "a", grammar: "source.a" },
  sublime: { reference: "embedded", build: "4200", syntax: "Packages/A/A.sublime-syntax" },
  findings,
  counts: { error: 0, warning: findings.length, info: 0, hint: 0 },
  notes: [],
});

/** The finding is on the last line, and shows only in text that starts with `needed`. */
function reportFor(lines: string[], needed: string): Promise<string> {
  const finding = findingAt(lines.length - 1);
  const compare = async (text: string) =>
    comparedWith(text.startsWith(needed) ? [findingAt(text.split("\n").length - 2)] : []);
  return bugReport({ lines, finding, comparison: comparedWith([finding]), editor: "Code 1.0", compare });
}

test("the excerpt grows only until it reproduces the finding, and positions are within it", async () => {
  const report = await reportFor(["before", "opener", "between", "fault"], "opener");
  expect(report).toContain("```a\nopener\nbetween\nfault\n```\n\nAt 3:1,");
  expect(report).toContain("strings (a.json:7)");
  expect(report).not.toContain("private");
});

test("an excerpt that does not reproduce it says so", async () => {
  const report = await reportFor(["opener", ...Array<string>(100).fill("between"), "fault"], "opener");
  expect(report).toContain(
    "From line 102 of a longer file. These lines alone do not reproduce it.\n\n```a\nfault\n```",
  );
});

test("a fence in the text does not end the excerpt", async () => {
  expect(await reportFor(["````"], "`")).toContain("`````a\n````\n`````");
});
