import { beforeAll, describe, expect, test } from "vitest";
import { MAX_LINE_LENGTH } from "../../src/core/limits";
import { parseSyntaxFile, parseSyntaxHeader } from "../../src/engine/parse/parse";
import { loadOniguruma } from "../../src/files/installation";
import { loadSyntax, MATCHERS, spell, syntaxSetOf, syntaxText } from "./harness";

beforeAll(loadOniguruma);

const DIRECTIVE = "%YAML 1.2\n---\n";
const load = (text: string) => loadSyntax({ "S.sublime-syntax": text });
const withMain = (rules: string, rest = "") => `scope: s\ncontexts:\n  main:\n    ${rules}\n${rest}`;
const doubling = (line: (level: number) => string) => Array.from({ length: 40 }, (_, level) => line(level)).join("\n");

test.each([
  ["bad YAML", "scope: s\ncontexts: [a\n", /S\.sublime-syntax:\d+:\d+: This is not valid YAML/],
  ["an empty file", "", /must be a YAML mapping/],
  ["no main", "scope: s\n", /no "main" context/],
  ["an unknown context", withMain("- {match: a, set: nope}"), /:4:23: No context is named "nope"/],
  ["an unknown variable", withMain("- match: a{{nope}}"), /:4:15: No variable is named "nope"/],
  ["a variable cycle", withMain("- match: '{{a}}'", "variables: {a: '{{b}}', b: '{{a}}'}"), /a → b → a/],
  ["an embed of several contexts", withMain("- {match: a, embed: [main, main], escape: b}"), /takes one context/],
  ["an embed with no escape", withMain("- {match: a, embed: main}"), /needs "escape"/],
  ["a missing parent", "scope: s\nextends: Nope.sublime-syntax", /:2:10: The parent syntax/],
  ["extending itself", "scope: s\nextends: S.sublime-syntax", /extends itself/],
  [
    "aliases that expand hugely",
    `a0: &a0 [x]\n${doubling((n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)}`,
    /aliases expand/,
  ],
  [
    "variables that expand hugely",
    withMain("- match: '{{v40}}'", `variables:\n  v0: x\n${doubling((n) => `  v${n + 1}: '{{v${n}}}{{v${n}}}'`)}`),
    /expands to more than/,
  ],
])("%s is refused", (_, text, message) => {
  expect(() => load(text)).toThrow(
    expect.objectContaining({ code: "bad-syntax", message: expect.stringMatching(message) }),
  );
});

test.each([
  ["an include of nothing", "- include: nope", ""],
  ["a value of the wrong type", "- {match: b, scope: [x], captures: [y], pop: maybe}", "version: 7"],
  ["a pattern that is no mapping", "- b", ""],
  ["a context that is no list", "- include: odd", "  odd: {meta_scope: m}"],
  ["a branch with no name", "- {match: b, branch: [main, main]}", ""],
  ["an invalid first_line_match", "- match: b", "first_line_match: '{{nope}}('"],
  ["an error that nothing leads to", "- match: b", "  unused: [{match: '{{nope}}(', push: nope}]"],
])("a syntax with %s loads", (_, rule, rest) => {
  const syntax = load(DIRECTIVE + withMain(`${rule}\n    - {match: a, scope: k}`, rest));
  expect(spell(["a"], syntax.tokenizeStrictly(["a"]))).toEqual(["a|s k"]);
});

