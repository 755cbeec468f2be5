import { expect, test } from "vitest";
import { formatPosition } from "../../src/core/position";
import { ScopeStack } from "../../src/core/scope-stack";
import { scopeExtents } from "../../src/worker/inspect";

test("each scope reaches as far as its text is unbroken", () => {
  const source = ScopeStack.root().push("source");
  const string = source.push("string");
  const escape = string.push("escape");
  const lines = ['"a" "b', "", 'c\\n" d'];
  const runs = [
    [
      [3, string],
      [4, source],
      [7, string],
    ],
    [],
    [
      [1, string],
      [3, escape],
      [4, string],
      [7, source],
    ],
  ] as [number, ScopeStack][][];
  const tokens = runs.map((line) =>
    line.map(([end, stack], index) => ({ start: line[index - 1]?.[0] ?? 0, end, stack })),
  );

  const extents = scopeExtents(tokens, lines, 2, tokens[2][1]);
  expect(
    extents.map(({ name, extent }) => `${name} ${formatPosition(extent.start)}-${formatPosition(extent.end)}`),
  ).toEqual(["source 1:1-3:7", "string 1:5-3:5", "escape 3:2-3:4"]);
});
