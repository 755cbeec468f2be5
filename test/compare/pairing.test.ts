import { describe, expect, test } from "vitest";
import { Comparison } from "../../src/compare/comparison";
import { conventionFor, CONVENTIONS } from "../../src/compare/conventions";
import { ScopeStack, splitScopes } from "../../src/core/scope-stack";
import { readingsOf, textIn } from "./marked-text";

function findingOn(text: string, vscode: string, sublime: string, base?: string) {
  const readings = readingsOf(`«${vscode}|${text}»`, `«${sublime}|${text}»`, base);
  return new Comparison(readings).findingAt({ line: 0, column: 0 });
}

const readingsIn = (message = "") => message.replace(/ (VS Code|Sublime) is probably wrong: .*/, "");

test.each([
  ["# a b", "comment.line", "", "lexical", "a comment", "plain code"],
  ["'a b'", "", "string.quoted", "lexical", "plain code", "a string"],
  ["x", "string.quoted invalid.illegal", "meta.string string.quoted", "lexical", "invalid text", "a string"],
  ["x", "keyword.other", "invalid.illegal.stray", "lexical", "a keyword", "invalid text"],
  ["x", "string.unquoted.argument", "keyword.control", "lexical", "an unquoted string", "a keyword"],
  ["; a b", "comment.line", "meta.string string.unquoted", "lexical", "a comment", "an unquoted string"],
  ["x", "entity.name.type", "keyword.control", "category", "a type name", "a keyword"],
  ["x", "keyword.operator.expression.of", "variable.other", "category", "a keyword", "a variable"],
  ["1", "", "meta.number constant.numeric.value", "category", "plain code", "a number"],
  ["x", "variable.other", "constant.language.null", "category", "a variable", "a built-in value"],
  ["x", "", "entity.name.function", "category", "plain code", "a function name"],
  ["x", "entity.name.function.definition", "", "category", "a function's definition", "plain code"],
  ["x", "", "variable.function", "category", "plain code", "a call"],
  ["x", "variable.parameter", "", "category", "a variable", "plain code"],
  ["x", "entity.name.type", "variable.other", "category", "a type name", "a variable"],
  ["x", "variable.other.constant", "support.type", "category", "a constant", "a type name"],
  [
    "<",
    "punctuation.definition.generic",
    "keyword.operator.comparison",
    "category",
    "an angle bracket",
    "a comparison",
  ],
  ["\\n", "string.quoted", "string.quoted constant.character.escape", "category", "a string", "an escape"],
  ["x", "string.quoted", "meta.string meta.interpolation variable.other", "category", "a string", "interpolated code"],
])("%j as %j against %j is %s", (text, vscode, sublime, kind, vscodeWords, sublimeWords) => {
  const finding = findingOn(text, vscode, sublime);
  expect(finding?.kind).toBe(kind);
  expect(readingsIn(finding?.message)).toBe(`VS Code sees ${vscodeWords}; Sublime sees ${sublimeWords}.`);
});

test.each([
  ["markup.math.inline", "", "lexical", "math", "plain text"],
  ["markup.bold markup.italic", "markup.bold", "category", "bold text and italic text", "bold text"],
  ["", "markup.heading.3", "category", "plain text", "a heading"],
])("in prose, %j against %j is %s", (vscode, sublime, kind, vscodeWords, sublimeWords) => {
  const message = `VS Code sees ${vscodeWords}; Sublime sees ${sublimeWords}.`;
  expect(findingOn("x", vscode, sublime, "text.demo")).toMatchObject({ kind, message });
});

test.each([
  ["storage.type.function", "keyword.declaration.function"],
  ["keyword.control.flow", "keyword.operator.iteration.in"],
  ["entity.name.function", "variable.function"],
  ["entity.name.type", "support.class"],
  ["storage.modifier.import.java", "variable.namespace"],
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
  ["meta.recipe", "source.shell.embedded keyword.control"],
])("%j against %j is only naming", (vscode, sublime) => {
  expect(findingOn("x", vscode, sublime)).toMatchObject({ kind: "naming", severity: "hint", suspect: "unknown" });
});

