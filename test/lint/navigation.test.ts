import { expect, test } from "vitest";
import { formatPosition, LineIndex } from "../../src/core/position";
import { describeAt } from "../../src/lint/describe";
import { linkAt, outlineOf, type OutlineEntry } from "../../src/lint/navigation";
import { linterOf, resourceOf } from "./harness";

const Parent = `%YAML 1.2
---
scope: source.parent
variables:
  digit: \\d
  name: \\w+
contexts:
  main: []
  strings: []
  numbers: []
`;

const Child = `%YAML 1.2
---
scope: source.child
extends: Parent.sublime-syntax
first_line_match: '{{digit}}+'
variables:
  name: '[a-z]{{digit}}'
contexts:
  strings:
    - meta_prepend: true
    - meta_scope: meta.string
    - match: |-
        (?x) a
        {{name}}
      branch_point: word
      branch: [numbers, [include: strings]]
  numbers:
    - include: scope:source.parent#numbers
    - include: Packages/P/Parent.sublime-syntax
    - include: nowhere
    - match: plain
      fail: word
`;

const { syntaxes } = linterOf({ Parent, Child });
const child = syntaxes.get(resourceOf("Child"));

test.each([
  ["extends: |Parent", ["Parent 1:1"]],
  ["'{{di|git}}+", ["Parent 5:3"]],
  ["z]{{|digit", ["Parent 5:3"]],
  ["{{name|}}", ["Child 7:3"]],
  ["  na|me:", ["Parent 6:3"]],
  ["[numbers|,", ["Child 17:3"]],
  ["include: |strings", ["Child 9:3", "Parent 9:3"]],
  ["  |numbers:", ["Parent 10:3"]],
  ["parent#|numbers", ["Parent 10:3"]],
  ["include: Pack|ages", ["Parent 8:3"]],
  ["fail: |word", ["Child 15:21"]],
  ["no|where", []],
  ["pl|ain", undefined],
])("the definition at %j", (cursor, expected) => {
  const offset = Child.indexOf(cursor.replace("|", "")) + cursor.indexOf("|");
  const places = linkAt(child, offset, syntaxes)?.targets.map(
    (place) => `${/(\w+)\.sublime/.exec(place.file.resource)?.[1]} ${formatPosition(place.file.positionOf(place))}`,
  );
  expect(places).toEqual(expected);
});

test("the outline has the file's own variables and contexts, each to its last line, under their section's key", () => {
  const lines = (entries: readonly OutlineEntry[]): string[] =>
    entries.flatMap(({ kind, name, detail, range, nameRange, children }) => [
      `${kind} ${name} at ${nameRange.start.line + 1}, to ${range.end.line + 1} ${detail}`.trim(),
      ...lines(children),
    ]);
  expect(lines(outlineOf(child.file))).toEqual([
    "section variables at 6, to 7",
    "variable name at 7, to 7 [a-z]{{digit}}",
    "section contexts at 8, to 22",
    "context strings at 9, to 16 meta.string",
    "context numbers at 17, to 22",
  ]);
});

function hoverAt(cursor: string): string[] | undefined {
  const offset = Child.indexOf(cursor.replace("|", "")) + cursor.indexOf("|");
  const description = describeAt(child, new LineIndex(Child).positionAt(offset), syntaxes);
  return description?.parts.flatMap(({ caption, code }) => (code ? [caption, code.text] : caption));
}

test.each([
  ["{{na|me}}", ["name, expanded", "[a-z]\\d"]],
  ["'{{di|git}}+", ["digit", "\\d"]],
  ["parent#|numbers", ["numbers", "[]"]],
  ["[num|bers,", ["numbers", expect.stringMatching(/^- include: scope:source.parent#numbers\n.*\n {2}fail: word$/s)]],
  ["include: |strings", ["strings", expect.stringMatching(/^- meta_prepend.*strings]]$/s), "strings, inherited", "[]"]],
  ["  num|bers:", ["numbers, inherited", "[]"]],
  ["branch_|point", [expect.stringContaining("fail rewinds")]],
  ["ext|ends", [expect.stringContaining("inherits")]],
  ["no|where", undefined],
  ["pl|ain", undefined],
])("the hover at %j", (cursor, expected) => {
  expect(hoverAt(cursor)).toEqual(expected);
});
