import { expect, test } from "vitest";
import { formatPosition } from "../../src/core/position";
import { linkAt, outlineOf } from "../../src/lint/navigation";
import { linterOf, resourceOf } from "./harness";

const Parent = `scope: source.parent
variables:
  digit: \\d
  name: \\w+
contexts:
  main: []
  strings: []
  numbers: []
`;

const Child = `scope: source.child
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

const { library } = linterOf({ Parent, Child });
const child = library.get(resourceOf("Child"));

test.each([
  ["extends: |Parent", ["Parent 1:1"]],
  ["'{{di|git}}+", ["Parent 3:3"]],
  ["z]{{|digit", ["Parent 3:3"]],
  ["{{name|}}", ["Child 5:3"]],
  ["  na|me:", ["Parent 4:3"]],
  ["[numbers|,", ["Child 15:3"]],
  ["include: |strings", ["Child 7:3", "Parent 7:3"]],
  ["  |numbers:", ["Parent 8:3"]],
  ["parent#|numbers", ["Parent 8:3"]],
  ["include: Pack|ages", ["Parent 6:3"]],
  ["fail: |word", ["Child 13:21"]],
  ["no|where", []],
  ["pl|ain", undefined],
])("the definition at %j", (cursor, expected) => {
  const offset = Child.indexOf(cursor.replace("|", "")) + cursor.indexOf("|");
  const places = linkAt(child, offset, library)?.targets.map(
    (place) => `${/(\w+)\.sublime/.exec(place.file.resource)?.[1]} ${formatPosition(place.file.positionOf(place))}`,
  );
  expect(places).toEqual(expected);
});

test("the outline has the file's own variables and contexts, each to its last line", () => {
  const entries = outlineOf(child.file).map(({ kind, name, detail, range }) => [
    `${kind} ${name} ${range.start.line + 1}-${range.end.line + 1}`,
    detail,
  ]);
  expect(entries).toEqual([
    ["variable name 5-5", "[a-z]{{digit}}"],
    ["context strings 7-14", "meta.string"],
    ["context numbers 15-20", ""],
  ]);
});