describe("extent comes before names", () => {
  const quotes = (text: string) =>
    `«punctuation.definition.string.begin|"»${text}«punctuation.definition.string.end|"»`;
  const found = (vscode: string, sublime: string) => {
    const readings = readingsOf(vscode, sublime);
    return new Comparison(readings).findings().map((each) => `${each.kind}: ${textIn(readings.lines, each)}`);
  };

  test.each([
    ["a name that is coloured as a number", "«constant.numeric|List».a", "«support.other.module|List».a"],
    ["markup in a documentation comment", "«comment.line|#' a» «keyword|b»", "«comment.line.documentation|#' a b»"],
    [
      "documentation that holds its attribute",
      '«comment.block.documentation|@doc "a b"»',
      `«support|@doc» «string|${quotes("a b")}»`,
    ],
    ["a language in the other's string", "«source.guest|«keyword|if» a»", "«string.quoted|if a»"],
    [
      "interpolation in a comment",
      "«comment.block|/* #{a} */»",
      "«comment.block|/* »«meta.interpolation|#{a}»«comment.block| */»",
    ],
    [
      "a character constant",
      "«string|'«constant.character.escape|\\0»'»",
      "«constant.character|'«constant.character.escape|\\0»'»",
    ],
    ["a string whose text is verbatim", `«string|${quotes("«markup.raw|a»")}»`, `«string|${quotes("a")}»`],
    [
      "code in a string that one editor clears",
      "«string|a«meta.tag|«keyword|if»»b»",
      "«string|a»«variable|if»«string|b»",
    ],
    ["a docstring", `«string.quoted.docstring|${quotes("a")}»`, '«comment.block|"a"»'],
    ["a name that is dimmed as a comment", "f «comment.unused|_b» c", "f «variable.other|_b» c"],
    ["a prefix inside the literal", `«string|r${quotes("a")}»`, `«storage.type|r»«string|${quotes("a")}»`],
    ["quotes outside the literal", `«string|${quotes("a")}»`, quotes("«string|a»")],
    [
      "code between quotes that both editors pair",
      `«string|${quotes("a: b")}»`,
      '«punctuation.definition.annotation.begin|"»«variable|a»: b«punctuation.definition.annotation.end|"»',
    ],
  ])("%s is no finding", (_, vscode, sublime) => expect(found(vscode, sublime)).toEqual([]));

  test.each([
    ["a keyword that is coloured as a regex", "«string.regexp|open» a", "«keyword.control|open» a", "open"],
    ["an attribute that is coloured as a comment", "«comment|@doc no»", "«support|@doc» «constant|no»", "@doc no"],
    ["a directive", "«comment.line|#needs a»", "«punctuation|#»«keyword|needs» a", "#needs a"],
    ["a shebang line", "#!/bin/a b", "«comment.line|#!/bin/a b»", "#!/bin/a b"],
    ["text between marked quotes", quotes("a b"), `«string|${quotes("a b")}»`, "a b"],
  ])("%s is no warning", (_, vscode, sublime, text) => expect(found(vscode, sublime)).toEqual([`category: ${text}`]));

  test.each([
    ["a comment that is called a string", "«string.quoted|// a b»", "«comment.line|// a b»", "// a b"],
    ["a string that is called a comment", `f «comment.block|${quotes("a")}»`, `f «string|${quotes("a")}»`, '"a"'],
    ["a string that is called a keyword", `«keyword|${quotes("a")}»`, `«string|${quotes("a")}»`, "a"],
  ])("%s is a warning", (_, vscode, sublime, text) => expect(found(vscode, sublime)).toEqual([`lexical: ${text}`]));

  test("a comment that starts inside the other's string is", () => {
    const vscode = '«string|"a »«comment.line|// b" c»';
    expect(found(vscode, `«string|${quotes("a // b")}» c`)).toEqual(['lexical: // b" c']);
  });

  test("a number is one finding, however an editor cuts it", () => {
    const sublime = "«meta.number|«constant.numeric|0»«punctuation.separator.decimal|.»«constant.numeric|5»»";
    expect(found("0.5", sublime)).toEqual(["category: 0.5"]);
  });

  test("neighbours that differ in different ways each get a message that is true of them", () => {
    expect(found("«entity.name.type|a» b", "«keyword|a» «entity.name.class|b»")).toEqual([
      "category: a",
      "category: b",
    ]);
  });
});

test.each([
  ["equal stacks", "source.demo", "source.demo", "meta.block keyword", "meta.block keyword"],
  ["labels of languages", "source.ts", "source.ts", "meta.block.ts keyword.ts", "meta.block.js keyword.js"],
  ["source and text", "source.demo", "text.html.demo", "entity.name.tag.demo", "entity.name.tag.html"],
])("%s do not differ", (_, vscodeBase, sublimeBase, vscode, sublime) => {
  const { lines, vscode: vscodeReading } = readingsOf(`«${vscode}|x»`, "x", vscodeBase);
  const readings = { lines, vscode: vscodeReading, sublime: readingsOf("x", `«${sublime}|x»`, sublimeBase).sublime };
  expect(new Comparison(readings, { naming: true }).findings()).toEqual([]);
});

test("a stack as deep as the limit allows is judged", () => {
  expect(findingOn("# a b", `${"meta.group ".repeat(5_000)}comment`, "")?.kind).toBe("lexical");
});

describe("conventions", () => {
  const rows = Object.entries(CONVENTIONS).flatMap(([languages, rows]) =>
    rows.map(([vscode, sublime, reason]) => ({ language: languages.split(",")[0]!, vscode, sublime, reason })),
  );
  /** The scopes that the first alternative of a selector asks for. */
  const scopesFor = (selector: string) => splitScopes(selector.replace(/^\(/, "").split(/,|(?:^| )- /)[0]!);

  test.each(rows)("$reason holds in its language, and in no other", ({ language, vscode, sublime, reason }) => {
    const reasonIn = (...languages: string[]) => {
      const own = scopesFor(vscode).filter((scope) => !/^source\b/.test(scope));
      const stackOf = (scopes: string[]) => ScopeStack.root().pushAll([...languages, ...scopes]);
      return conventionFor({ vscode: stackOf(own), sublime: stackOf(scopesFor(sublime)) });
    };
    expect(reasonIn(language)).toBeDefined();
    expect(reasonIn("source.toy")).toBeUndefined();
    expect(reasonIn(language, "source.toy")).toBeUndefined();
    expect(reason).toMatch(/^[A-Z].*\.$/);
  });

  test("a message gives the reason", () => {
    expect(findingOn("x", "keyword.other", "variable.parameter", "source.sql")?.message).toMatch(
      /^VS Code calls this keyword.other; Sublime calls it variable.parameter. VS Code marks the reserved words/,
    );
  });

  test("a row that does not name invalid text does not excuse it", () => {
    expect(findingOn("x", "meta.preprocessor invalid.illegal", "meta.preprocessor", "source.c")?.kind).toBe("lexical");
  });

  // Sublime's selectors silently ignore whatever follows `a (b | c)`, which would make a convention far too broad.
  test("each group is joined to its neighbours with an operator", () => {
    const selectors = rows.flatMap(({ vscode, sublime }) => [vscode, sublime]);
    expect(selectors.filter((selector) => /[\w+)]\s*\(|\)\s*\w/.test(selector))).toEqual([]);
  });
});
