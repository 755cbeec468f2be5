import fc from "fast-check";
import { expect, test } from "vitest";
import { SublimeBuffer, type BufferToken } from "../../src/bridge/sublime-buffer";
import { tokenAt } from "../../src/core/reading";

const lines = fc.array(fc.string({ unit: fc.constantFrom("a", "\t", "é", "\u0301", "😀", "𝒳") }), { minLength: 1 });

test("a token after an emoji starts one column later than Sublime says", () => {
  const buffer = new SublimeBuffer(["😀 x", "y"]);
  const tokens: BufferToken[] = [
    [0, 2, 0],
    [2, 5, 1],
  ];
  const byLine = buffer.tokensByLine(tokens, [["source"], ["source", "name"]]);
  expect(byLine.map((line) => line.map(({ start, end, stack }) => `${start}-${end} ${stack}`))).toEqual([
    ["0-3 source", "3-5 source name"],
    ["0-1 source name"],
  ]);
});

test("every UTF-16 column gets the scopes of the code point that it is part of", () => {
  fc.assert(
    fc.property(lines, fc.infiniteStream(fc.integer({ min: 1, max: 9 })), (document, lengths) => {
      const buffer = new SublimeBuffer(document);
      const characters = Array.from(document.join("\n"));
      expect(buffer.size).toBe(characters.length);

      const tokens: BufferToken[] = [];
      for (let start = 0; start < buffer.size; start = tokens.at(-1)?.[1] ?? 0) {
        tokens.push([start, Math.min(buffer.size, start + Number(lengths.next().value)), tokens.length]);
      }
      const byLine = buffer.tokensByLine(
        tokens,
        tokens.map((_, index) => [`t${index}`]),
      );

      let [line, column] = [0, 0];
      characters.forEach((character, point) => {
        const expected = `t${tokens.findIndex(([, end]) => point < end)}`;
        for (let unit = 0; unit < character.length; unit++) {
          expect(tokenAt(byLine[line], column + unit)?.stack.name).toBe(expected);
          expect(buffer.pointAt({ line, column: column + unit })).toBe(point);
        }
        [line, column] = character === "\n" ? [line + 1, 0] : [line, column + character.length];
      });
      for (const ofLine of byLine) {
        expect(ofLine.map(({ start }) => start)).toEqual([0, ...ofLine.map(({ end }) => end)].slice(0, -1));
      }
    }),
    { seed: 4 },
  );
});

test("a position past the end stays on its line, or at the end of the text", () => {
  const buffer = new SublimeBuffer(["ab", "cd"]);
  expect([buffer.pointAt({ line: 0, column: 99 }), buffer.pointAt({ line: 9, column: 0 })]).toEqual([2, 5]);
});

test("half of a surrogate pair is replaced by one character", () => {
  const buffer = new SublimeBuffer(["a\ud83db😀"]);
  expect([buffer.text, buffer.size]).toEqual(["a\uFFFDb😀", 4]);
});
