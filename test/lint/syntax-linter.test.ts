import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toLintProblem } from "../../src/lint/problem";
import { DIRECTIVE, lint, marks, resourceOf, syntax, type Files } from "./harness";

const withVariables = (variables: string, main: string) =>
  syntax(main, "", `scope: source.a\nvariables: {${variables}}`);
const other = (main: string, rest = "") => syntax(main, rest, "scope: source.b");
const child = (body: string, parent = "A") =>
  `${DIRECTIVE}scope: source.c\nversion: 2\nextends: ${parent}.sublime-syntax\n${body}\n`;
const plist = (rule: string) =>
  `<plist><dict><key>scopeName</key><string>source.t</string><key>patterns</key><array><dict>${rule}</dict></array></dict></plist>`;

const CASES: Record<string, [name: string, files: Files | string, expected: string[]][]> = {
  "what keeps a syntax from loading": [
    ["nothing", syntax("{match: a, scope: b, comment: c}"), []],
    ["no %YAML line", "# A\nscope: a\ncontexts: {main: []}", ["error missing-directive: # A"]],
    ["bad YAML", `${DIRECTIVE}scope: a\ncontexts:\n\tmain: []`, ["error bad-yaml: \t"]],
    ["an unknown context", syntax("{match: a, push: gone}"), ["error unknown-context: gone"]],
    [
      "a push to a context that another syntax lacks",
      { A: syntax("{match: a, push: 'scope:source.b#x'}"), B: other("") },
      ["error unknown-foreign-context: scope:source.b#x"],
    ],
    [
      "a fault in a context that only another syntax enters",
      { A: syntax("", "x: [match: '(']"), B: other("{include: 'scope:source.a#x'}") },
      ["error bad-regex: ("],
    ],
    [
      "a fault in a variable, whichever context uses it first",
      `${DIRECTIVE}scope: a\nvariables: {v: '{{w}}'}\ncontexts: {x: [match: '{{v}}'], main: [match: '{{v}}']}`,
      ["error unknown-variable: {{w}}", "hint unused-context: x"],
    ],
    ["an invalid regex", syntax("{match: 'a('}"), ["error bad-regex: a("]],
    ["an invalid escape", syntax("{match: a, embed: main, escape: '['}"), ["error bad-regex: ["]],
    ["a back-reference in a set", syntax("{match: 'a\\1', set: main}"), ["error bad-back-reference: a\\1"]],
    ["a lookbehind of any length", syntax("{match: '(?<=a+)b'}"), ["error variable-lookbehind: (?<=a+)b"]],
    ["a lookbehind of nested lengths", syntax("{match: '(?<=x(a|bc))'}"), ["error variable-lookbehind: (?<=x(a|bc))"]],
    ["but not one of two lengths", syntax("{match: '(?<=^|a{2}\\b)b'}"), ["hint slow-regex: (?<=^|a{2}\\b)b"]],
    ["a syntax that extends itself", { A: child("") }, ["error extends-cycle: A.sublime-syntax"]],
    [
      "a missing parent, and nothing that follows",
      child("contexts: {x: [include: y]}", "Z"),
      ["error unknown-parent: Z.sublime-syntax"],
    ],
  ],
  "what Sublime loads all the same": [
    ["an include of nothing", syntax("{include: gone}"), ["warning unknown-context: gone"]],
    ["two actions", syntax("{match: a, push: main, set: main}"), ["warning conflicting-actions: set"]],
    ["captures as text", syntax("{match: a, captures: b}"), ["warning bad-value: b"]],
    ["a branch with no name", syntax("{match: a, branch: [main, main]}"), ["warning missing-key: branch"]],
    ["an invalid first_line_match", syntax("", "", "scope: a\nfirst_line_match: (a"), ["warning bad-regex: (a"]],
    [
      "a variable that is invalid both there and in a rule",
      syntax("{match: '{{v}}'}", "", "scope: a\nfirst_line_match: '{{v}}'\nvariables: {v: (a}"),
      ["error bad-regex: (a"],
    ],
    ["no scope", syntax("", "", "name: A"), ["warning missing-scope: %"]],
    [
      "an error that nothing leads to",
      syntax("", "x: [{match: a, push: gone}]"),
      ["hint unused-context: x", "warning unknown-context: gone"],
    ],
    [
      "names that an abstract parent leaves to its child",
      {
        A: syntax("{include: z}", "x: [{match: 'a{{v}}', push: y}]"),
        C: child("variables: {v: a}\ncontexts: {main: [include: x], y: [], z: []}"),
      },
      [],
    ],
    [
      "but not a child that leads there and defines none",
      { C: child("contexts: {main: [include: x]}"), A: syntax("", "x: [{match: a, push: y}]") },
      ["error unknown-context: A.sublime-syntax"],
    ],
    [
      "two embeds that differ only in their scope",
      {
        A: syntax(
          ["a, embed_scope: p", "b, embed_scope: q", "c, embed_scope: p"]
            .map((rest) => `{embed: 'scope:source.b', escape: z, match: ${rest}}`)
            .join(),
        ),
        B: other(""),
      },
      ["warning shared-embed-scope: b"],
    ],
  ],
  variables: [
    [
      "an unknown one, and not the regex that it spoils",
      syntax("{match: '{{v}}+'}"),
      ["error unknown-variable: {{v}}"],
    ],
    ["a cycle", withVariables("a: '{{b}}', b: '{{a}}'", "{match: '{{a}}'}"), ["error variable-cycle: {{a}}"]],
    [
      "an invalid one is blamed once",
      withVariables("v: 'x)'", "{match: 'a{{v}}'}, {match: 'b{{v}}'}"),
      ["error bad-regex: x)"],
    ],
    [
      "one may be half a group",
      withVariables("v: '(x'", "{match: '{{v}})'}, {match: '{{v}})['}"),
      ["error bad-regex: {{v}})["],
    ],
    [
      "a slow one is blamed once",
      withVariables("v: '(?>x)'", "{match: 'a{{v}}'}, {match: 'b{{v}}'}"),
      ["hint slow-regex: (?>x)"],
    ],
    ["an unused one", withVariables("u: x, v: '{{w}}', w: y", "{match: '{{v}}'}"), ["hint unused-variable: u"]],
    [
      "a fault in an unused one",
      withVariables("u: '{{z}}'", ""),
      ["hint unused-variable: u", "info unknown-variable: {{z}}"],
    ],
    [
      "one that only a child uses",
      { A: withVariables("u: x", ""), C: child("contexts: {main: [match: '{{u}}']}") },
      [],
    ],
    [
      "one that only the parent uses",
      { C: child("variables: {u: y}"), A: withVariables("u: x", "{match: '{{u}}'}") },
      [],
    ],
  ],
  references: [
    ["a missing scope", syntax("{include: 'scope:source.z'}"), ["warning unresolved-syntax: scope:source.z"]],
    ["a missing file", syntax("{match: a, push: Z.sublime-syntax}"), ["warning unresolved-syntax: Z.sublime-syntax"]],
    [
      "a missing context of another syntax",
      { A: syntax("{include: 'scope:source.b#x'}"), B: other("") },
      ["warning unknown-foreign-context: scope:source.b#x"],
    ],
    ["but not of one that cannot be parsed", { A: syntax("{include: 'B.sublime-syntax#x'}"), B: "[" }, []],
    ["a fail with no branch point", syntax("{match: a, fail: p}"), ["warning unknown-branch-point: p"]],
    [
      "a branch point of its own",
      syntax("{match: a, branch_point: p, branch: [x, x]}", "x: [{match: b, fail: p}]"),
      [],
    ],
    [
      "a branch point in a child",
      { A: syntax("{match: a, fail: p}"), C: child("contexts: {x: [{match: b, branch_point: p, branch: [main]}]}") },
      [],
    ],
    [
      "a branch point in a syntax that enters it",
      { A: syntax("{match: a, fail: p}"), B: other("{match: b, branch_point: p, branch: ['scope:source.a']}") },
      [],
    ],
    [
      "nothing to prepend to",
      {
        C: child("contexts: {main: [include: x], x: [meta_prepend: true], prototype: [meta_prepend: true]}"),
        A: syntax(""),
      },
      ["info nothing-to-merge: x"],
    ],
  ],
  groups: [
    [
      "a pop that names a group of no entering match",
      syntax("{match: (a), push: x}", "x: [{match: '\\2', pop: 1}]"),
      ["warning missing-group: \\2"],
    ],
    [
      "a pop that means its own group",
      syntax("{match: a, push: [include: x]}", "x: [{match: '(b)\\1', pop: 1}]"),
      ["warning missing-group: (b)\\1"],
    ],
    [
      "one entering match is enough",
      syntax("{match: a, push: x}, {match: (b), set: [main, x]}", "x: [{match: '\\1', pop: 1}]"),
      [],
    ],
    [
      "with_prototype takes the groups of its rule",
      syntax("{match: (a), push: x, with_prototype: [{match: '\\1', pop: 1}]}", "x: []"),
      [],
    ],
    [
      "another syntax may bring the group",
      {
        A: syntax("{match: a, push: x}", "x: [{match: '\\1', pop: 1}]"),
        B: other("{match: (b), push: 'scope:source.a#x'}"),
      },
      [],
    ],
    ["an escape", syntax("{match: (a), embed: main, escape: '\\1\\2'}"), ["warning missing-group: \\1\\2"]],
    ["a capture", syntax("{match: '(a)(?:b)', captures: {0: w, 1: x, 2: y}}"), ["info unused-capture: (a)(?:b)"]],
    [
      "an escape's capture",
      syntax("{match: (a), embed: main, escape: z, escape_captures: {1: x}}"),
      ["info unused-capture: z"],
    ],
    [
      "groups of variables and named ones count",
      withVariables("v: (a)", "{match: '{{v}}(?<n>b)', captures: {2: y}}"),
      [],
    ],
  ],
  keys: [
    ["a misspelt key, and not those beside it", syntax("{mtach: a, scope: b}"), ["warning misspelt-key: mtach"]],
    ["one in a nested context", syntax("{match: a, push: [[meta-scope: b]]}"), ["warning misspelt-key: meta-scope"]],
    ["TextMate's name for one", syntax("{match: a, name: b}"), ["warning misspelt-key: name"]],
    ["one in the header", `${syntax("")}file_extension: [a]`, ["warning misspelt-key: file_extension"]],
    ["one like no other", syntax("{match: a, colour: b}"), ["info unknown-key: colour"]],
    ["a meta pattern in a rule", syntax("{match: a, meta_scope: b}"), ["warning misplaced-key: meta_scope"]],
    ["an action with no match", syntax("{match: a}, {pop: true}"), ["warning misplaced-key: pop"]],
    ["an escape with no embed", syntax("{match: a, push: main, escape: b}"), ["warning misplaced-key: escape"]],
    ["tabs, once", syntax("{match: 'a\tb'}", "#\t"), ["info tab: \t"]],
  ],
  "cycles and hangs": [
    [
      "an include cycle, once",
      syntax("{include: x}", "x: [include: y]\ny: [include: main]"),
      ["warning include-cycle: main"],
    ],
    [
      "one through another syntax",
      { A: syntax("{include: 'scope:source.b'}"), B: other("{include: 'scope:source.a'}") },
      ["warning include-cycle: scope:source.b"],
    ],
    ["an include behind a push is no cycle", syntax("{match: a, push: [include: main]}"), []],
    ["two sets", syntax("{match: '(?=ab)', set: x}", "x: [{match: '', set: main}]"), ["warning empty-loop: (?=ab)"]],
    ["a push of its own context", syntax("{match: '(?=a)', push: [include: main]}"), ["warning empty-loop: (?=a)"]],
    ["a match that may be empty", syntax("{match: 'a*', push: main}"), ["warning empty-loop: a*"]],
    [
      "a loop through a pop",
      syntax("{match: '(?<=a)', set: [main, x]}", "x: [{match: '', pop: 1}]"),
      ["warning empty-loop: (?<=a)", "hint slow-regex: (?<=a)"],
    ],
    [
      "a loop on stray text only",
      syntax("{match: \\w+}, {match: '(?=\\S)', set: x}", "x: [{match: '(?=\\S)', set: main}]"),
      ["warning empty-loop: (?=\\S)"],
    ],
    ["a cycle that consumes first", syntax("{match: '(?=a)', set: x}", "x: [{match: a}, {match: '', set: main}]"), []],
    [
      "a cycle whose lookaheads exclude each other",
      syntax("{match: '(?=a)', set: x}", "x: [{match: '(?!a)', set: main}]"),
      [],
    ],
    [
      "a push that is undone",
      syntax("{match: '(?=a)', push: x}", "x: [{match: '', pop: 1}]"),
      ["warning undone-push: (?=a)"],
    ],
    [
      "not a push that a missing syntax's rules may carry on",
      syntax("{match: '(?=a)', push: [include: 'scope:source.z', {match: '', pop: 1}]}"),
      ["hint empty-push: (?=a)", "warning unresolved-syntax: scope:source.z"],
    ],
    [
      "sound empty pushes, once",
      syntax("{match: '(?=a)', push: x}, {match: ^, push: x}", "x: [{match: ., pop: 1}]"),
      ["hint empty-push: (?=a)"],
    ],
    [
      "one include twice",
      { A: syntax("{include: 'scope:source.b'}, {include: 'scope:source.b'}"), B: other("") },
      ["warning repeated-include: scope:source.b"],
    ],
    [
      "twice in a file",
      { A: syntax("{include: 'scope:source.b'}, {match: a, push: [include: 'scope:source.b']}"), B: other("") },
      ["hint scattered-include: scope:source.b"],
    ],
    [
      "with_prototype that comes back inside one syntax",
      syntax("{match: a, set: x, with_prototype: [match: p]}", "x: [{match: b, set: main}]"),
      [],
    ],
    [
      "through another syntax",
      {
        A: syntax("{match: a, push: 'scope:source.b', with_prototype: [match: p]}"),
        B: other("{match: b, push: 'scope:source.a'}"),
      },
      ["warning prototype-recursion: a"],
    ],
    [
      "into syntaxes that embed one another",
      {
        A: syntax("{match: a, push: 'scope:source.b', with_prototype: [match: p]}"),
        B: other("{match: b, embed: 'scope:source.c', escape: z}"),
        C: syntax("{match: c, embed: 'scope:source.b', escape: z}", "", "scope: source.c"),
      },
      ["warning prototype-recursion: a"],
    ],
  ],
  "unused contexts": [
    [
      "those that only use each other",
      syntax("", "x: [{match: a, push: y}]\ny: [include: x]\nprototype: []"),
      ["hint unused-context: x", "hint unused-context: y"],
    ],
    [
      "one that a grandchild uses",
      { A: syntax("", "x: []"), B: child(""), C: child("contexts: {main: [include: x]}", "B") },
      [],
    ],
    [
      "one that another syntax includes",
      { A: syntax("", "x: [include: y]\ny: []"), B: other("{include: 'A.sublime-syntax#x'}") },
      [],
    ],
    [
      "one that is included from a child",
      { A: syntax("", "x: []"), C: child(""), B: other("{include: 'scope:source.c#x'}") },
      [],
    ],
    ["one that overrides the parent's", { C: child("contexts: {x: []}"), A: syntax("{include: x}", "x: []") }, []],
  ],
  "ignore comments": [
    ["on the line", syntax("", "x: [] # scopediff-ignore: tab, unused-context\ny: []"), ["hint unused-context: y"]],
    ["above it", syntax("", "# scopediff-ignore: unused-context\nx: []\ny: []"), ["hint unused-context: y"]],
    [
      "never an error",
      syntax("{include: x}", "x: [{match: a, push: y}] # scopediff-ignore: unknown-context"),
      ["error unknown-context: y"],
    ],
  ],
  ".tmLanguage": [
    [
      "a feature that Sublime ignores",
      { "T.tmLanguage": plist("<key>begin</key><string>a</string><key>while</key><string>b</string>") },
      ["warning ignored-feature: while"],
    ],
    ["an invalid regex", { "T.tmLanguage": plist("<key>match</key><string>(</string>") }, ["error bad-regex: ("]],
  ],
};

