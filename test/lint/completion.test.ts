import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LineIndex } from "../../src/core/position";
import { completionsAt } from "../../src/lint/completion";
import { linterOf, marks, resourceOf } from "./harness";

const TOP = "%YAML 1.2\n---\n";

const Parent = `${TOP}scope: source.parent
variables:
  digit: \\d
contexts:
  main: []
  numbers:
    - match: '{{digit}}'
      scope: constant.numeric.odd.parent
`;

const HEAD = `${TOP}scope: source.child.dialect
extends: Parent.sublime-syntax
variables:
  name: \\w+
contexts:
  strings:
    - meta_scope: string.quoted.child
    - match: x
      branch_point: word
      branch: [strings, numbers]
  other:
`;

/** `‸` is the cursor. Gives the labels, and what the line becomes with one of them. */
function complete(marked: string) {
  const text = marked.replace("‸", "");
  const position = new LineIndex(text).positionAt(marked.indexOf("‸"));
  const { syntaxes } = linterOf({ Parent, Child: text });
  const found = completionsAt({ resource: resourceOf("Child"), text }, position, syntaxes);
  const line = text.split("\n")[position.line];
  const take = (wanted: string) => {
    const {
      label,
      text = label,
      start,
      end,
    } = found.find(({ label }) => label === wanted) ?? expect.fail(`no ${wanted}`);
    return line.slice(0, start) + text + line.slice(end);
  };
  return { found, position, labels: found.map(({ label }) => label), take };
}

test.each([
  ["    - ma‸", "match", "    - match: "],
  ["    ‸", "include", "    - include: "],
  ["  - meta_‸", "meta_scope", "  - meta_scope: "],
  ["    - match: 'a'\n      sc‸\n      push: strings", "scope", "      scope: "],
  ["    - match: a\n      cap‸", "captures", "      captures:"],
  ["    - match: a\n      pu‸sj: strings", "push", "      push: strings"],
  ["    - match: a\n      embed: strings\n      e‸", "escape", "      escape: "],
  ["    - match: a\n      push:\n        - ‸", "meta_scope", "        - meta_scope: "],
  ["    - match: a\n      push:\n        - - match: b\n            p‸", "pop", "            pop: "],
  ["    - match: a\n      push:\n        - num‸", "numbers", "        - numbers"],
  ["    - match: {{digit}}\n      scope: a\n    - match: *\n      push: num‸", "numbers", "      push: numbers"],
  ["    - match: a\n      push: [strings, n‸]", "numbers", "      push: [strings, numbers]"],
  ["    - match: a\n      set: [strings, ‸", "numbers", "      set: [strings, numbers"],
  ["    - include: ‸", "strings", "    - include: strings"],
  ["    - include: scope:so‸", "source.parent", "    - include: scope:source.parent"],
  ["    - include: scope:source.parent#‸", "numbers", "    - include: scope:source.parent#numbers"],
  ["    - include: Packages/P‸", resourceOf("Parent"), `    - include: ${resourceOf("Parent")}`],
  ["    - match: {{‸\n      scope: a", "digit", "    - match: {{digit}}"],
  ["    - match: '\\b{{n‸}}'", "name", "    - match: '\\b{{name}}'"],
  ["    - match: |-\n        (?x)\n        push: {{‸", "name", "        push: {{name}}"],
  ["    - match: a\n      fail: ‸", "word", "      fail: word"],
  ["    - match: a\n      pop: ‸", "true", "      pop: true"],
  [
    "    - match: a\n      scope: meta.a.child keyword.co‸",
    "keyword.control.child",
    "      scope: meta.a.child keyword.control.child",
  ],
  [
    "    - match: a\n      captures:\n        1: ‸",
    "constant.numeric.odd.parent",
    "        1: constant.numeric.odd.parent",
  ],
  ["    - match: a\n  nu‸", "numbers", "  numbers:"],
  ["    - match: a\nfile_‸", "file_extensions", "file_extensions:"],
])("%j offers %s", (typed, label, line) => {
  expect(complete(HEAD + typed).take(label)).toBe(line);
});

test("a rule is offered only the keys that would have an effect in it", () => {
  expect(complete(`${HEAD}    - match: a\n      ‸\n      scope: a\n      push: strings\n    - pop: 1`).labels).toEqual([
    "captures",
    "pop",
    "branch_point",
    "with_prototype",
  ]);
  expect(complete(`${HEAD}    - include: strings\n      ‸`).labels).toEqual(["apply_prototype"]);
});

test.each(["    - match: str‸", "    - match: a{‸", "    # inc‸", "    - include: strings # s‸", "    - include:‸"])(
  "%j offers nothing",
  (typed) => expect(complete(HEAD + typed).labels).toEqual([]),
);

test("an empty file completes to a syntax that lint has nothing against", () => {
  const text = complete("%Y‸").take("%YAML");
  expect(text).toContain("scope: source.child\n");
  expect(marks(text)).toEqual([]);
});

describe("in the header", () => {
  test("a parent is any other syntax, and one in the same folder needs no path", () => {
    expect(complete(`${TOP}scope: source.a\nextends:\n  - Pack‸`).labels).toEqual([
      "Parent.sublime-syntax",
      resourceOf("Parent"),
    ]);
  });

  test("a variable may use the others", () => {
    expect(complete(HEAD.replace("\\w+", "'{{‸'")).labels).toEqual(["digit"]);
  });

  test("with no scopes to learn from, the base scope gives the last label", () => {
    const { labels } = complete(`${TOP}scope: source.new\ncontexts:\n  main:\n    - meta_scope: ‸`);
    expect(labels).toContain("comment.line.new");
  });
});

test("wherever the text is cut or the cursor is, what a completion replaces lies round the cursor", () => {
  const offset = fc.nat(HEAD.length);
  fc.assert(
    fc.property(offset, offset, (a, b) => {
      const { found, position } = complete(`${HEAD.slice(0, a)}‸${HEAD.slice(Math.max(a, b))}`);
      return found.every(({ start, end }) => start >= 0 && start <= position.column && position.column <= end);
    }),
    { seed: 1, numRuns: 200 },
  );
});
