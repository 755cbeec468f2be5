import fc from "fast-check";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { OnigScanner } from "vscode-oniguruma";
import { FastMatcher } from "../../src/engine/matcher/fast-matcher";
import { Match, type Matcher, type PatternSpec } from "../../src/engine/matcher/matcher";
import { OnigurumaMatcher } from "../../src/engine/matcher/oniguruma-matcher";
import { Translations } from "../../src/engine/matcher/translations";
import { withSublimeAlternatives } from "../../src/engine/regex/dialect";
import { Regex, regexError } from "../../src/engine/regex/oniguruma";
import { Subject } from "../../src/engine/regex/subject";
import { loadOniguruma } from "../../src/files/installation";

beforeAll(loadOniguruma);

const ATOMS =
  String.raw`a a b b s K é 😀 - \x20 \n . \w \W \s \S \d \h \H \R \N [ab] [^a] [^\n] [a-k&&[^b]] [^\W\d] [[:alpha:]] [[:^upper:]]
  [[:punct:]] \p{Lu} \P{L} [^\x00-\x7f] [\x{80}-\x{10FFFF}_] [^é] [\w-] \$ [\w\s]`.split(/\s+/);
const BARE =
  String.raw`^ $ \b \B \A \z \Z \G \1 (?i) (?m) (?-i) (?<=a) (?<![\wé]) (?<=^|b) (?<=é) (?<=-) (?<!\w) (?<!\S)`.split(
    " ",
  );
const QUANTIFIERS = "? * + ? * + ?? *? +? ?+ *+ ++ {2} {,2} {1,} {1,2}+ {2}? {0,9}".split(" ");
const OPENERS = "( ( ( (?: (?: (?> (?= (?! (?i: (?m: (?x:".split(" ");

const { alternatives: regex } = fc.letrec<{ alternatives: string; atom: string }>((tie) => ({
  atom: fc.oneof(
    { maxDepth: 3 },
    { weight: 2, arbitrary: fc.constantFrom(...ATOMS) },
    fc.tuple(fc.constantFrom(...OPENERS), tie("alternatives")).map(([opener, body]) => `${opener}${body})`),
  ),
  alternatives: fc
    .array(
      fc.array(
        fc.oneof(
          { weight: 4, arbitrary: tie("atom") },
          {
            weight: 4,
            arbitrary: fc.tuple(tie("atom"), fc.constantFrom(...QUANTIFIERS)).map((parts) => parts.join("")),
          },
          fc.constantFrom(...BARE),
        ),
        { maxLength: 3 },
      ),
      { minLength: 1, maxLength: 2 },
    )
    .map((options) => options.map((items) => items.join("")).join("|")),
}));

const line = (characters: string) =>
  fc
    .tuple(fc.string({ unit: fc.constantFrom(...characters), maxLength: 7, size: "max" }), fc.constantFrom("", "\n"))
    .map((parts) => parts.join(""));
const text = fc.oneof(
  line("aaabbskKA1  -_$\t"),
  line("aabsk -éÉ😀\u00a0\u0301٣中"),
  line("abk -éÉ²я\u00a0\u2028٣中、"),
);

/** The match from each character of the text. */
function matches(matcher: Matcher, spec: PatternSpec, texts: string[]) {
  const scanner = matcher.scanner([spec]);
  return texts.flatMap((one) => {
    const subject = new Subject(one);
    return [...one.matchAll(/(?:)/gu)].map(({ index }) => {
      const match = new Match();
      if (!scanner.search(subject, index, match)) return `${one}@${index}`;
      const groups = spec.groups.map((_, at) => match.groups.slice(2 * at, 2 * at + 2));
      return `${one}@${index} ${match.start}-${match.end} ${groups.map(([start, end]) => (start === end ? "" : `${start}-${end}`))}`;
    });
  });
}

function expectAgreement(source: string, notEmpty: boolean, groups: number[], texts: string[]) {
  const spec = { source, notEmpty, groups, owner: undefined, invalid: (reason: string) => new Error(reason) };
  const fast = new FastMatcher(new Translations(undefined));
  expect(matches(fast, spec, texts)).toEqual(matches(new OnigurumaMatcher(), spec, texts));
}

test("random regexes match alike in both matchers", () => {
  const groups = fc.subarray([0, 1, 2, 3]);
  const texts = fc.array(text, { minLength: 8, maxLength: 8 });
  const property = fc.property(regex, fc.boolean(), groups, texts, (source, ...rest) => {
    fc.pre(regexError(source) === undefined);
    expectAgreement(source, ...rest);
  });
  fc.assert(property, {
    seed: Number(process.env.SCOPEDIFF_FUZZ_SEED ?? 21),
    numRuns: Number(process.env.SCOPEDIFF_FUZZ_RUNS ?? 2000),
  });
});

test.each([
  ["(?i)a|b", "(?i)a|b"],
  ["a|(?i)b|c", "a|(?i)b|c"],
  ["a(?i)b|c|d", "(?:a(?i)b)|(?i)c|d"],
  ["(?x)a(?i) # |)\n|b", "(?:(?x)a(?i) # |)\n)|(?x)(?i)b"],
  ["(?=a(?i)b|c)(?:a(?m)b|c)", "(?=(?:a(?i)b)|(?i)c)(?:(?:a(?m)b)|(?m)c)"],
  ["x(a(?i)b|c)|d", "x((?:a(?i)b)|(?i)c)|d"],
  ["a[(?i)]\\(?i\\)|b", "a[(?i)]\\(?i\\)|b"],
  ["a(?i)[\\1(?>]|b", "(?:a(?i)[\\1(?>])|(?i)b"],
  ["a(?i)b|(c)\\1", "a(?i)b|(c)\\1"],
])("the alternatives of %j are read as %j", (source, read) => {
  expect(withSublimeAlternatives(source)).toBe(read);
});

