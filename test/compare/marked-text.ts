import { expect } from "vitest";
import type { Readings } from "../../src/compare/comparison";
import type { Range } from "../../src/core/position";
import type { Token } from "../../src/core/reading";
import { ScopeStack, splitScopes } from "../../src/core/scope-stack";

/** Reads text in which `«scopes|text»` marks scopes. Marks nest, and may span lines. */
function read(marked: string, base: string, coversNewline: boolean) {
  const stacks = [ScopeStack.root().push(base)];
  const lines: string[] = [];
  const tokens = marked.split("\n").map((line) => {
    const row: Token[] = [];
    let text = "";
    for (const [piece, scopes] of line.matchAll(/«([^|]*)\||»|[^«»]+/g)) {
      if (scopes !== undefined) stacks.push(stacks.at(-1)!.pushAll(splitScopes(scopes)));
      else if (piece === "»") stacks.pop();
      else row.push({ start: text.length, end: (text += piece).length, stack: stacks.at(-1)! });
    }
    if (coversNewline) row.push({ start: text.length, end: text.length + 1, stack: stacks.at(-1)! });
    lines.push(text);
    return row;
  });
  return { lines, reading: { tokens, notes: [] } };
}

/** One text, marked up as each editor reads it. */
export function readingsOf(vscode: string, sublime: string, base = "source.demo"): Readings {
  const [ours, theirs] = [read(vscode, base, false), read(sublime, base, true)];
  expect(ours.lines).toEqual(theirs.lines);
  return { lines: ours.lines, vscode: ours.reading, sublime: theirs.reading };
}

export function textIn(lines: readonly string[], { start, end }: Range): string {
  const covered = lines.slice(start.line, end.line + 1);
  covered.push(covered.pop()!.slice(0, end.column));
  return covered.join("\n").slice(start.column);
}
