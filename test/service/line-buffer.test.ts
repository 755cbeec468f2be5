import fc from "fast-check";
import { expect, test } from "vitest";
import { LineIndex } from "../../src/scopes/position";
import { LineBuffer } from "../../src/service/documents/line-buffer";

test("a copy that takes the merged edits stays equal to the text", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\n"), maxLength: 12 });
  const batches = fc.array(fc.array(fc.tuple(fc.nat(), fc.nat(), text), { maxLength: 4 }));
  const property = fc.property(text, batches, (current, edits) => {
    const buffer = new LineBuffer(current.split("\n"));
    const copy = current.split("\n");
    for (const batch of edits) {
      for (const [from, length, inserted] of batch) {
        const start = from % (current.length + 1);
        const end = start + (length % (current.length - start + 1));
        buffer.replace(new LineIndex(current).rangeAt({ start, end }), inserted);
        current = current.slice(0, start) + inserted + current.slice(end);
      }
      const edit = buffer.takeEdit();
      if (edit) copy.splice(edit.start, edit.removed, ...edit.lines);
      expect(copy.join("\n")).toBe(current);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a keystroke sends one line", () => {
  const buffer = new LineBuffer(["a", "b", "c"]);
  buffer.replace({ start: { line: 1, column: 1 }, end: { line: 1, column: 1 } }, "!");
  expect(buffer.takeEdit()).toEqual({ start: 1, removed: 1, lines: ["b!"] });
  expect(buffer.takeEdit()).toBeUndefined();
});

test("an edit outside the document is refused", () => {
  expect(() => new LineBuffer(["a"]).apply({ start: 1, removed: 1, lines: [] })).toThrow(RangeError);
});