test("an idle flag within an alternative changes no match", () => {
  const property = fc.property(regex, fc.array(text, { minLength: 4, maxLength: 4 }), (source, texts) => {
    const plain = source.replace(/\(\?(?:i|m|-i)\)/g, "(?:)");
    fc.pre(regexError(plain) === undefined && !/\(\?[<>]|\\[1G]/.test(plain));
    const found = (one: string) => texts.map((subject) => new Regex(one).search(subject));
    expect(found(withSublimeAlternatives(plain.replaceAll("|", "(?-P)|")))).toEqual(found(plain));
  });
  fc.assert(property, { seed: 22, numRuns: 300 });
});

test.each([
  ["(?i)k|ss", "Kß\u212aſs"],
  ["(?i)^[[:alpha:]]$", "ss"],
  ["(?i)[^\\x00-\\x7f]", "sk"],
  ["(?:|a)*", "aa"],
  ["(?:(a)|b)*", "ab"],
  ["(a)?\\1b", "b"],
  ["a(?i)b|c", "c aC"],
  ["a\\Kb", "ab"],
  ["(?<=:).*", "a:b"],
  ["(?<=x(?:\\s+)+)a", "x a"],
  ["\\w+\\b", "say(é) aé éa b"],
  ["(?<=\\w-)a", "é-a b-a"],
  ["\\s*;|(?=\\w+!)|\\B\\w", "a  b ; cd!"],
  ["(?i)else|e(?=x)|\\d{1,2}\\.", "ELSE elf ex 123."],
  ["(?x) \\b # word\n (.+)", "--b"],
  ["(?x) a [ #] \\  b # c", "a  b"],
  ["[[:punct:]]+|\\p{Punct}", "$+<=>^`|~"],
  ["\\s", "\x0b\x0c\x1c\x85"],
])("%s matches %j alike in both matchers", (source, subject) => {
  expectAgreement(source, false, [1], [subject]);
});

test("classes, boundaries and case agree throughout the Basic Multilingual Plane", () => {
  const sources = String.raw`\w [\w] \d \s [[:upper:]] [^\p{L}] \b.\b (?i)[a-z] (?i)ss|ff|st|k (?i)[^é]`.split(" ");
  const scanners = (matcher: Matcher) =>
    sources.map((source) =>
      matcher.scanner([{ source, notEmpty: true, groups: [], owner: undefined, invalid: Error }]),
    );
  const starts = (matcher: Matcher) =>
    scanners(matcher).map((scanner) => {
      const found: number[] = [];
      const match = new Match();
      for (let first = 0x80; first < 0x10000; first += 16) {
        // The ideographs and the syllables are each all alike.
        const isSampled =
          first < 0x3400 || (first >= 0xa000 && first < 0xac00) || first >= 0xfb00 || first % 4096 === 0;
        if (!isSampled) continue;
        const subject = new Subject(Array.from({ length: 16 }, (_, at) => String.fromCharCode(first + at)).join(" "));
        for (let from = 0; scanner.search(subject, from, match); from = match.end) found.push(first * 2 + match.start);
      }
      return found.join();
    });
  expect(starts(new FastMatcher(new Translations(undefined)))).toEqual(starts(new OnigurumaMatcher()));
});

test("Oniguruma finds a run of anything after an assertion, however the two are spelt", () => {
  const assertions = ["(?<=:)", "(?<!^|a)", "(?=b)", "(?!a|:)", "(?<=:)\\b"];
  const fillers = ["", "(?#c)", "(?:)", "(?i)", "x{0}", "(?x) # c\n"];
  const runs = [".*", "\\O+", ".(?#c)*", "(?'n'.{0,})", "(?:(?i).)*+", "\\g<n>(?<n>\\O*){0}"];
  const sources = assertions.flatMap((first) => fillers.flatMap((filler) => runs.map((run) => first + filler + run)));
  expect(sources.filter((source) => new Regex(source).search("a:b")?.start !== 2)).toEqual([]);
  expect(regexError("*(?<=:).*")).toMatch(/not specified/);
});

test("where Oniguruma gives up, the match is still found, and a line that has none is searched only once", () => {
  const source = "(?:\\w|a)+!";
  const scanner = new OnigurumaMatcher().scanner([
    { source, notEmpty: false, groups: [], owner: undefined, invalid: Error },
  ]);
  const startOfMatch = (text: string, from: number, match = new Match()) =>
    scanner.search(new Subject(text), from, match) ? match.start : undefined;
  const run = "a".repeat(30);
  expect(new Regex(source).search(`${run} x!`)).toBeUndefined();
  expect(startOfMatch(`${run} x!`, 0)).toBe(31);

  const search = vi.spyOn(Regex.prototype, "search");
  onTestFinished(() => search.mockRestore());
  expect([3, 3, 0].map((from) => startOfMatch(`x! ${run} !`, from))).toEqual([undefined, undefined, 0]);
  expect(search.mock.calls.map(([, from]) => from)).toEqual([3, 0]);
});

test("a regex is compiled once to learn that it is valid, and an invalid one keeps its reason", () => {
  const disposals = vi.spyOn(OnigScanner.prototype, "dispose");
  onTestFinished(() => disposals.mockRestore());
  const reasons = ["once", "once", "(once", "(once"].map(regexError);
  const unclosed = expect.stringContaining("parenthesis");
  expect(reasons).toEqual([undefined, undefined, unclosed, unclosed]);
  expect(disposals).toHaveBeenCalledOnce();
});
