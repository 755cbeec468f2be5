import fc from "fast-check";
import { expect, test } from "vitest";
import { LineIndex } from "../../src/core/position";
import { lineEditOf } from "../../src/extension/common/line-edit";

const text = fc.string({ unit: fc.constantFrom("a", "b", "\n"), maxLength: 12 });
const change = fc.record({ from: fc.nat(), length: fc.nat(6), text });

/** Applies changes one after another, and gives the event that the editor would. */
function eventOf(before: string, changes: readonly { from: number; length: number; text: string }[]) {
  let current = before;
  const contentChanges = changes.map(({ from, length, text }) => {
    const start = from % (current.length + 1);
    const end = Math.min(start + length, current.length);
    const range = new LineIndex(current).rangeAt({ start, end });
    current = current.slice(0, start) + text + current.slice(end);
    return { range, text };
  });
  const lines = current.split("\n");
  const document = { lineCount: lines.length, lineAt: (line: number) => ({ text: lines[line] }) };
  return { lines, event: { document, contentChanges } as never };
}

test("one edit gives the editor's text after any changes, in any order", () => {
  const property = fc.property(text, fc.array(change, { minLength: 1, maxLength: 5 }), (before, changes) => {
    const { lines, event } = eventOf(before, changes);
    const copy = before.split("\n");
    const edit = lineEditOf(event, copy.length);
    expect(copy.toSpliced(edit.start, edit.removed, ...edit.lines)).toEqual(lines);
  });
  fc.assert(property, { seed: 1, numRuns: 2_000 });
});

test("a keystroke sends its line alone", () => {
  const { event } = eventOf("a\nb\nc\n", [{ from: 3, length: 0, text: "x" }]);
  expect(lineEditOf(event, 4)).toEqual({ start: 1, removed: 1, lines: ["bx"] });
});