describe("a test does not pass what Sublime would refuse or hang on", () => {
  const strictly = (main: object[], guest: object, text: string, rest: object = {}) => {
    const files = {
      "S.sublime-syntax": DIRECTIVE + syntaxText({ main, ...rest }),
      "G.sublime-syntax": DIRECTIVE + syntaxText({ main: [], ...guest }, { scope: "g" }),
    };
    return () => loadSyntax(files).tokenizeStrictly([text]);
  };
  const lookbehind = [{ match: "(?<=a+)b" }];

  test.each([
    ["a push to a missing context", [{ match: "a", push: "scope:g#x" }], {}, /G.sublime-syntax has no context "x"/],
    ["a branch to one", [{ match: "a", branch_point: "p", branch: ["main", "scope:g#x"] }], {}, /no context "x"/],
    ["one in an included syntax", [{ include: "scope:g#x" }], { x: [{ match: "a", set: "scope:s#y" }] }, /"y"/],
    ["a lookbehind of varying length", lookbehind, {}, /lookbehind whose length varies/],
    ["one in a pushed syntax", [{ match: "a", push: "scope:g" }], { main: lookbehind }, /G.sublime-syntax.*lookbehind/],
  ])("%s, wherever the text goes", (_, main, guest, message) => {
    expect(strictly(main, guest, "-")).toThrow(message);
  });

  test("a fault in an embedded syntax, once the text gets there", () => {
    const main = [{ match: "<", embed: "scope:g", escape: ">" }];
    expect(strictly(main, { main: lookbehind }, "-")).not.toThrow();
    expect(strictly(main, { main: lookbehind }, "<")).toThrow(/lookbehind/);
  });

  test("but an embed of a missing context is plain text with a note, as one of a missing syntax is", () => {
    const { notes } = strictly([{ match: "<", embed: "scope:g#x", escape: ">" }], {}, "<a>")();
    expect(notes).toMatchObject([{ code: "unresolved-syntax" }]);
  });

  test.each([
    ["no %YAML line", "", /S.sublime-syntax:1:1: .*"%YAML 1.2"/],
    ["a comment before it", `# Licence\n${DIRECTIVE}`, /"%YAML 1.2"/],
  ])("%s, although documents are still read", (_, start, message) => {
    const syntax = load(start + withMain("- {match: a, scope: k}"));
    expect(spell(["a"], syntax.tokenize(["a"]))).toEqual(["a|s k"]);
    expect(() => syntax.tokenizeStrictly(["a"])).toThrow(message);
  });

  test("a parent with no %YAML line", () => {
    const child = `${DIRECTIVE}scope: c\nextends: S.sublime-syntax`;
    const syntax = loadSyntax({ "C.sublime-syntax": child, "S.sublime-syntax": withMain("- match: a") });
    expect(() => syntax.tokenizeStrictly(["a"])).toThrow(/S.sublime-syntax:1:1: .*"%YAML 1.2"/);
  });

  test("but it does pass %YAML1.2, which Sublime's own template once had", () => {
    expect(() => load(`%YAML1.2\n---\n${withMain("- match: a")}`).tokenizeStrictly(["a"])).not.toThrow();
  });

  test("but it does pass an include of a missing context", () => {
    expect(strictly([{ include: "scope:g#x" }], {}, "-")).not.toThrow();
  });

  test("contexts that set each other, of which other readings get a note", () => {
    const [main, other] = ["other", "main"].map((set) => [{ match: "(?=x)", set }]);
    expect(strictly(main, {}, "ab", { other })).not.toThrow();
    expect(strictly(main, {}, "ax", { other })).toThrow(/text at 1:2 .* hangs Sublime/);
    const { notes } = load(syntaxText({ main, other })).tokenize(["", "ax"]);
    expect(notes).toMatchObject([{ code: "empty-loop", at: { line: 1, column: 1 } }]);
  });

  test("but it does pass an embed that escapes at once, as Perl's tests have one", () => {
    expect(strictly([{ match: "(?=x)", embed: "scope:g", escape: "(?=x)" }], {}, "x")).not.toThrow();
  });
});

test("scalars stay text, and meta patterns count anywhere", () => {
  const syntax = load(
    withMain("- {match: 1.0, scope: n, comment: x}\n    - {match: null, scope: z}\n    - meta_scope: m"),
  );
  expect(spell(["1x0null"], syntax.tokenize(["1x0null"]))).toEqual(["1x0|s m n", "null|s m z"]);
});

test.each([
  ["a bracket closed at the margin", "- {match: a, push: [\n  main\n]}", "a"],
  ["a quoted regex that goes on at the margin", "- match: '(?x) a\n b\n c'", "(?x) a b c"],
  ["an escaped apostrophe", String.raw`- match: "\'a\'"`, "'a'"],
  ["a comment right after a quote", "- match: 'a'# note", "a"],
  ["a comment right after a block's header", "- match: |-# note\n        a", "a"],
])("%s is taken with a warning, as build 4200 takes it", (_, rule, regex) => {
  const text = withMain(`${rule}\n    - include: later`);
  const { contexts, problems } = parseSyntaxFile(text, "S.sublime-syntax");
  expect(problems).toMatchObject([{ code: "lenient-yaml", severity: "warning" }]);
  expect(contexts[0].patterns).toMatchObject([
    { match: { text: regex } },
    { include: { start: text.indexOf("later") } },
  ]);
});

