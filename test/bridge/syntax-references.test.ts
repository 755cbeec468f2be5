import { expect, test } from "vitest";
import { SyntaxReferences } from "../../src/bridge/session/syntax-references";

const BASE = "Packages/C#/My Base (1).sublime-syntax";
const USER = "Packages/C#/User.sublime-syntax";
const referencesWith = (text: string) =>
  new SyntaxReferences(
    new Map([
      [BASE, "scope: source.base\ncontexts: [unclosed"],
      [USER, text],
    ]),
  );

test.each([
  "extends: NAME",
  "extends:\n  - NAME\n  - Packages/Missing/Missing.sublime-syntax",
  "extends: [NAME, 'NAME']",
  '    - include: "NAME#strings" # why',
  "    - {match: a, embed: NAME, escape: b}",
])("a file is found, and given its full path, in %j", (template) => {
  for (const name of [BASE, "My Base (1).sublime-syntax", "../C#/My Base (1).sublime-syntax"]) {
    const references = referencesWith(template.replaceAll("NAME", name));
    expect(references.reachedByPath(USER)).toEqual([USER, BASE]);
    expect(references.withFullPaths(USER)).toBe(template.replaceAll("NAME", BASE));
  }
});

test.each([
  ["- include: scope:source.base#main", true],
  ["<key>include</key>\n<string>source.base</string>", true],
  ["- include: scope:source.base.other", false],
  ["- {match: a, scope: source.base}", false],
  ["# extends: My Base (1).sublime-syntax", false],
])("%j uses the base: %s", (text, uses) => {
  expect(referencesWith(text).usersOf([BASE]).has(USER)).toBe(uses);
});

test("a regex that looks like a relative path is left as it is", () => {
  const text = "    - match: .*/Main.sublime-syntax";
  expect(referencesWith(text).withFullPaths(USER)).toBe(text);
});

test("users are followed through chains and round cycles", () => {
  const uses = (name: string, other: string): [string, string] => [
    `Packages/P/${name}.sublime-syntax`,
    `scope: ${name}\n- include: scope:${other}`,
  ];
  const references = new SyntaxReferences(new Map([uses("a", "c"), uses("b", "a"), uses("c", "b"), uses("d", "d")]));
  const users = references.usersOf(["Packages/P/a.sublime-syntax"]);
  expect([...users.keys()]).toEqual(["Packages/P/b.sublime-syntax", "Packages/P/c.sublime-syntax"]);
});
