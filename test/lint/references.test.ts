import { describe, expect, test } from "vitest";
import { checkRename, usageAt } from "../../src/lint/references";
import { correctionOf } from "../../src/lint/spelling";
import { lint, linterOf, resourceOf, type Files } from "./harness";

const TOP = "%YAML 1.2\n---\n";

/** `«…»` marks every place of the one name that a case is about. */
const FAMILY = {
  Parent: `${TOP}scope: source.parent
variables:
  word: \\w+
contexts:
  main:
    - include: «word»
    - match: '{{word}}'
      push: &both [ "«word»", words ]
    - match: word
      set: *both
  «word»: []
  words: []
`,
  Child: `${TOP}scope: source.child
extends: [Parent.sublime-syntax, Mixin.sublime-syntax]
contexts:
  «word»:
    - meta_prepend: true
    - include: scope:source.stranger#word
`,
  Mixin: `${TOP}scope: source.mixin\ncontexts:\n  main: [{ match: a, push: [[include: «word»]] }]\n  «word»: []\n`,
  User: `${TOP}scope: source.word
contexts:
  main:
    - include: scope:source.child#«word»
    - include: Packages/P/Parent.sublime-syntax#«word»
    - include: word
  word: []
`,
  Stranger: `${TOP}scope: source.stranger\ncontexts:\n  main: [include: word]\n  word: []\n`,
};

const SIBLINGS = {
  Parent: `${TOP}scope: source.parent\ncontexts:\n  main: []\n`,
  A: `${TOP}extends: Parent.sublime-syntax\ncontexts:\n  main: [include: «own»]\n  «own»: []\n`,
  B: `${TOP}extends: Parent.sublime-syntax\ncontexts:\n  main: [include: own]\n  own: []\n`,
};

const VARIABLES = {
  Parent: `${TOP}scope: source.parent
first_line_match: '{{«id»}}'
variables:
  «id»: \\w+
  ids: '{{«id»}}{{«id»}}'
contexts:
  main:
    - match: |-
        (?x) id
        {{«id»}} {{ids}}
      embed: id
      escape: x{{«id»}}
  id: []
`,
  Child: `${TOP}extends: Parent.sublime-syntax\nvariables:\n  «id»: x\n`,
};

const BRANCHES = {
  A: `${TOP}scope: source.a\ncontexts:\n  main: [{ match: a, branch_point: «b», branch: [b] }]\n  b: [{ match: a, fail: «b» }]\n`,
};

const mapTexts = (files: Files, change: (text: string) => string) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, change(text)]));

/** From each marked place. */
function usagesIn(marked: Files) {
  const { syntaxes } = linterOf(mapTexts(marked, (text) => text.replace(/[«»]/g, "")));
  const usages = Object.entries(marked).flatMap(([name, text]) =>
    [...text.matchAll(/«/g)].map(({ index }, count) =>
      usageAt(syntaxes.get(resourceOf(name)), index - 2 * count, syntaxes)!,
    ),
  );
  return { syntaxes, usages };
}

test.each(Object.entries({ FAMILY, SIBLINGS, VARIABLES, BRANCHES }))("%s: each place finds them all", (_, marked) => {
  const { syntaxes, usages } = usagesIn(marked);
  expect(usages.length).toBeGreaterThan(1);
  for (const usage of usages) {
    checkRename(usage, syntaxes, "fresh");
    const found = Object.keys(marked).map((name) => {
      const { file } = syntaxes.get(resourceOf(name));
      const mark = (text: string, { start, end }: { start: number; end: number }) =>
        `${text.slice(0, start)}«${text.slice(start, end)}»${text.slice(end)}`;
      return [name, usage.occurrences.filter((each) => each.file === file).reduceRight(mark, file.text)];
    });
    expect(Object.fromEntries(found)).toEqual(marked);
  }
});

test("a reference to a whole syntax is one to its main", () => {
  const { usages } = usagesIn({
    A: `${TOP}scope: source.a\ncontexts:\n  «main»: []\n`,
    B: `${TOP}scope: source.b\ncontexts:\n  main: [include: scope:source.a]\n`,
  });
  expect(usages[0].occurrences.map(({ file, start, end }) => file.text.slice(start, end))).toEqual([
    "main",
    "scope:source.a",
  ]);
});