describe.each(Object.entries(CASES))("%s", (_, cases) => {
  test.each(cases)("%s", (_, files, expected) => expect(marks(files)).toEqual(expected));
});

test.each([
  [syntax("{include: strnig}", "string: []"), '"string"'],
  [withVariables("ident: x", "{match: '{{idnet}}'}"), '"ident"'],
  [syntax("{match: a, captrues: {}}"), '"captures"'],
  [syntax("{include: 'scope:source.aa'}"), '"source.a"'],
])("a typo comes with a suggestion: %#", (text, meant) => {
  expect(lint(text).problems.find(({ severity }) => severity !== "hint")?.message).toContain(`Did you mean ${meant}?`);
});

test("a loop is shown with the text that starts it", () => {
  const [{ message }] = lint(syntax("{match: '(?=ab)', set: x}", "x: [{match: '', set: main}]")).problems;
  expect(message).toMatch(/^Before "ab".*main → x → main/);
});

describe("inheritance", () => {
  test("a parent's problems stay in the parent, and its errors name it", () => {
    const A = syntax("{match: b, push: gone}, {match: a, fail: p}");
    expect(lint({ C: child("", "B"), B: child(""), A })).toEqual({ problems: [], brokenParents: [resourceOf("A")] });
  });

  test("a parent that cannot be parsed is named", () => {
    expect(lint({ C: child(""), A: "[" })).toEqual({ problems: [], brokenParents: [resourceOf("A")] });
  });

  test("what a child breaks in its parent is the child's problem", () => {
    const files = { C: child("variables: {v: '(?:x)'}"), A: withVariables("v: (x)", "{match: '{{v}}\\1'}") };
    const { problems, brokenParents } = lint(files);
    expect(marks(files)).toEqual(["error bad-back-reference: A.sublime-syntax"]);
    expect([problems[0].related?.file.resource, brokenParents]).toEqual([resourceOf("A"), []]);
  });
});

