import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { readInWindows, readsAlike } from "../../src/audit/windows";
import type { Finding } from "../../src/core/finding";
import type { Lines } from "../../src/core/lines";
import { loadOniguruma } from "../../src/files/installation";
import { loadSyntax, syntaxText } from "../engine/harness";

beforeAll(loadOniguruma);

const syntax = loadSyntax({
  "S.sublime-syntax": syntaxText({
    main: [
      { match: "\\(", push: "group" },
      { match: '"', push: "string" },
      { match: "<<(\\w)", push: [{ meta_scope: "heredoc" }, { match: "^\\1$", pop: true }] },
    ],
    group: [{ meta_scope: "group" }, { match: "\\)", pop: true }, { include: "main" }],
    string: [{ meta_scope: "string" }, { match: '"', pop: true }],
  }),
});
const tokenize = (lines: Lines) => syntax.tokenize(lines).tokens;

/** The other editor gets lost at "!", for the rest of the text. */
function runawaysIn(lines: Lines): Finding[] {
  const line = lines.findIndex((text) => text.includes("!"));
  return line < 0 ? [] : [{ start: { line, column: 0 }, end: { line: lines.length - 1, column: 0 } } as Finding];
}

test("each line is judged once or counted, is read as in the whole, and never lies behind a runaway", async () => {
  const line = fc.constantFrom("a", "a", "b", "(a)", "(", ")", ")", '"', "<<a", "<<b", "!", "(!");
  const property = fc.asyncProperty(fc.array(line, { maxLength: 150, size: "max" }), async (text) => {
    const lines = [...text, ""];
    const tokens = tokenize(lines);
    const judged: number[] = [];
    const unchecked = await readInWindows({ lines, tokens }, tokenize, {
      read: (window) => Promise.resolve(window),
      runawaysIn,
      take({ lines: window, origins, from, to }) {
        const read = tokenize(window);
        for (let index = from; index < to; index++) {
          judged.push(origins[index]);
          expect(readsAlike(read[index], tokens[origins[index]], window[index])).toBe(true);
        }
        expect(window.slice(0, to - 1).join()).not.toContain("!");
      },
    });
    expect([...judged, ...unchecked].sort((a, b) => a - b)).toEqual([...text.keys()]);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
