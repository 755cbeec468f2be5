// vscode-tmgrammar-test itself is the standard here: both read the same random files over the same made-up tokens.
import fc from "fast-check";
import { parseSnap, renderSnap } from "vscode-tmgrammar-test/dist/snapshot/index";
import { parseGrammarTestCase, runGrammarTestCase } from "vscode-tmgrammar-test/dist/unit/index";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/core/errors";
import {
  checkGrammarTest,
  formatGrammarTest,
  isGrammarTestHeader,
  parseGrammarTest,
  splitTestLines,
} from "../../src/syntax-test/grammar-test";
import { checkSnapshot, formatSnapshot, parseSnapshot, takeSnapshot } from "../../src/syntax-test/snapshot";

const settings = { seed: 1, numRuns: 2_000 };
const HEADER = '// SYNTAX TEST "s"';

/** A token for each run of one character: `a` has the scopes `s a`, `b` has `s a b`, and all else has `s`. */
function tokensOf(line: string) {
  const scopes: Record<string, string[]> = { a: ["s", "a"], b: ["s", "a", "b"] };
  return [...(line || "\n").matchAll(/(.)\1*/gs)].map(({ 0: run, 1: character, index }) => ({
    startIndex: index,
    endIndex: index + run.length,
    scopes: scopes[character] ?? ["s"],
  }));
}

function check(text: string) {
  const parsed = parseGrammarTest(splitTestLines(text));
  return checkGrammarTest(parsed, parsed.source.map(tokensOf));
}

const joined = (maxLength: number, ...parts: string[]) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((chosen) => chosen.join(""));
const sourceLine = joined(7, "a", "b", "bb", " ", "\t", "😀", "\r", "//", "#", ">", "^");

describe("a unit test", () => {
  const assertion = fc
    .tuple(
      fc.constantFrom("//", "//", "// ", "//  ", " //"),
      fc.constantFrom("^", "^^", "^ ^", "<-", "<---", "<~~-", "<~"),
      fc.oneof(
        { weight: 8, arbitrary: fc.constantFrom(" s", " s a", " a b", " b a", " - b", " a - b", " s -a", "s") },
        joined(4, " s", " a", " -", "-", "b", " ", "+", ".", "\r"),
      ),
    )
    .map((parts) => parts.join(""));
  const file = fc
    .tuple(
      fc.oneof(
        { weight: 12, arbitrary: fc.constantFrom(HEADER, `${HEADER} "about" `) },
        fc.constantFrom(` ${HEADER}`, `\uFEFF${HEADER}`, `${HEADER} */`, `${HEADER} ""`),
      ),
      fc.array(fc.oneof(sourceLine, assertion), { maxLength: 6 }),
      fc.constantFrom("\n", "\r\n"),
    )
    .map(([header, lines, newline]) => [header, ...lines].join(newline));

  test("gets the tool's verdict, with as many failing lines", async () => {
    const tokenizeLine = (line: string) => ({ tokens: tokensOf(line) });
    const registry = { loadGrammar: () => Promise.resolve({ tokenizeLine }) } as never;
    const verdicts = new Set<unknown>();
    await fc.assert(
      fc.asyncProperty(file, async (text) => {
        const failures = await Promise.resolve(text)
          .then((written) => runGrammarTestCase(registry, parseGrammarTestCase(written)))
          .catch(() => undefined);
        verdicts.add(failures && failures.length > 0);
        if (!failures) return void expect(() => check(text)).toThrow(InputError);
        const { fileLines } = parseGrammarTest(splitTestLines(text));
        expect(new Set(check(text).failures.map(({ range }) => range.start.line))).toEqual(
          new Set(failures.map(({ srcLine }) => fileLines[srcLine])),
        );
      }),
      settings,
    );
    expect(verdicts).toEqual(new Set([undefined, true, false]));
  });

  test.each([
    ["//^ b", "b is missing"],
    ["// ^ b a", "a is out of order"],
    ["// <~~- s - a", "a must be absent"],
    ["//    ^ s", "the markers are past the end of the line"],
  ])("says why %j fails", (line, message) => {
    expect(check(`${HEADER}\n  ab\n${line}`).failures).toMatchObject([{ message, assertion: { line: 2 } }]);
  });

  test("notes an arrow that the tool drops in silence", () => {
    expect(check(`${HEADER}\na\n// <- c++`)).toMatchObject({ assertions: 0, notes: [{ code: "ignored-assertion" }] });
  });

  test("is told from Sublime's by its header", () => {
    const names = ["source.c++", "text", "Packages/A/A.sublime-syntax", "A.sublime-syntax", "A.tmLanguage"];
    expect(names.filter((name) => isGrammarTestHeader(`# SYNTAX TEST "${name}"`))).toEqual(["source.c++", "text"]);
  });

  test("that is written for any lines asserts what it was given, and passes", () => {
    const lines = fc.array(joined(5, "a", "b", " ", "//", "^", "<-"), { maxLength: 4 });
    fc.assert(
      fc.property(lines, (source) => {
        const assertions = source.flatMap((text, line) =>
          tokensOf(text).map(({ startIndex: start, endIndex: end, scopes }) => ({ line, start, end, scopes })),
        );
        const text = formatGrammarTest({ token: "//", scope: "s", description: 'a "b"', lines: source, assertions });
        const parsed = parseGrammarTest(splitTestLines(text));
        expect(parsed.source).toEqual([...source, ""]);
        expect(parsed.assertions.flatMap(({ ranges }) => ranges)).toEqual(
          assertions.map(({ start, end }) => ({ start, end })),
        );
        expect(check(text).failures).toEqual([]);
      }),
      { ...settings, numRuns: 300 },
    );
  });
});

