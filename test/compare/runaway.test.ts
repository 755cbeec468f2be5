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
    name: "a missed escape is the cause, and no finding of its own",
    vscode: `${quoted("\\")}«string.quoted|${open}\nif»`,
    sublime: `${quoted("«constant.character.escape|\\'»")}\n«keyword|if»`,
    found: ["runaway: \\''\nif"],
    cause: "\\''",
  },
  {
    name: "an editor that marks only the quotes of a string is inside it too",
    vscode: `${open}a\nb${close}`,
    sublime: quoted("a\nb"),
    found: ["category: a", "category: b"],
  },
  {
    name: "one editor may embed a language in a heredoc",
    vscode: "«source.host|<<A\n«string.unquoted.heredoc|if x»\nA»",
    sublime: "«source.host|<<A\n«source.guest|«keyword|if» x»\nA»",
    found: [],
  },
  {
    name: "both may embed it, and only one call it a string",
    vscode: "<<A\n«string.unquoted.heredoc source.guest|«keyword|if» x»\nA",
    sublime: "<<A\n«source.guest|«keyword|if» x»\nA",
    found: [],
  },
  {
    name: "a docstring may be a string to one editor and line comments to the other",
    vscode: '«comment.line|"""»\n«comment.line|a b»\n«comment.line|"""»',
    sublime: '«string.quoted|"""\na b\n"""»',
    found: [],
  },
  {
    name: "the closing tag of a heredoc may be inside it or not",
    vscode: "<<A\n«string.unquoted.heredoc|x\n«keyword.operator.heredoc|A»»",
    sublime: "<<A\n«string.unquoted.heredoc|x»\n«entity.name.tag.heredoc|A»",
    found: [],
  },
  {
    name: "a string that one editor opens hides all that lies inside it",
    vscode: `a ${quoted(" b\n\nif 1\nc")} d\n«keyword|e»`,
    sublime: "a ' b\n\n«keyword|if» «constant.numeric|1»\nc' d\ne",
    found: ["runaway: ' b\n\nif 1\nc'", "category: e"],
    cause: "' b",
    message:
      "For VS Code, a string that starts at 1:3 goes on at 3:1, where Sublime sees a keyword. They disagree through line 4.",
  },
  {
    name: "a string that both open starts to run away where only one closes it",
    vscode: `«string.quoted|${open}a\nb';\nc»`,
    sublime: `${quoted("a\nb")};\nc`,
    found: ["runaway: ;\nc"],
    message: "For VS Code, a string that starts at 1:1 goes on at 3:1, where Sublime sees plain code.",
  },
  {
    name: "a comment that only one editor closes at the end of a line has its cause at the closing sign",
    vscode: "«comment.block|/* «comment.block|/* «punctuation.definition.comment.end|*/»»\nx»",
    sublime: "«comment.block|/* /* */»\nx",
    found: ["runaway: */\nx"],
  },
  {
    name: "Sublime can be the one that carries on",
    vscode: "x /*\ny\n*/ z",
    sublime: "x «comment.block|/*\ny\n«punctuation.definition.comment|*/»» z",
    found: ["runaway: /*\ny\n*/"],
    message:
      "For Sublime, a comment that starts at 1:3 goes on at 2:1, where VS Code sees plain code. They disagree through line 3.",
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
    message: "For VS Code, a heredoc that starts at 1:3 goes on at 2:1, where Sublime sees a comment.",
  },
  {
    name: "an embedded language",
    base: "text.html",
    vscode: "<s>«source.js|a</s>\nb»",
    sublime: "<s>«source.js|a»</s>\nb",
    found: ["runaway: </s>\nb"],
    message: "For VS Code, an embedded language that starts at 1:4 goes on at 2:1, where Sublime sees plain text.",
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
    message:
      "For VS Code, the scope meta.type.parameters that starts at 1:3 goes on at 3:1, where Sublime sees a keyword.",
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
    name: "a comment with no scope on its opener runs away, although a real comment comes next",
    vscode: "«comment|// a\n// b\nif»",
    sublime: `${["a", "b"].map((text) => `«comment.line|«punctuation.definition.comment|//» ${text}»`).join("\n")}\n«keyword|if»`,
    found: ["runaway: // a\n// b\nif"],
  },
  {
    name: "strings that open at the start of each line are no runaway",
    vscode: `${quoted("a")}\n${quoted("b")}`,
    sublime: "'a'\n'b'",
    found: ["lexical: 'a'", "lexical: 'b'"],
  },
  {
    name: "a string of which only the quotes and an escape have scopes is a finding",
    vscode: `${open}a«constant.character.escape|\\n»b${close}`,
    sublime: quoted("a«constant.character.escape|\\n»b"),
    found: [expect.stringMatching(/^category: a/)],
  },
  {
    name: "an added line of a patch is no removed one",
    vscode: "«markup.deleted|+a»",
    sublime: "«markup.inserted|+a»",
    found: ["category: +a"],
  },
  {
    name: "a literal that both editors cut alike may have any name",
    vscode: "«string.quoted.docstring|a\nb\nc»",
    sublime: "«comment.block.documentation|a\nb\nc»",
    found: [],
  },
  {
    name: "a line comment goes on after a backslash",
    vscode: "«comment.line|# a \\\nb»",
    sublime: "«comment.line|# a \\»\n«keyword|b»",
    found: ["runaway: # a \\\nb"],
  },
  {
    name: "a substitution that is painted as a string",
    vscode: "«string.interpolated.dollar|$(a)\n«keyword|if»»",
    sublime: "«meta.interpolation|$(a)»\n«keyword|if»",
    found: ["runaway: $(a)\nif"],
  },
  {
    name: "a state with no scope shows as a difference that goes on over the end of a line",
    vscode: "a «variable|b»\n«variable|if» «variable|1»",
    sublime: "a «entity.name.tag|b»\n«keyword|if» «constant.numeric|1»",
    found: ["runaway: b\nif 1"],
    message: "The editors part at 1:3, and still differ at 2:1, where VS Code sees a variable and Sublime a keyword.",
  },
  {
    name: "a word that one grammar does not know is no runaway of the block round it",
    vscode: "«meta.block|a\n«variable|unless» b»\nc",
    sublime: "a\n«keyword|unless» b\nc",
    found: ["category: unless"],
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
  if (message) expect(divergences[0]!.message.replace(/ [\w ]+ is probably wrong: .*/, "")).toBe(message);
});
