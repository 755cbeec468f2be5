import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LineIndex } from "../../src/core/position";
import { matchesSelector, parseSelector } from "../../src/core/selector";
import { referencesOf, regexesOf } from "../../src/engine/link/check";
import { parseSyntaxFile } from "../../src/engine/parse/parse";
import { visitPatterns, type Written } from "../../src/engine/parse/syntax-file";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { ownGrammar, scopesAt, scopesAtMark, tokenizerOf } from "./harness";

const tokenize = await tokenizerOf(ownGrammar("sublime-syntax"));
const rule = (text: string) => `contexts:\n  main:\n${text.replace(/^/gm, "    ")}`;

test.each([
  ["‸%YAML 1.2", "keyword.other.directive"],
  ["‸name: A", "entity.name.tag"],
  ["name: C‸#", "string.unquoted.plain"],
  ["name: A ‸# b", "comment.line"],
  ["scope: ‸source.a", "string.unquoted.scope"],
  ["version: ‸2", "constant.numeric"],
  ["extends:\n  - Packages/C‸#/A b.sublime-syntax", "string.unquoted.path"],
  ["first_line_match: ‸^a", "string.regexp keyword.control.anchor"],
  ["variables:\n  ‸name: a", "variable.other.definition"],
  ["variables:\n  a: b\n# c\n  d: '{{‸a}}'", "string.regexp variable.other.readwrite"],
  ["variables:\n  a: (\n  ‸b: c", "variable.other.definition - string"],
  ["contexts:\n  ‸main:", "entity.name.function.context"],
  ["contexts:\n  main:\n  - match: ‸a\n", "string.regexp"],
  [rule("- match: a‸+"), "keyword.operator.quantifier"],
  [rule("- match: a‸#b"), "string.regexp - comment"],
  [rule("- match: a ‸# b"), "comment - string"],
  [rule("- match: 'a ‸# b'"), "string.regexp - comment"],
  [rule("- match: 'a''‸b'"), "string.quoted.single string.regexp"],
  [rule("- match: '' ‸# a"), "comment - string"],
  [rule('- match: "a\\"‸b"'), "string.quoted.double string.regexp"],
  [rule("- match: a[‸+]"), "constant.other.character-class.set - keyword"],
  [rule("- match: '[a' ‸# b"), "comment - constant"],
  [rule("- match: a‸\\1"), "keyword.other.back-reference"],
  [rule("- match: a ‸|\n    b"), "keyword.operator.or"],
  [rule("- match: |-\n    a ‸# b"), "string.regexp - comment"],
  [rule("- match: |-\n    (?x)\n\n    a ‸# b"), "string.regexp comment"],
  [rule("- match: |-\n    (?x: [‸#] )"), "string.regexp - comment"],
  [rule("- match: |-\n    ‸scope: a"), "string.regexp - entity"],
  [rule("- match: |-\n    [(\n  ‸scope: a"), "entity.name.tag - string"],
  [rule("- match: 'a\n  ‸scope: b"), "entity.name.tag - string"],
  [rule("- match: a\n  push:\n    - - match: |\n          b\n        ‸pop: 1"), "keyword.control.flow - string"],
  [rule("- match: a\n  scope: b\n    ‸c"), "string.unquoted.scope"],
  [rule("- match: a\n  captures:\n    1: ‸b"), "string.unquoted.scope"],
  [rule("- match: a\n  captures: {1: b, 2: ‸c}"), "string.unquoted.scope"],
  [rule("- match: a\n  set: [b, ‸c]"), "variable.function.context"],
  [rule("- match: a\n  set:\n    - ‸b"), "variable.function.context"],
  [rule("- match: a\n  fail: ‸b"), "entity.name.label"],
  [rule("- include: scope:‸source.c#a"), "string.unquoted.scope"],
  [rule("- include: scope:source.c#‸a"), "variable.function.context"],
  [rule("- { match: 'a‸+', pop: true }"), "keyword.operator.quantifier"],
  [rule("- { match: a, pop: ‸true }"), "constant.language"],
  [rule("- ‸mtach: a"), "meta.key.unknown"],
])("%j is %s", (marked, selector) => {
  const scopes = scopesAtMark(tokenize, marked);
  expect(matchesSelector(parseSelector(selector), scopes), scopes.join(" ")).toBe(true);
});

describeTier("sublime-packages", "on Sublime's default syntaxes", () => {
  test("every name and regex that the YAML parser finds is read as one, so nothing runs away", () => {
    const names = readdirSync(sublimePackagesPath, { recursive: true, encoding: "utf8" });
    const wrong: string[] = [];
    let checked = 0;
    for (const name of names.filter((each) => each.endsWith(".sublime-syntax"))) {
      const text = readFileSync(join(sublimePackagesPath, name), "utf8").replaceAll("\r", "");
      const lines = tokenize(text);
      const index = new LineIndex(text);
      const check = ({ start, end }: Written, source: string) => {
        const selector = parseSelector(source);
        const written = text.slice(start, end);
        if (written.trim() === "") return;
        for (const offset of [start + written.search(/\S/), start + written.trimEnd().length - 1]) {
          const { line, column } = index.positionAt(offset);
          checked++;
          if (!matchesSelector(selector, scopesAt([lines[line]], column))) wrong.push(`${name}:${line + 1} ${source}`);
        }
      };
      const { variables, contexts } = parseSyntaxFile(text, name);
      for (const variable of variables) {
        check(variable.name, "variable.other.definition - string");
        check(variable.value, "string.regexp");
      }
      for (const context of contexts) {
        check(context.name, "entity.name.function.context - string");
        for (const outer of context.patterns) {
          visitPatterns(outer, (pattern) => {
            if ("match" in pattern) for (const { regex } of regexesOf(pattern)) check(regex, "string.regexp");
            const reference = "(variable.function | storage.type.reference | string.unquoted) - string.regexp";
            for (const target of referencesOf(pattern)) check(target, reference);
          });
        }
      }
    }
    expect(wrong).toEqual([]);
    expect(checked).toBeGreaterThan(50_000);
  });
});