test.each([
  ["no --- after the directive", `%YAML 1.2\n# 100%\n${withMain("- match: a")}`, "a"],
  ["a control character in a regex", DIRECTIVE + withMain("- match: \x1b\\[\x9b"), "\x1b\\[\x9b"],
  ["one in quotes", DIRECTIVE + withMain("- match: '.\x08'"), ".\x08"],
  ["tabs near a bracket", DIRECTIVE + withMain("- match: 'a:\t[b]'\n      push:\t[\tmain]"), "a:\t[b]"],
  ["notes after the document", DIRECTIVE + withMain("- match: a", "...\nscope: [notes"), "a"],
  ["a second document", DIRECTIVE + withMain("- match: a", "---\nscope: other"), "a"],
])("a file with %s is read, as Sublime's YAML parser reads it", (_, text, regex) => {
  const { contexts, problems } = parseSyntaxFile(text, "S.sublime-syntax");
  expect([problems, contexts[0].patterns]).toMatchObject([[], [{ match: { text: regex } }]]);
  expect(parseSyntaxHeader(text, "S.sublime-syntax").scope).toBe("s");
});

test("a header is read even when the rules are broken", () => {
  const header = parseSyntaxHeader(
    "name: N\ncontexts:\n  main: [\nscope: s\nfile_extensions: [a, b]",
    "S.sublime-syntax",
  );
  expect(header).toMatchObject({ name: "N", scope: "s", extensions: ["a", "b"] });
});

test.each(MATCHERS)("the %s matcher names an invalid regex when a document reaches it", (matcher) => {
  const syntax = loadSyntax(
    { "S.sublime-syntax": DIRECTIVE + withMain("- {match: a, push: [{match: '('}]}") },
    matcher,
  );
  expect(spell(["b"], syntax.tokenize(["b"]))).toEqual(["b|s"]);
  expect(() => syntax.tokenize(["ab"])).toThrow(/S\.sublime-syntax:6:\d+: This regex is invalid/);
  expect(() => syntax.requireCompilable()).toThrow(/This regex is invalid/);
});

test("a missing syntax is plain text, with a note where the document enters it", () => {
  const lines = ["x", "a<b"];
  const reading = load(syntaxText({ main: [{ match: "<", push: "scope:nope" }] })).tokenize(lines);
  expect(spell(lines, reading).at(-1)).toBe("b|s text.plain");
  expect(reading.notes).toMatchObject([{ code: "unresolved-syntax", at: { line: 1, column: 1 } }]);
});

test("a position is explained by its rule and contexts, after any rewind", () => {
  const text = withMain(
    "- {match: '<', branch_point: p, branch: [a, b]}",
    "  a: [{match: x}, {match: '!', fail: p}]\n  b:\n    - match: x\n",
  );
  const { rule, contexts } = load(text).tokenize(["<", "x", "!"]).explain({ line: 1, column: 0 });
  expect(rule).toEqual({
    source: "Packages/P/S.sublime-syntax",
    position: { line: 6, column: 13 },
    name: "b",
    pattern: "x",
  });
  expect(contexts.map(({ name, position }) => `${name}:${position?.line}`)).toEqual(["main:2", "b:5"]);
});

test("the rules that fire are counted at their keys, in the file that has them", () => {
  const files = {
    "S.sublime-syntax": "scope: s\nextends: B.sublime-syntax\ncontexts:\n  guest: [{match: g}, {match: never}]",
    "B.sublime-syntax": withMain(
      "- match: |-\n        <\n      embed: guest\n      escape: '>'\n    - {match: x, branch_point: p, branch: [a, b]}",
      "  a: [{match: '', fail: p}]\n  b: [{match: '', pop: 1}]\n",
    ),
  };
  const syntaxes = syntaxSetOf(files);
  const counts = syntaxes.load("Packages/P/S.sublime-syntax").countMatches(["<gg>x<"]);
  expect(counts.map(({ source, position, count }) => `${source[11]}:${position.line} ${count}`).sort()).toEqual([
    "B:3 2",
    "B:6 1",
    "B:7 1",
    "B:8 1",
    "B:9 1",
    "S:3 2",
  ]);
  expect(syntaxes.rulePositions("Packages/P/B.sublime-syntax").map(({ line }) => line)).toEqual([3, 6, 7, 8, 9]);
  expect(syntaxes.rulePositions("Packages/P/S.sublime-syntax")).toEqual([
    { line: 3, column: 11 },
    { line: 3, column: 23 },
  ]);
});

