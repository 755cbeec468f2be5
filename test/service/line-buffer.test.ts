import fc from "fast-check";
import { expect, test } from "vitest";
import { LineBuffer } from "../../src/core/line-buffer";

test("a copy that takes the merged edits stays equal to the text", () => {
  const someLines = fc.array(fc.string({ maxLength: 3 }), { maxLength: 5 });
  const batches = fc.array(fc.array(fc.tuple(fc.nat(), fc.nat(), someLines), { maxLength: 4 }));
  const property = fc.property(someLines, batches, (first, edits) => {
    const buffer = new LineBuffer(first);
    const [expected, copy] = [[...first], [...first]];
    for (const batch of edits) {
      for (const [from, length, lines] of batch) {
        const start = from % (expected.length + 1);
        const removed = length % (expected.length - start + 1);
        buffer.apply({ start, removed, lines });
        expected.splice(start, removed, ...lines);
      }
      const edit = buffer.takeEdit();
      if (edit) copy.splice(edit.start, edit.removed, ...edit.lines);
      expect(copy).toEqual(expected);
      if (expected.length > 0) expect(buffer.characters).toBe(expected.join("\n").length);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a keystroke sends one line", () => {
  const buffer = new LineBuffer(["a", "b", "c"]);
  buffer.apply({ start: 1, removed: 1, lines: ["b!"] });
  expect(buffer.takeEdit()).toEqual({ start: 1, removed: 1, lines: ["b!"] });
  expect(buffer.takeEdit()).toBeUndefined();
});

test("an edit outside the document is refused", () => {
  expect(() => new LineBuffer(["a"]).apply({ start: 1, removed: 1, lines: [] })).toThrow(RangeError);
});
