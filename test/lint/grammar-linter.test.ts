import fc from "fast-check";
import { dump } from "js-yaml";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, type PlistValue } from "plist";
import { describe, expect, onTestFinished, test } from "vitest";
import { Registry } from "vscode-textmate";
import { loadOniguruma } from "../../src/files/installation";
import type { OtherGrammars } from "../../src/lint/grammar-includes";
import { lintGrammar } from "../../src/lint/grammar-linter";
import { GRAMMAR_SEVERITIES } from "../../src/lint/grammar-rules";
import { loadEditorOniguruma, RegexLibrary } from "../../src/textmate/scanner-store";
import { projectRoot } from "../support/processes";

await Promise.all([loadOniguruma(), loadEditorOniguruma()]);

const OTHER = { scopeName: "source.other", repository: { strings: { match: "a" } } };
const others: OtherGrammars = {
  has: (scope) => scope === OTHER.scopeName,
  read: (scope) => (scope === OTHER.scopeName ? OTHER : undefined),
  includes: () => ["source.a#exported"],
};

const grammarOf = (rule: unknown, repository?: object) => ({ scopeName: "source.a", patterns: [rule], repository });

/** Each problem as `code: the marked text`. */
function marks(text: string, path: string): string[] {
  const lines = text.split("\n");
  return lintGrammar(text, path, others).problems.map(
    ({ code, start, end }) =>
      `${code}: ${lines[start.line].slice(start.column, end.column).replace(/^["']|["']$/g, "")}`,
  );
}

const marksOf = (rule: unknown, repository?: object) => marks(JSON.stringify(grammarOf(rule, repository)), "a.json");

/** What vscode-textmate makes of a line. */
async function scopesIn(line: string, grammar: object): Promise<string> {
  const regexes = new RegexLibrary();
  onTestFinished(() => regexes.dispose());
  const registry = new Registry({
    onigLib: Promise.resolve(regexes.forGrammar(() => undefined)),
    loadGrammar: () => Promise.resolve(grammar as never),
  });
  const tokens = (await registry.loadGrammar("source.a"))?.tokenizeLine(line, null).tokens ?? [];
  return tokens.flatMap(({ scopes }) => scopes.slice(1)).join(" ");
}

const X = { match: "x", name: "x" };

describe.each([
  ["a.tmLanguage.json", (grammar: object) => JSON.stringify(grammar, undefined, 2)],
  ["a.tmLanguage", (grammar: object) => build(grammar as PlistValue)],
  ["a.tmLanguage.yaml", (grammar: object) => dump(grammar, { noRefs: true })],
])("in %s", (path, write) => {
  test.each<[string, unknown, object?]>([
    ["unknown-include: #strnig", { patterns: [{ include: "#strnig" }, { include: "#string" }] }, { string: X }],
    ["unknown-include: source.other#none", { include: "source.other#none" }],
    ["unknown-include: self", { include: "self" }],
    ["unresolved-grammar: source.none", { patterns: [{ include: "source.none" }, { include: "source.none#a" }] }],
    ["bad-regex: (a", { match: "(a" }],
    ["bad-regex: [z-a]", { begin: "a", end: "[z-a]" }],
    ["bad-value: 1", { match: "a", name: 1 }],
    ["unused-capture: 2", { match: "(a)(?:b)", captures: { 1: { name: "a" }, 2: { name: "b" } } }],
    ["unused-capture: 1", { begin: "(a)", end: "b", endCaptures: { 1: { name: "b" } } }],
    ["missing-group: a.$2", { match: "(a)", name: "a.$2" }],
    ["missing-end: begin", { begin: "a" }],
    ["misspelt-key: pattern", { begin: "a", end: "b", pattern: [X] }],
    ["misspelt-key: Match", { Match: "a", captures: { 0: { name: "a" } } }],
    ["misplaced-key: end", { begin: "a", end: "b", while: "c" }],
    ["bad-capture: word", { match: "(?<word>a)", captures: { word: { name: "a" } } }],
    ["not-a-rule: keyword", { match: "(a)", captures: { 1: "keyword" } }],
    ["shadowed-rule: begin", { patterns: [X, { begin: "x", end: "y" }] }],
    ["unused-rule: loop", X, { loop: { begin: "a", end: "b", patterns: [{ include: "#loop" }] }, exported: X }],
  ])("%s", (expected, rule, repository = {}) => {
    expect(marks(write(grammarOf(rule, repository)), path)).toEqual([expected]);
  });
});

test.each([
  ["a.json", '{ "scopeName": "a", }', "bad-json"],
  ["a.yaml", "scopeName: a\n  b: [", "bad-yaml"],
  ["a.tmLanguage", "<plist><dict><string>a</string></dict>", "bad-plist"],
  ["a.json", "[]", "missing-scope"],
  ["a.json", '{ "scopeName": "a", "patterns": [{ "match": "a", "match": "b" }] }', "duplicate-key"],
])("%s with %j", (path, text, code) => {
  expect(lintGrammar(text, path, others).problems).toMatchObject([{ code }]);
});

