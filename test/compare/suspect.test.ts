import { expect, test } from "vitest";
import { Comparison } from "../../src/compare/comparison";
import { readingsOf } from "./marked-text";

const open = "«punctuation.definition.string.begin|'»";

// The wrong reading, the right one, and the evidence.
const cases = [
  ["a «invalid.illegal|b»", "a b", "it marks as invalid what the other reads as ordinary text"],
  [`a «string.quoted|${open}b\nif c\n»`, "a 'b\n«keyword|if» c\n", "it never closes it"],
  ["a.«keyword|end»", "a.«variable.other|end»", "a word after a member access is a name"],
  ["«keyword|of» = 1", "«variable.other|of» = 1", "a word that is given a value is a name"],
  ["un«keyword|define» a", "«keyword|undefine» a", "it finds a keyword inside a longer word"],
  ["a«comment.line|;b c»", "«string.unquoted|a;b c»", "its comment starts in the middle of a word"],
  ["a /* b */", "a «comment.block|/* b */»", "it misses a comment that has both its delimiters"],
  ["a «variable|# b c»", "a «comment.line|# b c»", "it reads the words of a comment as code"],
  ["f('a b')", "f(«string.quoted|'a b'»)", "it misses a string that has both its quotes"],
  ["a.f(b)", "a.«variable.function|f»(b)", "it gives no scope to the name before an argument list"],
  ["a = 12", "a = «constant.numeric|12»", "it gives a number no scope"],
  ["«constant.numeric|0x1»p4", "«constant.numeric|0x1p4»", "it stops in the middle of a number"],
  ["«constant.numeric|0xF»«variable|UL»", "«constant.numeric|0xFUL»", "it stops in the middle of a number"],
  ["`a«comment.line|#b` c»", "`a#b` c", "its comment starts between a pair of quotes"],
  ["«comment.line.shebang|#![a]»", "«punctuation|#![»a]", "a shebang line names a program by its path"],
  ["record\nA", "«keyword|record»\nA", "it gives no scope to the word that starts a statement"],
  ["«entity.name.tag|a»: b;", "«meta.property-name|a»: b;", "a word before a colon and a value is a property"],
  [
    "a«keyword.operator.comparison|<»bc«keyword.operator.comparison|>»",
    "a«punctuation.definition.generic|<»bc«punctuation.definition.generic|>»",
    "it takes a pair of angle brackets for comparisons",
  ],
  [
    "a «punctuation.definition.generic|<» b",
    "a «keyword.operator.comparison|<» b",
    "its angle bracket has a space on both sides",
  ],
  ["a.«constant.other|GET»()", "a.«variable.function|GET»()", "a member before an argument list is a call"],
  ["«keyword|do»-it a", "«variable.function|do-it» a", "it finds a keyword inside a longer word"],
  ["a when b", "a «keyword|when» b", "it misses a keyword or a type that stands before a name"],
  [
    "{ «meta.rule|a }\nif b»",
    "«punctuation.section|{» a «punctuation.section|}»\n«keyword|if» b",
    "it passes over the closing bracket at 1:5",
  ],
  [
    "a /*\nif b\n*/",
    "a «comment.block|«punctuation.definition.comment.begin|/*»\nif b\n«punctuation.definition.comment.end|*/»»",
    "it misses the closing delimiter at 3:1",
  ],
];

test.each(cases)("%j against %j is wrong on either side, because %s", (wrong, right, reason) => {
  expect(new Comparison(readingsOf(wrong, right)).findings()[0]).toMatchObject({
    suspect: "vscode",
    message: expect.stringContaining(`. VS Code is probably wrong: ${reason}.`),
  });
  expect(new Comparison(readingsOf(right, wrong)).findings()[0]).toMatchObject({
    suspect: "sublime",
    message: expect.stringContaining(`. Sublime is probably wrong: ${reason}.`),
  });
});

test.each(cases)("on text that its tests cover, Sublime is not suspected of reading %j", (wrong, right) => {
  const [finding] = new Comparison(readingsOf(right, wrong), { claimAt: () => "asserted" }).findings();
  expect(finding?.suspect).toBe(finding?.kind === "category" ? "unknown" : "vscode");
});

test.each(cases)("on text that its tests call broken, Sublime is not suspected of reading %j", (wrong, right) => {
  expect(new Comparison(readingsOf(right, wrong), { claimAt: () => "broken" }).findings()[0]?.suspect).toBe("unknown");
});

test.each([
  ["«entity.name.type|Row»", "«variable.other|Row»"],
  ["«keyword|#ifdef» a", "«comment.block|#ifdef a»"],
  ["(«keyword|if» (a))", "(«variable.function|if» (a))"],
])("nothing tells who is wrong about %j and %j", (vscode, sublime) => {
  expect(new Comparison(readingsOf(vscode, sublime)).findings()).toMatchObject([{ suspect: "unknown" }]);
});
