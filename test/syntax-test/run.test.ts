import { beforeAll, describe, expect, test } from "vitest";
import { loadOniguruma } from "../../src/files/installation";
import { preferences, runDemoTest } from "./demo-package";

beforeAll(loadOniguruma);

const messagesOf = async (...args: Parameters<typeof runDemoTest>) =>
  (await runDemoTest(...args)).failures.map(({ message }) => message);

describe("scope assertions", () => {
  test.each([
    ["carets and arrows", ["let x 12", "# <- keyword", "  # <- keyword", "   # <- - keyword", "#     ^^ constant"]],
    ["code points and tabs are one column each", ["😀\t😀 12", "#   ^^ constant", "#  ^ - constant"]],
    ["the newline has scopes", ['"ab', "#  ^ string", '"']],
    ["columns past the newline test the next line", ["1", "#   ^^^ comment"]],
    ["assertion lines are part of the text", ["/*", "# <- comment.block () */", "1", "# <- constant - comment"]],
    ["a direct child", ['"a"', "# <- source > string > punctuation", "# <- - source > punctuation"]],
    ["the header itself", ["# ^^^ comment"]],
  ])("%s", async (_, body) => {
    const assertions = body.filter((line) => /^\s*#/.test(line)).length;
    expect(await runDemoTest(body)).toMatchObject({ assertions, failures: [] });
  });

  test("a failure gives the columns that differ, in UTF-16, with their scopes", async () => {
    const { failures } = await runDemoTest(["😀 1 if 2", "# ^^^^^^ constant"]);
    const [plain, keyword] = [["source.demo"], ["source.demo", "keyword.control.demo"]];
    expect(failures).toEqual([
      {
        check: "scope",
        range: { start: { line: 1, column: 4 }, end: { line: 1, column: 8 } },
        assertion: { line: 2, column: 2 },
        expected: "constant",
        actual: [
          { start: 4, end: 5, scopes: plain },
          { start: 5, end: 7, scopes: keyword },
          { start: 7, end: 8, scopes: plain },
        ],
        message: "scope does not match",
      },
    ]);
  });
});

describe("symbol assertions", () => {
  const labels = {
    "Packages/Demo/Labels.tmPreferences": preferences("entity.name.label", {
      showInSymbolList: "1",
      symbolTransformation: "s/:$//; s/^/label /;",
    }),
  };

  test.each([
    ["def abc", "#   @@@ definition", undefined],
    ["def abc", '#   @@@ global-definition "abc"', undefined],
    ["def abc", "#    @ definition", undefined],
    ["def abc", "#   @@@ local-definition", undefined],
    ["def abc", "#   @@@ reference", "symbol type does not match"],
    ["def abc", "#   @@@ none", "unexpected symbol"],
    ["def abc", "#  @@@@ definition", "symbol does not cover the marked text"],
    ["def abc", "#   @@@ defintion", expect.stringContaining("unknown symbol type")],
    ["abc:", '#@@@ local-definition "label abc"', undefined],
    ["abc:", '#@@@ definition "abc:"', "symbol name does not match"],
    ["abc:", "#@@@ global-definition", "symbol type does not match"],
    ["  abc()", "# @@@ reference", undefined],
    ["  abc()", "# @@@ definition", "symbol type does not match"],
    ["  abc()", "# @@@ local-definition", "symbol type does not match"],
    ["  abc", "# @@@ none", undefined],
    ["  abc", "# @@@ reference", "symbol not found"],
  ])("%j with %j", async (text, assertion, message) => {
    expect(await messagesOf([text, assertion], "", labels)).toEqual(message ? [message] : []);
  });

  test("every symbol needs one, unless the header says partial-symbols", async () => {
    const body = ["def a", "#   @ definition", "def b"];
    expect((await runDemoTest(body)).failures).toMatchObject([
      { check: "symbol", range: { start: { line: 3, column: 4 } }, actual: [{ scopes: ["global-definition", '"b"'] }] },
    ]);
    expect(await messagesOf(body, "partial-symbols")).toEqual([]);
  });
});

describe("preferences", () => {
  const indexed = (scope: string, on: number) => preferences(scope, { showInIndexedSymbolList: on });
  const kindWith = async (resources: Record<string, string>) =>
    (await runDemoTest(["def a", "#   @ reference"], "", resources)).failures[0].actual[0].scopes[0];

  test.each([
    ["the base rules apply", {}, "global-definition"],
    ["each key is settled alone", { "A/a": indexed("source entity.name.function", 0) }, "local-definition"],
    ["a worse selector loses, though later", { "A/a": indexed("source.demo", 0) }, "global-definition"],
    [
      "on a tie the earlier file wins",
      { "A/a": indexed("source entity.name.function", 0), "B/b": indexed("source entity.name.function", 1) },
      "local-definition",
    ],
    ["and the base rules are the earliest", { "A/a": indexed("entity.name.function", 0) }, "global-definition"],
    ["a real Default package replaces the base rules", { "Default/a": indexed("other", 1) }, "local-definition"],
  ])("%s", async (_, files: Record<string, string>, kind) => {
    const resources = Object.entries(files).map(([name, text]) => [`Packages/${name}.tmPreferences`, text]);
    expect(await kindWith(Object.fromEntries(resources))).toBe(kind);
  });

  test("a broken file is passed over with a note, and a broken regex is an error that names its file", async () => {
    const broken = { "Packages/A/a.tmPreferences": "<plist><key>showInSymbolList" };
    expect(await runDemoTest(["def a", "#   @ definition"], "", broken)).toMatchObject({
      failures: [],
      notes: [{ message: expect.stringContaining("Packages/A/a.tmPreferences is ignored") }],
    });
    const badRegex = { "Packages/A/a.tmPreferences": preferences("source.demo", { increaseIndentPattern: "(" }) };
    await expect(runDemoTest(["a"], "reindent", badRegex)).rejects.toThrow(/increaseIndentPattern in Packages\/A\/a/);
  });
});

describe("reindenting", () => {
  const rules = {
    "Packages/Demo/Indent.tmPreferences": preferences("source.demo", {
      bracketIndentNextLinePattern: String.raw`^\s*if\b[^;]*$`,
      unIndentedLinePattern: String.raw`^\s*@`,
    }),
    "Packages/Demo/Strings.tmPreferences": preferences("source.demo string", { unIndentedLinePattern: '"a"' }),
  };
  const wrongLines = async (text: string, option: string) =>
    (await runDemoTest(text.split("|"), option, rules)).failures.map(({ range }) => range.start.line);

  test.each([
    ["braces", "a {|    b {|        c|    }||}|d"],
    ["two columns to a level", "a {|  b {|    c|  }|}"],
    ["tabs", "a {|\tb {|\t\tc|\t}|}"],
    ["parentheses, but not in strings", 'f(a,|    "(",|    c)|d'],
    ["one-line indents nest and end together", "if a|    if b|        c;|d"],
    ["a line that only starts in unindented text still opens its block", '"a" b {|    c|}'],
    ["a lone brace declines the one-line indent", "if a|{|    b;|}"],
    ["an ignored line is passed over", "a {|@b {|    c|}"],
  ])("%s", async (_, text) => expect(await wrongLines(text, "reindent")).toEqual([]));

  test.each(["reindent", "reindent-unchanged", "reindent-unindented"])("%s finds the wrong line", async (option) => {
    expect(await wrongLines("a {|    b|    }", option)).toEqual([3]);
  });

  test("a comment keeps its indentation, so it cannot get it back", async () => {
    expect(await wrongLines("a {|    # b|}", "reindent-unchanged")).toEqual([]);
    expect(await wrongLines("a {|    # b|}", "reindent-unindented")).toEqual([2]);
  });
});
