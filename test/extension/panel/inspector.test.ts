import { expect, test } from "vitest";
import { inspectorBlocks, MAX_ROWS } from "../../../src/extension/panel/inspector";
import { blocksOf, inspection, noticesIn, range, rowsIn } from "./samples";

const SAMPLE = inspection(["source.toy", "meta.block.toy", "string.toy"], ["source.toy", "comment.toy"]);

test("gives both stacks, innermost first, with 1-based extents and what only one side has", () => {
  const blocks = inspectorBlocks("a.toy", SAMPLE);
  const stack = (side: string) =>
    rowsIn(blocks, `${side}'s scopes`).map(({ label, figure, mark }) => [label, figure, mark?.label]);
  expect(stack("VS Code")).toEqual([
    ["string.toy", "3:5–9", "only in this editor"],
    ["meta.block.toy", "1:1–10:1", "only in this editor"],
    ["source.toy", "1:1–10:1", "in both editors"],
  ]);
  expect(stack("Sublime").map(([label]) => label)).toEqual(["comment.toy", "source.toy"]);
  expect(rowsIn(blocks, "Sublime's scopes")[0].preview).toEqual({ do: "highlight", range: range(2, 4, 2, 8) });
  expect(blocksOf(blocks, "heading")[2].detail).toBe("Toy · embedded");
});

test("stacks are copied outermost first, as selectors are written", () => {
  const copied = blocksOf(inspectorBlocks("a.toy", SAMPLE), "heading").flatMap(({ buttons = [] }) => buttons);
  expect(copied.map(({ intent }) => intent.do === "copy" && intent.text)).toEqual([
    "a.toy:3:5\nVS Code: source.toy meta.block.toy string.toy\nSublime: source.toy comment.toy",
    "source.toy meta.block.toy string.toy",
    "source.toy comment.toy",
  ]);
});

test("links to the rule, then to the open contexts from the inside out", () => {
  const rows = rowsIn(inspectorBlocks("a.toy", SAMPLE), "Rules in VS Code");
  expect(rows.map(({ label, description, figure }) => `${label} ${description}${figure}`)).toEqual([
    "word toy.json:30",
    "block toy.json:20",
    "main toy.json:10",
  ]);
  expect(rows[0].intent).toMatchObject({ args: [{ file: "/toy.json", position: { line: 29 } }, {}] });
  expect(rows[0].buttons).toMatchObject([{ intent: { text: "\\w+" } }]);
});

test("a side that cannot answer says why, and no verdict is given", () => {
  const sublime = { status: "error", code: "no-packages", reason: "No packages." } as const;
  const blocks = inspectorBlocks("a.toy", { ...SAMPLE, sublime });
  expect(noticesIn(blocks)).toEqual(["No packages."]);
  expect(rowsIn(blocks, "VS Code's scopes").map(({ mark }) => mark)).toEqual([undefined, undefined, undefined]);
});

test("of a very deep stack, the outer scopes are counted", () => {
  const deep = Array.from({ length: 1_000 }, (_, depth) => `meta.group${depth}`);
  const rows = rowsIn(inspectorBlocks("a.toy", inspection(deep, ["source.toy"])), "VS Code's scopes");
  expect([rows.length, rows[0].label, rows.at(-1)?.description]).toEqual([MAX_ROWS + 1, "meta.group999", "900 more"]);
});
