import { describe, expect, test } from "vitest";
import { Comparison } from "../../src/compare/comparison";
import { EMBEDDING_CONVENTIONS } from "../../src/compare/conventions/embedding";
import { INVALID_CONVENTIONS } from "../../src/compare/conventions/invalid";
import { NAMING_CONVENTIONS } from "../../src/compare/conventions/names";
import { REALM_CONVENTIONS } from "../../src/compare/conventions/realms";
import { ROLE_CONVENTIONS } from "../../src/compare/conventions/roles";
import { readingsOf } from "./marked-text";

function divergenceOf(vscode: string, sublime: string, base?: string) {
  const readings = readingsOf(`«${vscode}|x»`, `«${sublime}|x»`, base);
  return new Comparison(readings).findingAt({ line: 0, column: 0 });
}

test.each([
  ["comment.line", "", "lexical", "a comment", "code"],
  ["variable.other", "string.quoted", "lexical", "code", "a string"],
  ["string.regexp", "keyword.operator", "lexical", "a regex", "code"],
  ["string.quoted invalid.illegal", "meta.string string.quoted", "lexical", "invalid text", "a string"],
  ["keyword.other", "invalid.illegal.stray", "lexical", "code", "invalid text"],
  ["string.quoted source.js comment.line", "meta.string source.js string.quoted", "lexical", "a comment", "a string"],
  ["string.quoted source.sql variable.other", "variable.other", "lexical", "code inside a string", "code"],
  ["string.quoted", "meta.string meta.interpolation variable.other", "lexical", "a string", "code"],
  ["string.unquoted.argument", "keyword.control", "lexical", "an unquoted string", "a keyword"],
  ["entity.name.type", "keyword.control", "category", "a type name", "a keyword"],
  ["keyword.operator.expression.of", "variable.other", "category", "a keyword", "a variable"],
  ["", "meta.number constant.numeric.value", "category", "plain code", "a number"],
  ["variable.other", "constant.language.null", "category", "a variable", "a built-in value"],
  ["", "entity.name.function", "category", "plain code", "a function name"],
  [
    "punctuation.definition.typeparameters",
    "keyword.operator.comparison",
    "category",
    "a bracket of type parameters",
    "a comparison",
  ],
  ["string.quoted", "string.quoted constant.character.escape", "category", "a string", "an escape"],
  ["meta.type entity.name.type", "variable.other", "category", "a type name", "a variable"],
])("%j against %j is %s", (vscode, sublime, kind, ours, theirs) => {
  expect(divergenceOf(vscode, sublime)).toMatchObject({
    kind,
    message: `VS Code sees ${ours}; Sublime sees ${theirs}.`,
  });
});

test.each([
  ["markup.math.inline", "markup.raw.inline", "lexical", "math", "verbatim text"],
  ["markup.bold markup.italic", "markup.bold", "category", "bold text and italic text", "bold text"],
  ["", "markup.heading.3", "category", "plain text", "a heading"],
])("in prose, %j against %j is %s", (vscode, sublime, kind, ours, theirs) => {
  const message = `VS Code sees ${ours}; Sublime sees ${theirs}.`;
  expect(divergenceOf(vscode, sublime, "text.demo")).toMatchObject({ kind, message });
});

// The equivalences between the two editors' default grammars.
test.each([
  ["storage.type.function", "keyword.declaration.function"],
  ["keyword.control.flow", "keyword.operator.iteration.in"],
  ["entity.name.function", "variable.function"],
  ["entity.name.type", "support.class"],
  ["entity.name.type", "variable.other"],
  ["storage.modifier.import", "variable.namespace"],
  ["storage.type.annotation", "variable.annotation"],
  ["variable.other.property", "meta.property.object"],
  ["keyword.operator.access.dot", "punctuation.accessor"],
  ["constant.numeric keyword.other.unit", "meta.number constant.numeric.suffix"],
  ["constant.language.symbol", "constant.other.symbol"],
  ["string.template meta.template.expression variable", "meta.string meta.interpolation source.js.embedded variable"],
  ["string.quoted.double variable.other", "meta.string meta.interpolation variable.other"],
  ["string.quoted.docstring", "comment.block.documentation"],
  ["string.regexp.quoted.single", "meta.string string.quoted.double"],
  ["string.unquoted.heredoc", "meta.string.heredoc source.sql keyword.other"],
  ["string support.type.property-name", "meta.mapping.key string.quoted.double"],
  ["string.unquoted.plain constant.numeric", "constant.numeric.value"],
  ["comment.block storage.type.class.jsdoc", "comment.block entity.other.attribute-name"],
  ["comment.block", "comment.block source.java string.quoted"],
  ["support.function invalid.deprecated", "support.function"],
])("%j against %j is only naming", (vscode, sublime) => {
  expect(divergenceOf(vscode, sublime)).toMatchObject({ kind: "naming", severity: "hint" });
});

test("equal stacks are no divergence", () => {
  expect(divergenceOf("meta.block keyword", "meta.block keyword")).toBeUndefined();
});

test.each([
  [
    "string.quoted.docstring",
    "comment.block.documentation",
    "A docstring is a string to VS Code and a comment to Sublime.",
  ],
  [
    "entity.name.function",
    "variable.function",
    "Sublime keeps entity.name for definitions; VS Code uses it for calls too.",
  ],
])("the message for %j against %j gives the convention's reason", (vscode, sublime, reason) => {
  expect(divergenceOf(vscode, sublime)?.message).toBe(
    `VS Code calls this ${vscode}; Sublime calls it ${sublime}. ${reason}`,
  );
});

test("a convention for one language holds in no other", () => {
  expect(divergenceOf("keyword.other", "variable.parameter", "source.sql")?.kind).toBe("naming");
  expect(divergenceOf("keyword.other", "variable.parameter", "source.go")?.kind).toBe("category");
});

test("a stack as deep as the limit allows is classified", () => {
  expect(divergenceOf(`${"meta.group ".repeat(5_000)}comment`, "")?.kind).toBe("lexical");
});

describe("the tables of conventions", () => {
  const conventions = [
    EMBEDDING_CONVENTIONS,
    INVALID_CONVENTIONS,
    REALM_CONVENTIONS,
    ROLE_CONVENTIONS,
    NAMING_CONVENTIONS,
  ].flat();

  // Sublime's selectors silently ignore whatever follows `a (b | c)`, which would make a convention far too broad.
  test("join each group to its neighbours with an operator", () => {
    const selectors = conventions.flatMap(({ vscode, sublime }) => [vscode, sublime]);
    expect(selectors.filter((selector) => /[\w+)]\s*\(|\)\s*\w/.test(selector))).toEqual([]);
  });

  test("give each reason as a sentence", () => {
    expect(conventions.filter(({ reason }) => !/^[A-Z].*\.$/.test(reason))).toEqual([]);
  });
});
