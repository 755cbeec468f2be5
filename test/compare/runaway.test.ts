import { expect, test } from "vitest";
import { Comparison } from "../../src/compare/comparison";
import { readingsOf, textIn } from "./marked-text";

const open = "«punctuation.definition.string.begin|'»";
const close = "«punctuation.definition.string.end|'»";
const quoted = (text: string) => `«string.quoted|${open}${text}${close}»`;

interface Case {
  name: string;
  vscode: string;
  sublime: string;
  base?: string;
  /** For each finding, its kind and the text that it covers. */
  found: string[];
  cause?: string;
  message?: string;
}

const cases: Case[] = [
  {
    name: "a string that one editor opens hides all that lies inside it",
    vscode: `a ${quoted(" b\n\nif 1\nc")} d\n«keyword|e»`,
    sublime: "a ' b\n\n«keyword|if» «constant.numeric|1»\nc' d\ne",
    found: ["runaway: ' b\n\nif 1\nc'", "category: e"],
    cause: "' b",
    message:
      "VS Code is still inside a string that opened at 1:3; Sublime sees code at 3:1. They disagree through line 4.",
  },
  {
    name: "a string that both open starts to run away where only one closes it",
    vscode: `«string.quoted|${open}a\nb';\nc»`,
    sublime: `${quoted("a\nb")};\nc`,
    found: ["runaway: ;\nc"],
    message: "VS Code is still inside a string that opened at 1:1; Sublime sees code at 3:1.",
  },
  {
    name: "a comment that only one editor closes at the end of a line has its cause at the closing sign",
    vscode: "«comment.block|/* /* «punctuation.definition.comment.end|*/»\nx»",
    sublime: "«comment.block|/* /* */»\nx",
    found: ["runaway: */\nx"],
  },
  {
    name: "Sublime can be the one that carries on",
    vscode: "x /*\ny\n*/ z",
    sublime: "x «comment.block|/*\ny\n«punctuation.definition.comment|*/»» z",
    found: ["runaway: /*\ny\n*/"],
    message:
      "Sublime is still inside a comment that opened at 1:3; VS Code sees code at 2:1. They disagree through line 3.",
  },
  {
    name: "strings and code that stay swapped are one finding",
    vscode: `${quoted("a\nb ")}c${quoted(" d\ne ")}f\ng${quoted("\nh")}`,
    sublime: `'a\nb ${quoted("c")} d\ne ${quoted("f\ng")}\nh'`,
    found: ["runaway: 'a\nb 'c' d\ne 'f\ng'\nh'"],
  },
  {
    name: "a heredoc has its cause at its operator, on the line before its text",
    vscode: "a «keyword.operator.heredoc|<<» b\n«string.unquoted.heredoc|# c»",
    sublime: "a «keyword.operator.bitwise|<<» b\n«comment.line|# c»",
    found: ["runaway: << b\n# c"],
    cause: "<< b",
    message: "VS Code is still inside a heredoc that opened at 1:3; Sublime sees a comment at 2:1.",
  },
  {
    name: "an embedded language",
    base: "text.html",
    vscode: "<s>«source.js|a</s>\nb»",
    sublime: "<s>«source.js|a»</s>\nb",
    found: ["runaway: </s>\nb"],
    message: "VS Code is still inside an embedded language that opened at 1:4; Sublime sees plain text at 2:1.",
  },
  {
    name: "math",
    base: "text.tex",
    vscode: "a «meta.math|$\nb»",
    sublime: "a $\nb",
    found: ["runaway: $\nb"],
  },
  {
    name: "a type goes back to its cause from the first text that it harms",
    vscode: "a «meta.type.parameters|< b\nc\n«entity.name.type|if»»",
    sublime: "a < b\nc\n«keyword|if»",
    found: ["runaway: < b\nc\nif"],
    message: "VS Code is still inside a type that opened at 1:3; Sublime sees a keyword at 3:1.",
  },
  {
    name: "structure that only one grammar marks is no runaway while it harms nothing",
    vscode: "a «meta.type.parameters|<\nb\nc>»",
    sublime: "a <\nb\nc>",
    found: [],
  },
  {
    name: "line comments that follow one another are no runaway",
    vscode: "«comment.line|# a»\n«comment.line|# b»",
    sublime: "# a\n# b",
    found: ["lexical: # a", "lexical: # b"],
  },
  {
    name: "strings that open at the start of each line are no runaway",
    vscode: `${quoted("a")}\n${quoted("b")}`,
    sublime: "'a'\n'b'",
    found: ["lexical: 'a'", "lexical: 'b'"],
  },
  {
    name: "a convention explains a construct over any number of lines",
    vscode: "«string.quoted.docstring|a\nb\nc»",
    sublime: "«comment.block.documentation|a\nb\nc»",
    found: [],
  },
  {
    name: "two runaways with agreement between them stay two",
    vscode: `${quoted("\na")}\nb\n${quoted("\nc")}`,
    sublime: "'\na'\nb\n'\nc'",
    found: ["runaway: '\na'", "runaway: '\nc'"],
  },
];

test.each(cases)("$name", ({ vscode, sublime, base, found, cause, message }) => {
  const readings = readingsOf(vscode, sublime, base);
  const divergences = new Comparison(readings).findings();
  expect(divergences.map((each) => `${each.kind}: ${textIn(readings.lines, each)}`)).toEqual(found);
  if (cause) expect(textIn(readings.lines, divergences[0]!.runaway!.cause)).toBe(cause);
  if (message) expect(divergences[0]!.message).toBe(message);
});
