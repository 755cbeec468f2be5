import fc from "fast-check";
import { expect, test } from "vitest";
import { Comparison, type Readings } from "../../src/compare/comparison";
import { comparePositions } from "../../src/core/position";
import { ScopeStack, splitScopes } from "../../src/core/scope-stack";

const STACKS = [
  "",
  "",
  "keyword",
  "variable",
  "comment.line",
  "comment.block",
  "string.quoted",
  "string.quoted punctuation.definition.string.begin",
  "string.quoted punctuation.definition.string.end",
  "string.unquoted.heredoc",
  "keyword.operator.heredoc",
  "string.quoted.docstring",
  "comment.block.documentation",
  "meta.type entity.name.type",
  "meta.tag",
  "invalid.illegal",
];

const stackOf = (root: ScopeStack) =>
  fc.constantFrom(...STACKS.map((scopes) => root.pushAll(splitScopes(`source.demo ${scopes}`))));

/** A line, as its characters with each editor's stack for them. */
const line = fc.array(
  fc.record({
    text: fc.constantFrom("a", "a", " "),
    vscode: stackOf(ScopeStack.root()),
    sublime: stackOf(ScopeStack.root()),
  }),
  { maxLength: 4 },
);
type Line = typeof line extends fc.Arbitrary<infer T> ? T : never;
const document = fc.array(line, { maxLength: 12 });

function readingsOf(lines: Line[]): Readings {
  const reading = (side: "vscode" | "sublime") => ({
    notes: [],
    tokens: lines.map((cells) => cells.map((cell, start) => ({ start, end: start + 1, stack: cell[side] }))),
  });
  return {
    lines: lines.map((cells) => cells.map(({ text }) => text).join("")),
    vscode: reading("vscode"),
    sublime: reading("sublime"),
  };
}

const options = { seed: 2, numRuns: 300 };

test("any sequence of edits gives what starting afresh gives", () => {
  const edit = fc.record({ at: fc.nat(), length: fc.nat(3), added: fc.array(line, { maxLength: 3 }) });
  fc.assert(
    fc.property(document, fc.array(edit, { maxLength: 6 }), fc.boolean(), (lines, edits, naming) => {
      const comparison = new Comparison(readingsOf(lines), { naming });
      for (const { at, length, added } of edits) {
        comparison.findings();
        const start = at % (lines.length + 1);
        const removed = Math.min(length, lines.length - start);
        lines = lines.toSpliced(start, removed, ...added);
        comparison.edit(readingsOf(lines), { start, removed, added: added.length });
        expect(comparison.findings()).toEqual(new Comparison(readingsOf(lines), { naming }).findings());
      }
    }),
    options,
  );
});

test("so do keystrokes in a document that is long enough to have habits", () => {
  const root = ScopeStack.root().push("source.demo");
  const cellsOf = (...pairs: string[]): Line =>
    pairs.map((pair) => {
      const [vscode, sublime] = pair.split("/").map((scopes) => root.pushAll(splitScopes(scopes)));
      return { text: "a", vscode: vscode!, sublime: sublime ?? vscode! };
    });
  const usual = fc.constantFrom(
    cellsOf("keyword", "variable"),
    cellsOf("entity.name.type", "constant.numeric"),
    cellsOf("/variable.function", "keyword"),
    cellsOf("meta.type entity.name.type/entity.name.type", "meta.type/"),
    cellsOf("comment.block"),
    [],
  );
  const rare = fc.constantFrom(
    cellsOf("variable/entity.name.type"),
    cellsOf("/constant.numeric"),
    cellsOf("/variable"),
    cellsOf("meta.type entity.name.type/keyword", "meta.type entity.name.type/variable"),
    cellsOf("keyword", "string.quoted punctuation.definition.string.begin/"),
    cellsOf("string.quoted/keyword"),
  );
  const anyLine = fc.oneof({ arbitrary: usual, weight: 12 }, { arbitrary: rare, weight: 2 }, line);
  const keystrokes = fc.array(fc.tuple(fc.nat(), anyLine), { minLength: 20, maxLength: 20 });
  fc.assert(
    fc.property(fc.array(anyLine, { minLength: 14, maxLength: 90, size: "max" }), keystrokes, (lines, edits) => {
      const comparison = new Comparison(readingsOf(lines));
      for (const [at, typed] of edits) {
        comparison.findings();
        const start = at % lines.length;
        lines = lines.with(start, typed);
        // As a tokenizer does, it names more lines than have changed.
        const length = Math.min(1 + (at % 4), lines.length - start);
        comparison.edit(readingsOf(lines), { start, removed: length, added: length });
        expect(comparison.findings()).toEqual(new Comparison(readingsOf(lines)).findings());
      }
    }),
    { ...options, numRuns: 120 },
  );
});

test("an edit reads only the lines that it names", () => {
  const [cells] = fc.sample(
    line.filter((cells) => cells.length > 0),
    { seed: 1, numRuns: 1 },
  );
  const readings = readingsOf(Array.from({ length: 100 }, () => cells!));
  const comparison = new Comparison(readings);
  const read = new Set<string | symbol>();
  const tokens = new Proxy(readings.vscode.tokens, { get: (target, key) => (read.add(key), Reflect.get(target, key)) });
  comparison.edit({ ...readings, vscode: { tokens, notes: [] } }, { start: 40, removed: 2, added: 2 });
  expect([...read]).toEqual(["40", "41"]);
});

test("divergences are in order, are not empty and never overlap", () => {
  fc.assert(
    fc.property(document, (lines) => {
      let floor = { line: 0, column: 0 };
      for (const { start, end, runaway } of new Comparison(readingsOf(lines), { naming: true }).findings()) {
        expect(comparePositions(floor, start)).toBeLessThanOrEqual(0);
        expect(comparePositions(start, end)).toBeLessThan(0);
        expect(end.line > start.line).toBe(runaway !== undefined);
        floor = end;
      }
    }),
    options,
  );
});

test("text that is lexical on its own is covered by a warning, whatever lies round it", () => {
  fc.assert(
    fc.property(document, (lines) => {
      const comparison = new Comparison(readingsOf(lines));
      lines.forEach((cells, line) =>
        cells.forEach((cell, column) => {
          const [alone] = new Comparison(readingsOf([[cell]])).findings();
          if (alone?.kind === "lexical") expect(comparison.findingAt({ line, column })?.severity).toBe("warning");
        }),
      );
    }),
    options,
  );
});

test("accepting the suggested pairs leaves nothing to list", () => {
  fc.assert(
    fc.property(document, (lines) => {
      const accepted = new Comparison(readingsOf(lines)).findings().map(({ pair }) => pair);
      expect(new Comparison(readingsOf(lines), { accepted }).findings()).toEqual([]);
    }),
    options,
  );
});
