import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { InputError } from "../../src/core/errors";
import { loadOniguruma } from "../../src/files/installation";
import {
  compileTransformation,
  formatReplacement,
  parseTransformation,
} from "../../src/syntax-test/symbol-transformation";

beforeAll(loadOniguruma);

const transformSymbol = (text: string, transformation: string) => compileTransformation(transformation)(text);

test.each([
  ["the first match", "s/a/b/;", "aa", "ba"],
  ["every match", "s/a/b/g;", "aa", "bb"],
  ["ignoring case", "s/a/b/gi;", "Aa", "bb"],
  ["no s, no semicolon", "/a/b/ s/b/c/gs/c/d/", "a", "d"],
  ["comments", "# s/a/x/\n s/a/b/; # one\n (?# s/b/x/\n two) s/b/c/;", "a", "c"],
  ["escaped slashes", String.raw`s/\//\/\//`, "a/b", "a//b"],
  ["groups", String.raw`s/(a)(b)/$2\1$0${"${1}"}$&$$/`, "ab", "baabaab$"],
  ["case", String.raw`s/(\w+) (\w+)/\u$1 \U$2\E!x/`, "ab cd", "Ab CD!x"],
  ["parentheses group unless escaped", String.raw`s/a/(b)\(c\)/`, "a", "b(c)"],
  ["conditionals", "s/(a)|(b)/(?1x)(?2:y)(?1p:q)/g", "ab", "xpyq"],
  ["an empty match, once", "s/^/> /g", "ab", "> ab"],
  ["empty matches between code points", "s/x*/-/g", "a😀", "-a-😀-"],
  ["a longer match where an empty one was", "s/ *?//g", "a  b", "ab"],
  ["the same, after a comment", "s/(?x) [ ]*? # lazily//g", "a  b", "ab"],
])("%s", (_, transformation, text, expected) => {
  expect(transformSymbol(text, transformation)).toBe(expected);
});

test("an invalid regex and a name that explodes are refused", () => {
  expect(() => transformSymbol("a", "s/(/b/")).toThrow(InputError);
  expect(() => transformSymbol("a", "s/.+/$0$0$0$0/;".repeat(30))).toThrow(/too long/);
});

const settings = { seed: 4200, numRuns: 1000 };
const soup = (pieces: string[]) => fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((all) => all.join(""));
const replacement = soup([..."()?:$\\{}&12uULEa😀"]);

test("fuzzing: any transformation gives a name or an InputError", () => {
  const pattern = soup([..."()|*?^$.a \\", "(?x)", "#"]);
  const command = fc.tuple(pattern, replacement, soup([..."gis;#/ \n"])).map((parts) => `s/${parts.join("/")}`);
  let changed = 0;
  fc.assert(
    fc.property(fc.array(command, { maxLength: 3 }), soup([..."a 😀\n"]), (commands, text) => {
      try {
        if (transformSymbol(text, commands.join("")) !== text) changed++;
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    settings,
  );
  expect(changed).toBeGreaterThan(30);
});

test("fuzzing: escaped text stands for itself", () => {
  fc.assert(
    fc.property(replacement, (text) => {
      const [command] = parseTransformation(`s/a/${text.replace(/[()?$\\/]/g, "\\$&")}/`);
      expect(formatReplacement(command.replacement, ["a"])).toBe(text);
    }),
    settings,
  );
});

test("nesting without end does not overflow the stack", () => {
  expect(formatReplacement(`${"(?1".repeat(50_000)}a`, ["", undefined])).toBe("");
});