test("a filled cache gives the same tokens, and never those of an older text", () => {
  const entries = new Map<string, string>();
  let writes = 0;
  const cache = {
    get: (kind: string, content: string) => entries.get(kind + content),
    set: (kind: string, content: string, value: string) => void (writes++, entries.set(kind + content, value)),
  };
  const tokens = (match: string) => {
    const files = { "S.sublime-syntax": syntaxText({ main: [{ match, captures: { 1: "x" } }] }) };
    return spell(["ab"], loadSyntax(files, "fast", cache).tokenize(["ab"]));
  };
  expect(tokens("a+(b)")).toEqual(["a|s", "b|s x"]);
  const writesToFill = writes;
  expect(tokens("a+(b)")).toEqual(["a|s", "b|s x"]);
  expect(writes).toBe(writesToFill);
  expect(tokens("(a)b")).toEqual(["a|s x", "b|s"]);
});

describe("limits", () => {
  test("an over-long line leaves the state alone", () => {
    const lines = ["<".repeat(MAX_LINE_LENGTH + 1), "x"];
    const { tokens } = load(syntaxText({ main: [{ match: "<", push: [{ meta_scope: "m" }] }] })).tokenize(lines);
    expect(tokens.map((line) => line.map(({ stack }) => `${stack}`))).toEqual([["s"], ["s"]]);
  });

  test("a syntax that pushes for ever is stopped", () => {
    const syntax = load(syntaxText({ main: [{ match: "", push: "main" }] }));
    expect(() => syntax.tokenize(["x", "x".repeat(100)])).toThrow(
      expect.objectContaining({ code: "stack-too-deep", message: expect.stringContaining("on line 2,") }),
    );
  });

  test("branches that fail exponentially often are stopped", () => {
    const failing = [
      { match: "x", branch_point: "p", branch: ["main", "main"] },
      { match: "", fail: "p" },
    ];
    const syntax = load(syntaxText({ main: failing }));
    expect(() => syntax.tokenize(["x".repeat(60)])).toThrow(expect.objectContaining({ code: "too-many-rewinds" }));
  });

  test.each(MATCHERS)("the %s matcher finds a match that lies behind exponential backtracking", (matcher) => {
    const main = [{ match: "^(?:(?:\\w+\\s?)+!|(?:\\w+\\s?)+\\?)", scope: "x" }];
    const syntax = loadSyntax({ "S.sublime-syntax": syntaxText({ main }) }, matcher);
    const line = `${"wörd ".repeat(2000)}?`;
    expect(spell([line], syntax.tokenize([line]))).toEqual([`${line}|s x`]);
  });
});

describe(".tmLanguage", () => {
  const string = (key: string, value: string) => `<key>${key}</key><string>${value}</string>`;
  const grammar = `<?xml version="1.0"?>
<plist version="1.0"><dict>${string("scopeName", "t")}
<key>patterns</key><array><dict>${string("include", "#main")}</dict>
  <dict>${string("begin", "&gt;")}${string("while", "&gt;")}${string("name", "quote")}</dict></array>
<key>repository</key><dict><key>main</key><dict>
  ${string("begin", "&lt;(\\w)")}${string("end", "\\1")}${string("name", "m")}${string("contentName", "c")}
  <key>captures</key><dict><key>0</key><dict>${string("name", "p")}</dict></dict>
  <key>patterns</key><array><dict>${string("match", "\\w")}${string("name", "w")}</dict></array>
</dict></dict></dict></plist>`;

  test("begin and end become a context", () => {
    const syntax = loadSyntax({ "T.tmLanguage": grammar });
    expect(spell(["<ab a>"], syntax.tokenize(["<ab a>"]))).toEqual([
      "<a|t m p",
      "b|t m c w",
      " |t m c",
      "a|t m p",
      ">|t",
    ]);
  });

  test("what Sublime ignores is reported where it stands", () => {
    const [problem, ...others] = parseSyntaxFile(grammar, "T.tmLanguage").problems;
    expect(problem).toMatchObject({ code: "ignored-feature", message: expect.stringContaining("begin/while") });
    expect(grammar.slice(problem.start, problem.end)).toBe("while");
    expect(others).toEqual([]);
  });
});
