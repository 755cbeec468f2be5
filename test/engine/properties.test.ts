import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { InputError } from "../../src/core/errors";
import { diffLines, splitLines } from "../../src/core/lines";
import { loadOniguruma } from "../../src/files/installation";
import { loadSyntax, spell, syntaxText } from "./harness";

beforeAll(loadOniguruma);

const NAMES = ["main", "a", "b", "c"];
const name = fc.constantFrom(...NAMES);
const names = fc.array(name, { minLength: 1, maxLength: 2 });
const scope = fc.constantFrom("x", "y", "x z");
const point = fc.constantFrom("p", "q");
const regex = fc.constantFrom(
  "a",
  "b",
  "(c)",
  "(\\w)(\\w)",
  "é",
  "!",
  "\\?",
  "\\n",
  "^",
  "$",
  "",
  "(?=a)",
  "(?=!)",
  "\\s*",
  "[^a]",
);
const pop = fc.constantFrom(0, 0, 0, 1, 2);

const rule = fc.oneof(
  fc.record({ match: regex, scope, captures: fc.record({ 1: scope, 2: scope }) }),
  fc.record({ match: fc.oneof(regex, fc.constant("\\1")), pop: fc.constantFrom(1, 2) }),
  fc.record({ match: regex, pop, push: fc.oneof(names, fc.constant("scope:missing")) }),
  fc.record({ match: regex, pop, set: names }),
  fc.record({ match: regex, push: name, with_prototype: fc.tuple(fc.record({ match: regex, pop: fc.constant(1) })) }),
  fc.record({ match: regex, pop, embed: name, embed_scope: scope, escape: fc.oneof(regex, fc.constant("\\1")) }),
  { weight: 2, arbitrary: fc.record({ match: regex, pop, branch_point: point, branch: names }) },
  { weight: 2, arbitrary: fc.record({ match: regex, fail: point }) },
  fc.record({ include: name }),
  fc.record({ meta_scope: scope, meta_content_scope: scope, clear_scopes: pop }, { requiredKeys: [] }),
);

const syntaxFile = fc
  .tuple(
    fc.record(Object.fromEntries(NAMES.map((one) => [one, fc.array(rule, { minLength: 1, maxLength: 5 })]))),
    fc.constantFrom(1, 2),
  )
  .map(([contexts, version]) => ({ "S.sublime-syntax": syntaxText(contexts, { version }) }));

const text = (maxLength: number) => fc.string({ unit: fc.constantFrom(..."aabc!? é😀\n\n\n"), maxLength, size: "max" });

/** A random syntax may run into a limit. That is an end too, but nothing can be compared then. */
function withinLimits<T>(run: () => T): T {
  try {
    return run();
  } catch (error) {
    fc.pre(!(error instanceof InputError && ["stack-too-deep", "too-many-rewinds"].includes(error.code)));
    throw error;
  }
}

const RUNS = Number(process.env.SCOPEDIFF_FUZZ_RUNS ?? 300);

test("every run ends, tokens tile the text, and the matchers agree", () => {
  const property = fc.property(syntaxFile, text(14), (files, document) => {
    const lines = splitLines(document);
    const reading = withinLimits(() => loadSyntax(files, "fast").tokenize(lines));
    const pieces = reading.tokens.flatMap((tokens, line) =>
      tokens.map(({ start, end }, index) => {
        expect(start).toBe(tokens[index - 1]?.end ?? 0);
        expect(end).toBeGreaterThan(start);
        return `${lines[line]}\n`.slice(start, end);
      }),
    );
    expect(pieces.join("")).toBe(document);
    expect(reading.tokens).toHaveLength(lines.length);
    expect(spell(lines, loadSyntax(files, "oniguruma").tokenize(lines))).toEqual(spell(lines, reading));
  });
  fc.assert(property, { seed: 11, numRuns: RUNS });
});

test("any sequence of edits gives what starting afresh gives", () => {
  const edit = fc.record({ at: fc.nat(), length: fc.nat(3), insert: text(3) });
  const property = fc.property(syntaxFile, text(20), fc.array(edit, { maxLength: 6 }), (files, document, edits) => {
    const syntax = loadSyntax(files);
    const characters = [...document];
    let lines = splitLines(document);
    const reading = withinLimits(() => syntax.tokenize(lines));
    for (const { at, length, insert } of edits) {
      characters.splice(at % (characters.length + 1), length, ...insert);
      const edited = splitLines(characters.join(""));
      const fresh = withinLimits(() => syntax.tokenize(edited));
      const before = [...reading.tokens];
      const { start, removed, added } = reading.edit(edited, diffLines(lines, edited));
      lines = edited;
      expect(spell(lines, reading)).toEqual(spell(lines, fresh));
      expect(reading.notes).toEqual(fresh.notes);
      const kept = before.toSpliced(start, removed);
      expect(reading.tokens.toSpliced(start, added).every((tokens, index) => tokens === kept[index])).toBe(true);
    }
  });
  fc.assert(property, { seed: 12, numRuns: RUNS });
});

test("an edit stops where the state agrees again", () => {
  const main = [
    {
      match: "\\(",
      branch_point: "p",
      branch: [
        [
          { match: "\\)", pop: 1 },
          { match: "!", fail: "p" },
        ],
        "main",
      ],
    },
  ];
  const lines = Array.from({ length: 300 }, (_, line) => "(x)"[line % 3]);
  const reading = loadSyntax({ "S.sublime-syntax": syntaxText({ main }) }).tokenize(lines);
  expect(reading.edit(lines.with(151, "y"), { start: 151, removed: 1, added: 1 })).toEqual({
    start: 150,
    removed: 3,
    added: 3,
  });
});