describe("a snapshot", () => {
  const take = (...lines: string[]) => takeSnapshot(lines, lines.map(tokensOf));
  const read = (text: string) => parseSnapshot(splitTestLines(text));

  test("has the tool's bytes, and reads back as the tool reads it", () => {
    fc.assert(
      fc.property(fc.array(sourceLine, { minLength: 1, maxLength: 4 }), (lines) => {
        const text = formatSnapshot(take(...lines));
        expect(text).toBe(renderSnap(lines.map((src) => ({ src, tokens: tokensOf(src) }))));
        expect(read(text)).toEqual(parseSnap(text).map(({ src, tokens }) => ({ text: src, tokens })));
      }),
      { ...settings, numRuns: 500 },
    );
  });

  test.each([
    ["the same tokens", ">ab\n#^ s a\n# ^ s a b", undefined],
    ["another end alone, as with the tool", ">ab\n#^ s a\n# ^^ s a b", undefined],
    ["another scope", ">ab\n#^ s a\n# ^ s c", "1: scopes differ from the snapshot"],
    ["a token too few", ">ab\n#^^ s a", "1: scopes differ from the snapshot"],
    ["another text", ">a\n#^ s a", "0: the text has changed since the snapshot was taken"],
    ["a line too many", ">ab\n#^ s a\n# ^ s a b\n>", "0: the text has changed since the snapshot was taken"],
    ["nothing", "", "0: the text has changed since the snapshot was taken"],
  ])("with %s", (_, text, failure) => {
    const { failures } = checkSnapshot(read(text), take("ab"));
    expect(failures.map(({ range, message }) => `${range.start.column}: ${message}`)).toEqual(failure ? [failure] : []);
  });

  test("of the tool's fork passes, and keeps its form", () => {
    const text = '# SYNTAX TEST "s" "about"\n>a\n#^ s a\n>\n#^ s\n';
    expect(checkSnapshot(read(text), take("a", "")).failures).toEqual([]);
    expect(formatSnapshot(take("a", ""), text.replace("s a", "s old"))).toBe(text);
  });
});
