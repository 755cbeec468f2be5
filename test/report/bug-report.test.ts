import { expect, test } from "vitest";
import type { Finding } from "../../src/core/finding";
import { bugReport } from "../../src/report/audit";

const findingAt = (line: number): Finding => ({
  kind: "lexical",
  severity: "warning",
  message: "They differ, @you.",
  suspect: "vscode",
  group: "g",
  start: { line, column: 0 },
  end: { line, column: 3 },
  vscode: ["source.a", "string"],
  sublime: ["source.a"],
  pair: { vscode: "string", sublime: "- string" },
  rules: { vscode: { source: "/private/a.json", name: "strings", position: { line: 6, column: 0 } } },
});

const document = {
  vscode: { language: "a", grammar: "source.a", source: "/private/a.json", origin: "install" },
  sublime: { reference: "embedded", build: "4200", syntax: "Packages/A/A.sublime-syntax" },
  lines: ["before", "opener", "fault", "after"],
  editor: "Code 1.0",
} as const;

test("positions lie in the reduced sample, and no folder is named", () => {
  const reduction = { sample: "opener\nfault\n", finding: findingAt(1), isComplete: true };
  const report = bugReport(document, findingAt(2), reduction);
  expect(report).toContain("```a\nopener\nfault\n```\n\nAt `2:1`:");
  expect(report).toContain("rule to change: strings at a.json:7:1");
  expect(report).not.toMatch(/private|@you/);
});

test("an excerpt that does not reproduce it says so", () => {
  expect(bugReport(document, findingAt(2), undefined)).toContain(
    "From line 3 of a longer file. These lines alone do not reproduce it.\n\n```a\nfault\n```",
  );
});

test("a fence in the text does not end the excerpt", () => {
  expect(bugReport({ ...document, lines: ["````"] }, findingAt(0), undefined)).toContain("`````a\n````\n`````");
});
