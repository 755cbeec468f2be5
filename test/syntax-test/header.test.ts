import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/core/errors";
import { formatTestHeader, parseTestHeader, TEST_OPTIONS, tryParseTestHeader } from "../../src/syntax-test/header";
import { parseTestFile } from "../../src/syntax-test/test-file";

const SYNTAX = "Packages/C#/A b.sublime-syntax";

describe("a header", () => {
  test.each([
    [`// SYNTAX TEST "${SYNTAX}"`, "//", "", []],
    [`T:SYNTAX TEST "${SYNTAX}"`, "T:", "", []],
    [`  <!--  SYNTAX TEST "${SYNTAX}"  --> `, "<!--", "-->", []],
    [`" SYNTAX TEST "${SYNTAX}" "`, '"', '"', []],
    [`#! SYNTAX TEST "${SYNTAX}" two words`, "#!", "two words", []],
    [`\\ SYNTAX TEST partial-symbols  reindent "${SYNTAX}"`, "\\", "", ["partial-symbols", "reindent"]],
  ])("%s", (line, token, endToken, options) => {
    expect(parseTestHeader(line)).toEqual({ token, endToken, options, syntax: SYNTAX });
  });

  test.each(["Go.sublime-syntax", "source.go.sublime-syntax", "go.tmLanguage", "Packages/A/b.hidden-tmLanguage"])(
    "may name %s",
    (syntax) => expect(parseTestHeader(`# SYNTAX TEST "${syntax}"`).syntax).toBe(syntax),
  );
});

describe("a file that cannot be a test", () => {
  const header = '# SYNTAX TEST "A.sublime-syntax"';
  test.each([
    [[""], "no-test-header", /no SYNTAX TEST header/],
    [["", header, "# <- a"], "no-test-header", /on line 2/],
    [["# SYNTAX TEST A.sublime-syntax"], "bad-test-header", /double quotes/],
    [['# SYNTAX TEST ""'], "bad-test-header", /double quotes/],
    [['SYNTAX TEST "A.sublime-syntax"'], "bad-test-header", /comment token/],
    [['# SYNTAX TEST reindnet "A.sublime-syntax"'], "bad-test-header", /unknown option "reindnet"/],
    [['# SYNTAX TEST "a.tmLanguage.json"'], "bad-test-header", /not a .sublime-syntax/],
    [['# SYNTAX TEST "A.sublime-synatx"'], "bad-test-header", /not a .sublime-syntax/],
    [
      ['// SYNTAX TEST "source.scala" "a description"', "a", "// <--- b"],
      "foreign-test-dialect",
      /vscode-tmgrammar-test/,
    ],
    [['// SYNTAX TEST "source.c++"'], "foreign-test-dialect", /vscode-tmgrammar-test/],
    [[header, "a", "// ^ another token"], "no-assertions", /no assertions/],
    [['# SYNTAX TEST partial-symbols "A.sublime-syntax"'], "no-assertions", /no assertions/],
  ])("%j", (lines, code, message) => {
    expect(() => parseTestFile(lines)).toThrow(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    );
  });

  test("a reindent option is enough to check", () => {
    expect(parseTestFile(['# SYNTAX TEST reindent "A.sublime-syntax"']).reindentChecks).toHaveLength(2);
  });
});

describe("fuzzing", () => {
  const settings = { seed: 4200, numRuns: 2000 };

  test("any line is a header that reads back the same, or an InputError", () => {
    const piece = fc.constantFrom("SYNTAX TEST", '"', " ", "\t", "#", "😀", "reindent", '"A.sublime-syntax"', "a.b");
    const noise = fc.array(fc.oneof(piece, fc.string({ unit: "binary", maxLength: 3 })), { maxLength: 3 });
    const line = fc
      .tuple(noise, noise, noise)
      .map(([a, b, c]) => `${a.join("")}SYNTAX TEST${b.join("")}"A.sublime-syntax"${c.join("")}`);
    let sound = 0;
    fc.assert(
      fc.property(line, (text) => {
        const header = tryParseTestHeader(text);
        if (!header) return void expect(() => parseTestHeader(text)).toThrow(InputError);
        sound++;
        expect(parseTestHeader(formatTestHeader(header))).toEqual(header);
      }),
      settings,
    );
    expect(sound).toBeGreaterThan(100);
  });

  test("any tokens and options survive being written", () => {
    const word = fc.stringMatching(/^[!-~]{1,6}$/);
    const header = fc.record({
      token: word,
      endToken: fc.oneof(fc.constant(""), word),
      options: fc.subarray([...TEST_OPTIONS]),
      syntax: fc.constant(SYNTAX),
    });
    fc.assert(
      fc.property(header, (written) => void expect(parseTestHeader(formatTestHeader(written))).toEqual(written)),
      settings,
    );
  });
});
