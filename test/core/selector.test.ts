import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compareRanks, matchesSelector, parseSelector, rankSelector } from "../../src/core/selector";

const matches = (selector: string, stack: string) => matchesSelector(parseSelector(selector), stack.split(" "));

test.each([
  ["string.quoted", "source string.quoted.double", true],
  ["string.quo", "source string.quoted.double", false],
  ["quoted", "source string.quoted.double", false],
  ["source string", "source meta string", true],
  ["string source", "source meta string", false],
  ["- string string", "source string", true],
  ["- string string", "source string string", false],
  ["meta.function-call", "meta.function-call.js", true],
  ["a -b", "a b", false],
  ["a - b - c", "a c", false],
  ["a | b & c", "a", true],
  ["(a | b) & c", "a", false],
  ["a, b - a", "a", true],
  ["a & -(b, c)", "a d", true],
  ["a..b.", "a.b.c", true],
  ["source.c++", "source.c++", true],
  ["-comment() {}", "source", true],
  ["(a | b) c", "a", true],
  ["", "source", true],
  ["a > b", "a b", true],
  ["a > b", "a x b", false],
  ["a > b c", "a b a x b c", true],
  ["a>b>c", "a b x c", false],
])("%j against %j is %j", (selector, stack, expected) => {
  expect(matches(selector, stack)).toBe(expected);
});

test.each([
  ["c", "a.x b.y"],
  ["b.y", "b"],
  ["a b", "b"],
  ["a", ""],
  ["a, c", "b"],
  ["c - z", "b.y"],
])("%j outranks %j", (better, worse) => {
  const rank = (selector: string) => rankSelector(parseSelector(selector), ["a.x", "b.y", "c"])!;
  expect(compareRanks(rank(better), rank(worse))).toBeGreaterThan(0);
});

describe("properties", () => {
  const name = fc.constantFrom("a", "b", "c", "a.x", "b.y-z");
  const stack = fc.array(name, { minLength: 1, maxLength: 5 }).map((names) => names.join(" "));
  const { selector } = fc.letrec<{ selector: string }>((tie) => ({
    selector: fc.oneof(
      { maxDepth: 3 },
      stack,
      fc
        .tuple(tie("selector"), fc.constantFrom(",", "|", "&", "-"), tie("selector"))
        .map((parts) => `(${parts.join(" ")})`),
    ),
  }));

  test("operators are Boolean algebra", () => {
    const property = fc.property(selector, selector, stack, (a, b, scopes) => {
      const [left, right] = [matches(a, scopes), matches(b, scopes)];
      expect(matches(`${a} | ${b}`, scopes)).toBe(left || right);
      expect(matches(`${a} & ${b}`, scopes)).toBe(left && right);
      expect(matches(`${a} - ${b}`, scopes)).toBe(left && !right);
      expect(matches(`- ${a}`, scopes)).toBe(!left);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("any text parses and gives a verdict", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab. -,|&()>\t😀"), maxLength: 40 });
    const property = fc.property(text, stack, (source, scopes) => typeof matches(source, scopes) === "boolean");
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });

  test("endless nesting does not overflow the call stack", () => {
    expect(matches("(".repeat(100_000), "a")).toBe(true);
    expect(matches("a | ".repeat(100_000) + "b", "b")).toBe(true);
  });
});
