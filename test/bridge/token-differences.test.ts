import { expect, test } from "vitest";
import { tokenDifferences } from "../../src/bridge/verify/token-differences";
import { ScopeStack } from "../../src/core/scope-stack";

/** Each word is a token, as long as the word and named by its first letter. */
function tokensOf(line: string) {
  let end = 0;
  const root = ScopeStack.root();
  return line.split(" ").map((word) => ({ start: end, end: (end += word.length), stack: root.push(word.charAt(0)) }));
}

test.each([
  ["only the cuts differ", "aa aaa", "aaaaa", []],
  ["a scope differs", "a bb aa", "aaaaa", ["1:2-4 xy b a"]],
  ["one difference is cut in two", "a b b aa", "aaaaa", ["1:2-4 xy b a"]],
  ["neighbours differ in two ways", "a b c aa", "aaaaa", ["1:2-3 x b a", "1:3-4 y c a"]],
  ["the newline differs", "aaaa b", "aaaaa", ["1:5-6  b a"]],
  ["one side ends early", "aaa", "aaaaa", ["1:4-6 z  a"]],
])("%s", (_name, sublime, embedded, expected) => {
  const found = tokenDifferences(["wxyz", ""], [tokensOf(sublime), []], [tokensOf(embedded), tokensOf("a")]);
  expect(found.map((d) => `${d.line}:${d.column}-${d.endColumn} ${d.text} ${d.sublime} ${d.embedded}`)).toEqual(
    expected,
  );
});
