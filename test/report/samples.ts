import type { Finding } from "../../src/core/finding";
import type { ComparedFile } from "../../src/core/results";
import { ScopeStack } from "../../src/core/scope-stack";
import type { Theme } from "../../src/textmate/theme";
import { comparedFile, highlightingOf } from "../../src/worker/compared-file";

export const VSCODE = { language: "toy", grammar: "source.toy", source: "/toy/toy.json", origin: "workspace" } as const;
export const SUBLIME = { reference: "embedded", build: "4200", syntax: "Packages/Toy/Toy.sublime-syntax" } as const;

const at = (line: number, column: number) => ({ line, column });

export function finding(line: number, column: number, endColumn: number, rest: Partial<Finding> = {}): Finding {
  return {
    kind: "category",
    severity: "info",
    message: "VS Code sees a name; Sublime sees a keyword.",
    suspect: "unknown",
    group: rest.kind ?? "category",
    start: at(line, column),
    end: at(line, endColumn),
    vscode: ["source.toy", "variable"],
    sublime: ["source.toy", "keyword"],
    pair: { vscode: "variable", sublime: "keyword" },
    ...rest,
  };
}

export const RUNAWAY = finding(0, 2, 0, {
  kind: "runaway",
  severity: "warning",
  message: "VS Code is still inside a string.",
  end: at(1, 3),
  vscode: ["source.toy", "string"],
  sublime: ["source.toy"],
  runaway: { side: "vscode", opened: at(0, 2), cause: { start: at(0, 2), end: at(0, 4) } },
  rules: {
    vscode: { name: "#heredoc", source: "toy.json", position: at(9, 4) },
    sublime: { name: "sum", source: SUBLIME.syntax, position: at(4, 2) },
  },
  explanations: {
    vscode: { rule: { name: "#heredoc", source: "toy.json", position: at(9, 4), pattern: "<<" }, contexts: [] },
    sublime: { contexts: ["main", "sum"].map((name) => ({ name, source: SUBLIME.syntax, position: at(4, 2) })) },
  },
});

/** A file in which VS Code reads every word as a variable, and Sublime as a keyword. */
export function sampleFile(path: string, lines: string[], findings: Finding[], theme?: Theme): ComparedFile {
  const base = ScopeStack.root().push("source.toy");
  const read = (scope: string) =>
    lines.map((line) =>
      [...line.matchAll(/(\w+)|\W+/g)].map(({ 0: text, 1: word, index }) => ({
        start: index,
        end: index + text.length,
        stack: word ? base.push(scope) : base,
      })),
    );
  const highlighting = highlightingOf(lines, { vscode: read("variable"), sublime: read("keyword") }, theme);
  return comparedFile({
    path,
    lines,
    vscode: VSCODE,
    sublime: SUBLIME,
    findings,
    listedKinds: [],
    notes: [],
    highlighting,
    theme,
  });
}

export const SAMPLE = sampleFile(
  "a.toy",
  ["1 << b", "end", "\tif if", ""],
  [RUNAWAY, finding(2, 1, 3), finding(2, 4, 6)],
);
export const SKIPPED = { status: "skipped", path: "logo.png", reason: "No syntax." } as const;
export const FAILED = { status: "error", path: "b.toy", reason: "It took too long." } as const;