describe("going by what vscode-textmate does,", () => {
  test.each<[string, unknown, object?]>([
    ["a gap among captures", { match: "(x)", captures: [null, { name: "x" }] }],
    ["a named group beside a plain one", { match: "(?<a>)(x)", captures: { 2: { name: "x" } } }],
    ["captures that only the end has", { begin: "^", end: "(x)", captures: { 1: { name: "x" } } }],
    ["an end that refers to the begin", { begin: "(?=(x))", end: "\\1", name: "x" }],
    ["a comment at the end of a regex", { match: "(?x) (x) # (", captures: { 1: { name: "x" } } }],
    ["an entry that is an include", { include: "#a" }, { a: { include: "source.a#b" }, b: X }],
    ["an inner repository", { patterns: [{ include: "#a" }], repository: { a: X } }],
    ["an entry of the includer", { patterns: [{ include: "#a" }], repository: { b: X } }, { a: { include: "#b" } }],
    ["a cycle through a begin", { patterns: [X, { begin: "a", end: "b", patterns: [{ include: "$self" }] }] }],
    [
      "a cycle through a capture",
      { patterns: [X, { match: "a(b)", captures: { 1: { patterns: [{ include: "$self" }] } } }] },
    ],
    ["empty and unknown keys", { ...X, patterns: [], captures: null, comment: "a", _begin: "a" }],
  ])("%s works, and is no problem", async (_, rule, repository) => {
    expect(await scopesIn("x", grammarOf(rule, repository))).toBe("x");
    expect(marksOf(rule, repository)).toEqual([]);
  });

  test.each<[string, unknown]>([
    ["misplaced-key: patterns", { match: "x", patterns: [X] }],
    ["misplaced-key: contentName", { match: "x", contentName: "x" }],
    ["misplaced-key: beginCaptures", { match: "x", beginCaptures: { 0: { name: "x" } } }],
    ["misplaced-key: match", { match: "x", captures: { 0: { match: "x" } } }],
    ["misplaced-key: repository", { begin: "^", end: "$", patterns: [{ include: "#a" }], repository: { a: X } }],
    ["bad-value: {", { begin: "^", end: "$", patterns: X }],
    ["bad-regex: [\\\\w-.]", { match: "[\\w-.]", name: "x" }],
  ])("%s gives no scope", async (expected, rule) => {
    expect(await scopesIn("x", grammarOf(rule))).toBe("");
    expect(marksOf(rule)).toEqual([expected]);
  });

  test("an empty end never ends", async () => {
    const rule = { begin: "x", end: "", contentName: "inside" };
    expect(await scopesIn("xy", grammarOf(rule))).toBe("inside");
    expect(marksOf(rule)).toEqual(["missing-end: begin"]);
  });

  test.each<[unknown, object | undefined, string]>([
    [{ match: "x", name: null }, undefined, "bad-value: null"],
    [{ include: null }, undefined, "bad-value: null"],
    ["#a", undefined, "bad-value: #a"],
    [null, undefined, "bad-value: null"],
    [{ ...X, id: "first" }, undefined, "bad-value: id"],
    [{ include: "#comment" }, { comment: "text" }, "bad-value: #comment"],
    [{ include: "$self" }, undefined, "include-cycle: $self"],
    [{ patterns: [X, { include: "source.a" }] }, undefined, "include-cycle: source.a"],
    [{ include: "#a" }, { a: { patterns: [X, { include: "#b" }] }, b: { include: "#a" } }, "include-cycle: #a"],
    [{ begin: "^", end: "$", patterns: [{ include: "#a" }] }, { a: { include: "#a" } }, "include-cycle: #a"],
  ])("%j with %j breaks the grammar", async (rule, repository, expected) => {
    await expect(scopesIn("x", grammarOf(rule, repository))).rejects.toThrow();
    expect(marksOf(rule, repository)).toEqual([expected]);
  });
});

test("YAML has its variables put in, an alias reported once, and lines in brackets at any indentation", () => {
  const text = [
    "scopeName: source.a",
    "variables: { word: '(a)(b)' }",
    "patterns:",
    "  - { match: '{{word}}', captures: { 2: { name: b } } }",
    "  - { match: '{{fromTheBuild}}', captures: { 2: { name: b } } }",
    "  - patterns: [&open { begin: a }, { match: b,",
    "  name: b }, { include: '#none' }]",
    "  - patterns: [*open]",
  ].join("\n");
  expect(marks(text, "a.yaml")).toEqual(["missing-end: begin", "unknown-include: #none"]);
});

test("a comment silences its codes for the rule and all inside it, but no error", () => {
  const comment = "Filled in by the build. scopediff-ignore: unknown-include, bad-regex";
  const inside = { comment, patterns: [{ include: "#inside" }, { begin: "(" }] };
  expect(marksOf({ patterns: [inside, { include: "#outside" }] })).toEqual([
    "missing-end: begin",
    "bad-regex: (",
    "unknown-include: #outside",
  ]);
});

test("any grammar is linted without an exception, and alike in JSON and YAML", () => {
  const key = fc.constantFrom(..."match begin end while name include patterns repository captures 1 a".split(" "));
  const { rule } = fc.letrec((tie) => ({
    rule: fc.dictionary(key, tie("value"), { maxKeys: 4, noNullPrototype: true }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 0, 1, true, "", "(", "(a)\\1", "#a", "$self", "a.b#c", "$2", "#constructor"),
      tie("rule"),
      fc.array(tie("value"), { maxLength: 3 }),
    ),
  }));
  const codesIn = (text: string, path: string) =>
    lintGrammar(text, path, others)
      .problems.map(({ code }) => code)
      .sort();
  fc.assert(
    fc.property(rule, rule, (top, first) => {
      const grammar = { scopeName: "source.a", patterns: [first], ...(top as object) };
      expect(codesIn(dump(grammar, { noRefs: true }), "a.yaml")).toEqual(codesIn(JSON.stringify(grammar), "a.json"));
    }),
    { seed: 1, numRuns: 400 },
  );
});

test("the manual lists every code with its severity", () => {
  const manual = readFileSync(join(projectRoot, "docs/lint.md"), "utf8").split("## Problems in a grammar")[1];
  for (const [code, severity] of Object.entries(GRAMMAR_SEVERITIES)) {
    expect(manual.split("\n## ")[0]).toMatch(new RegExp(`^\\|[^|]*\`${code}\`[^|]*\\| ${severity} `, "m"));
  }
});
