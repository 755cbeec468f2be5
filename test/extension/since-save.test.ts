import { expect, test } from "vitest";
import type { Finding } from "../../src/core/finding";
import { withholdNewFindings } from "../../src/extension/common/since-save";

/** A text in which each line that starts with `!` has a finding. The mark is no part of the line. */
function marked(...texts: string[]) {
  const pair = { vscode: "string", sublime: "comment" };
  const findings = texts.flatMap((text, line) => {
    const start = { line, column: 0 };
    return text.startsWith("!") ? ({ kind: "lexical", severity: "warning", pair, start, end: start } as Finding) : [];
  });
  return { findings, lines: texts.map((text) => text.replace(/^!/, "")) };
}

test.each<[string, string[], string[], number[]]>([
  ["a new finding waits", ["a", "b"], ["!a(", "!b"], []],
  ["a saved one stays when it moves", ["!a", "b"], ["c", "b", "!a"], [2]],
  ["a saved one stays when its line is edited", ["!a", "b"], ["!a1", "!b"], [0]],
  ["a fixed one goes", ["!a", "!b"], ["a1", "!b"], [1]],
  ["a fixed one does not pass to a line that nobody touched", ["!a", "b"], ["a1", "!b"], []],
  ["a copy of a saved one waits", ["!a"], ["!a", "!a"], [0]],
  ["a new line does not take the place of a saved one below it", ["!a"], ["!b", "!a"], [1]],
])("%s", (_, before, after, shown) => {
  const { findings, lines } = marked(...after);
  const counts = { error: 0, warning: findings.length, info: 0, hint: 0 };
  const { comparison, withheld } = withholdNewFindings(marked(...before), { findings, counts }, lines);
  expect(comparison.findings.map(({ start }) => start.line)).toEqual(shown);
  expect([comparison.counts.warning, withheld]).toEqual([shown.length, findings.length - shown.length]);
});