test.each<[string, Files, string, RegExp]>([
  ["to a name of its family", FAMILY, "words", /already, at Packages\/P\/Parent.sublime-syntax:\d+/],
  ["to what YAML reads otherwise", FAMILY, "a: b", /cannot be the name of a context/],
  ["to a reserved name", FAMILY, "prototype", /meaning of its own/],
  ["of a variable to what {{}} does not take", VARIABLES, "a-b", /cannot be the name of a variable/],
  ["of main", { A: `${TOP}contexts:\n  «main»: []\n` }, "other", /by that name/],
  ["of what is not defined", { A: `${TOP}contexts:\n  main: [include: «gone»]\n` }, "other", /No context is named/],
  [
    "while a child cannot be parsed",
    { ...FAMILY, Broken: `${TOP}extends: Parent.sublime-syntax\nword: [` },
    "other",
    /Broken.*cannot be parsed/,
  ],
  [
    "of a name written with escapes",
    { A: `${TOP}contexts:\n  «a»b: []\n  main: [include: "\\x61b"]\n` },
    "other",
    /cannot be rewritten/,
  ],
])("a rename %s is refused", (_, files, newName, reason) => {
  const { syntaxes, usages } = usagesIn(files);
  expect(() => checkRename(usages[0], syntaxes, newName)).toThrow(reason);
});

describe("taking a suggestion", () => {
  const Other = `${TOP}scope: source.other\ncontexts:\n  main: []\n  strings: []\n`;
  const sound = `${TOP}scope: source.a
extends: Other.sublime-syntax
variables:
  name: \\w+
contexts:
  strings:
    - meta_prepend: true
  main:
    - include: strings
    - include: scope:source.other#strings
    - include: Packages/P/Other.sublime-syntax#main
    - match: a{{name}}
      scope: keyword
      branch_point: choice
      branch: [strings, more]
  more:
    - match: b
      fail: choice
  unreached:
    - include: more
`;

  test.each([
    ["include: strings", "include: stirngs"],
    ["{{name}}", "{{nmae}}"],
    ["other#strings", "other#string"],
    ["source.other#", "source.othr#"],
    ["P/Other", "P/Othre"],
    ["extends: Other", "extends: Othre"],
    ["include: more", "include: mroe"],
    ["fail: choice", "fail: choise"],
    ["scope: keyword", "scop: keyword"],
    ["scope: keyword", "name: keyword"],
    ["  strings:", "  strngs:"],
  ])("brings back %j from %j", (right, wrong) => {
    const A = sound.replace(right, wrong);
    const fixed = lint({ A, Other }).problems.flatMap(({ message, start, end }) => {
      const fix = correctionOf(message, A.slice(start, end));
      return fix ? A.slice(0, start + fix.start) + fix.text + A.slice(start + fix.end) : [];
    });
    expect(fixed).toEqual([sound]);
  });

  test.each([
    ['"#wrods"', 'The repository has no entry "wrods". Did you mean "words"?', '"#words"'],
    ["'source.a#wrods'", 'The grammar source.a has no entry "wrods". Did you mean "words"?', "'source.a#words'"],
    ['"words"', 'No grammar has the scope "words". Did you mean "#words"?', '"#words"'],
  ])("keeps the rest of a grammar's include %s", (marked, message, fixed) => {
    const { start, end, text } = correctionOf(message, marked) ?? expect.fail("no correction");
    expect(marked.slice(0, start) + text + marked.slice(end)).toBe(fixed);
  });

  test("changes only the path in a test's header", () => {
    const header = '# SYNTAX TEST "Packages/C/C# Script.sublime-syntax"';
    const message =
      'There is no Sublime syntax "Packages/C/C# Script.sublime-syntax". Did you mean "Packages/C#/C# Script.sublime-syntax"?';
    expect(correctionOf(message, header)).toMatchObject({ start: 15, end: header.length - 1 });
  });
});
