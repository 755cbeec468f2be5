import { beforeAll, expect, test } from "vitest";
import { mayBeBroken, mayBeTaste } from "../../src/audit/doubts";
import { reduce } from "../../src/audit/reduce";
import { Comparison } from "../../src/compare/comparison";
import type { Finding } from "../../src/core/finding";
import { splitLines, type Lines } from "../../src/core/lines";
import { loadOniguruma } from "../../src/files/installation";
import { readingsOf } from "../compare/marked-text";
import { loadSyntax, syntaxText } from "../engine/harness";

beforeAll(loadOniguruma);

const closer = (match: string, scope: string) => ({ match, scope, pop: true });
const syntax = loadSyntax({
  "S.sublime-syntax": syntaxText({
    main: [
      { match: "\\w+(?=\\()", scope: "variable.function" },
      { match: "\\d+", scope: "constant.numeric" },
      { match: "\\w+", scope: "variable" },
      { match: "[=+/]", scope: "keyword.operator" },
      { match: ",", scope: "punctuation.separator" },
      { match: "<", scope: "punctuation.definition.tag.begin" },
      { match: ">", scope: "punctuation.definition.tag.end" },
      { match: "\\{", push: [{ meta_scope: "meta.block" }, closer("\\}", "punctuation"), { include: "main" }] },
      { match: '"', push: "string" },
    ],
    string: [
      { meta_scope: "string.quoted" },
      closer('"', "punctuation.definition.string.end"),
      { match: "\\{", scope: "punctuation.section.interpolation.begin", push: "interpolation" },
    ],
    interpolation: [closer("\\}", "punctuation.section.interpolation.end"), { include: "main" }],
  }),
});
const tokenize = (lines: Lines) => syntax.tokenize(lines).tokens;

function findingIn(lines: Lines, rest: Partial<Finding> = {}): Finding {
  const line = lines.findIndex((text) => text.includes("bug"));
  return { kind: "category", vscode: [], start: { line, column: lines[line]?.indexOf("bug") }, ...rest } as Finding;
}

/** The other editor misreads `bug`, as long as the text has whatever else it needs. */
async function reduced(text: string, needs = /./, isBroken = false) {
  const lines = splitLines(text);
  const reduction = await reduce({ lines, tokens: tokenize(lines), isBroken }, findingIn(lines), (tried) =>
    Promise.resolve({
      tokens: tokenize(tried),
      findingAt: () => Promise.resolve(needs.test(tried.join("\n")) ? findingIn(tried) : undefined),
    }),
  );
  return reduction?.sample;
}

test.each([
  ["a call may lose all its arguments", "bug(1, 2)\n", /\(/, "bug()\n"],
  ["a block may lose all its statements", "bug {\n  a = 1\n}\n", /\{/, "bug {\n}\n"],
  ["other brackets keep an item", "bug[a, b, c]\n", /\[/, "bug[c]\n"],
  ["an interpolation keeps its code", 'bug = "{a}"\n', /\{/, 'bug = "{a}"\n'],
  ["a string keeps a word", 'bug = "a b c"\n', /"/, 'bug = "a"\n'],
  ["a comma goes with the last item", "[\nbug,\n2\n]\n", /\[/, "[\nbug\n]\n"],
  ["an operator keeps an operand", "f(\nbug +\n2\n)\n", /f\(/, "f(\nbug +\n2\n)\n"],
])("%s", async (_, text, needs, sample) => {
  expect(await reduced(text, needs)).toBe(sample);
});

test("code that is broken already is cut further", async () => {
  expect(await reduced("f(\nbug +\n2\n)\n", /f\(/, true)).toBe("f(\nbug +\n)\n");
});

const runawayFrom = (column: number) =>
  ({ kind: "runaway", runaway: { side: "vscode", opened: { line: 0, column }, isLiteral: true } }) as Partial<Finding>;

test.each<[string, string, Partial<Finding>, boolean]>([
  ["a whole statement", "bug = 1\n", {}, false],
  ["one in a block", "a {\nbug = 1\n}\n", {}, false],
  ["one after a line that Sublime is done with", "a b\nbug = 1\n", {}, true],
  ["one that VS Code calls invalid", "bug = 1\n", { vscode: ["invalid.illegal"] }, true],
  ["a word on its own", "bug\n", {}, true],
  ["a whole tag", "<bug a>\n", {}, false],
  ["a tag with no end", "<bug a\n", {}, true],
  ["a runaway from a string", 'bug = "a"\nb\n', runawayFrom(6), false],
  ["a runaway from a quote that Sublime leaves plain", "bug = 'a\nb\n", runawayFrom(6), true],
])("whether %s may be broken code", (_, sample, rest, expected) => {
  const finding = findingIn(splitLines(sample), rest);
  expect(mayBeBroken({ sample, finding, isComplete: true }, tokenize)).toBe(expected);
});

test.each([
  ["a missed keyword", "if a", "«keyword.control|if» a", false],
  ["a missed comment", "# a b", "«comment.line|«punctuation.definition.comment|#» a b»", false],
  ["ignored text as a comment", "a b c", "«comment.line.ignored|a b c»", true],
  ["a library's name", "«variable.other|puts»", "«support.function|puts»", true],
  ["text that Sublime leaves plain", "a(«keyword.control|if»)", "a(if)", true],
])("whether %s may be a matter of taste", (_, inVsCode, inSublime, expected) => {
  const readings = readingsOf(inVsCode, inSublime);
  const [finding] = new Comparison(readings).findings();
  expect(mayBeTaste(finding, { vscode: readings.vscode.tokens, sublime: readings.sublime.tokens })).toBe(expected);
});