test("any edit of a syntax gives problems that lie in its text", () => {
  const texts = Object.values(CASES).flatMap((cases) =>
    cases.flatMap(([, text]) => (typeof text === "string" ? text : [])),
  );
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom(..."[]{}()'\\:,*&#\n-1 ", "main", "x", "", "{{v}}"));
  const property = fc.property(fc.constantFrom(...texts), fc.array(edit, { maxLength: 3 }), (original, edits) => {
    const text = edits.reduce((before, [place, removed, added]) => {
      const at = place % (before.length + 1);
      return before.slice(0, at) + added + before.slice(at + removed);
    }, original);
    const lines = text.split("\n");
    for (const problem of lint(text).problems) {
      const { start, end } = toLintProblem(problem, () => undefined);
      expect(problem.start).toBeLessThanOrEqual(problem.end);
      for (const { line, column } of [start, end]) expect(column).toBeLessThanOrEqual(lines[line].length);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 1_000 });
});

test("a cycle through thousands of includes is one short problem", () => {
  const ring = Array.from({ length: 3_000 }, (_, index) => `c${index}: [match: a, include: c${(index + 1) % 3_000}]`);
  expect(lint(syntax("{include: c0}", ring.join("\n"))).problems.map(({ message }) => message)).toEqual([
    expect.stringContaining("c2999 → c0 → c1 → c2 → c3 → c4 → … → c2999"),
  ]);
});
