import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { LiveReading } from "../../src/core/reading";
import { temporaryFolder } from "../support/folders";
import { openFolder, readToy, scopesAt, toyExtension } from "./grammars";

const toy = {
  scopeName: "source.toy",
  patterns: [
    { include: "#string" },
    { begin: "\\(", end: "\\)", name: "meta.group", patterns: [{ include: "$self" }] },
    { begin: "<<(\\w)", end: "^\\1$", contentName: "string.heredoc" },
    { begin: "^>", while: "^>", name: "markup.quote", patterns: [{ include: "#string" }] },
    { match: "@(\\w+)", name: "meta.tag", captures: { 1: { patterns: [{ match: "\\d", name: "constant.digit" }] } } },
    { begin: ":\\n?", end: ";", name: "meta.label", patterns: [{ match: "\\Ga", name: "entity.first" }] },
    { begin: "\\[", end: "]", patterns: [{ include: "source.absent" }, { include: "#string" }] },
    { match: "\\Aa", name: "keyword.start" },
  ],
  repository: {
    string: { begin: '"', end: '"', name: "string.quoted", patterns: [{ match: "\\\\.", name: "constant.escape" }] },
  },
};
const read = (text: string) => readToy(toyExtension(toy), text);
const plain = ({ tokens, notes }: LiveReading) => ({
  tokens: tokens.map((line) => line.map(({ start, end, stack }) => `${start}-${end} ${stack}`)),
  notes,
});

test("tokens tile each line without its newline, and equal stacks are one object", async () => {
  const reading = await read('x "😀\n\ny" z');
  expect(plain(reading).tokens).toEqual([
    ["0-2 source.toy", "2-3 source.toy string.quoted", "3-5 source.toy string.quoted"],
    [],
    ["0-1 source.toy string.quoted", "1-2 source.toy string.quoted", "2-4 source.toy"],
  ]);
  expect(reading.tokens[0]![1]!.stack).toBe(reading.tokens[2]![0]!.stack);
});

test("a line that Sublime finds too long is still read, as the editor reads it", async () => {
  const reading = await read(`"\n${"x".repeat(19_998)}"\ny`);
  expect(plain(reading).tokens[2]).toEqual(["0-1 source.toy"]);
});

test("a line of 20,000 characters is one token and leaves the state alone", async () => {
  const reading = await read(`(\n"${"x".repeat(19_999)}\ny`);
  expect(plain(reading).tokens.slice(1)).toEqual([["0-20000 source.toy meta.group"], ["0-1 source.toy meta.group"]]);
});

test.each([
  ["one line", "(".repeat(8000) + ")".repeat(8000)],
  ["many lines", "((((((((((\n".repeat(10_000)],
])("endless nesting on %s is refused", async (_, text) => {
  await expect(read(text)).rejects.toMatchObject({ name: "InputError", code: "stack-too-deep" });
});

test("a grammar is injected into every scope that starts with its target", async () => {
  const injection = {
    scopeName: "todo.injection",
    injectTo: ["source"],
    injectionSelector: "L:string",
    patterns: [{ match: "TODO", name: "keyword.todo" }],
  };
  const reading = await readToy(toyExtension(toy, injection), 'TODO "TODO"');
  expect([scopesAt(reading, 0, 0), scopesAt(reading, 0, 6)]).toEqual([
    "source.toy",
    "source.toy string.quoted keyword.todo",
  ]);
  expect(reading.explain({ line: 0, column: 6 }).rule?.source).toMatch(/todo\.injection\.json$/);
});

describe("edits", () => {
  test("stop where the state agrees again", async () => {
    const reading = await read('a\nb\n"\nc');
    expect(reading.edit(["a", "x", "y", '"', "c"], { start: 1, removed: 1, added: 2 })).toEqual({
      start: 1,
      removed: 1,
      added: 2,
    });
  });

  test("give what starting afresh gives, and keep the other lines' tokens", async () => {
    const grammar = await (await openFolder(temporaryFolder(toyExtension(toy)))).load("toy");
    const line = fc.string({ unit: fc.constantFrom(...'a"()>:;[]\\ ', "<<a", "@a1"), maxLength: 4 });
    const edit = fc.tuple(fc.nat(), fc.nat(3), fc.array(line, { maxLength: 3 }));
    const property = fc.property(fc.array(line), fc.array(edit), (lines, edits) => {
      const reading = grammar.tokenize(lines);
      for (const [at, count, added] of edits) {
        const start = at % (lines.length + 1);
        const removed = Math.min(count, lines.length - start);
        const before = [...reading.tokens];
        lines = lines.toSpliced(start, removed, ...added);
        const change = reading.edit(lines, { start, removed, added: added.length });
        expect(plain(reading)).toEqual(plain(grammar.tokenize(lines)));
        const kept = before.toSpliced(change.start, change.removed);
        expect(reading.tokens.toSpliced(change.start, change.added).every((row, i) => row === kept[i])).toBe(true);
      }
    });
    fc.assert(property, { seed: 7, numRuns: 400 });
  });
});

describe("explain", () => {
  test.each([
    ["a begin", '("a")', 0, 1, "#string", '"', ["patterns[1]", "#string"]],
    ["text between matches", '("a")', 0, 2, undefined, undefined, ["patterns[1]", "#string"]],
    ["an end", '("a")', 0, 4, "patterns[1]", "\\)", ["patterns[1]"]],
    ["text after an end", "() b", 0, 3, undefined, undefined, []],
    ["a match on a later line", '"\n\\n', 1, 1, "#string.patterns[0]", "\\\\.", ["#string"]],
    ["a while", ">\n> b", 1, 0, "patterns[3]", "^>", ["patterns[3]"]],
    ["text after a while fails", '>"\nb', 1, 0, undefined, undefined, []],
    ["a pattern of a capture", "@b1", 0, 2, "patterns[4].captures.1.patterns[0]", "\\d", []],
    ["the rest of that capture", "@b1", 0, 1, "patterns[4]", "@(\\w+)", []],
  ])("%s", async (_, text, line, column, name, pattern, contexts) => {
    const explanation = (await read(text)).explain({ line, column });
    expect([explanation.rule?.name, explanation.rule?.pattern]).toEqual([name, pattern]);
    expect(explanation.contexts.map((context) => context.name)).toEqual(contexts);
  });
});

describe("an include that cannot be resolved", () => {
  const host = (...patterns: object[]) => toyExtension({ scopeName: "source.toy", patterns });
  const fence = {
    begin: "```x",
    end: "```",
    patterns: [{ begin: "^", end: "$", patterns: [{ include: "source.x" }] }],
  };

  test.each([
    ["is not reached", toyExtension(toy), "a (b)", []],
    ["is reached, with no text to read", toyExtension(toy), "[ ]", []],
    ["would have read some text", toyExtension(toy), "a\n[ b] [c]", [["source.absent", 1, 2]]],
    ["takes a rule with it that does not match", host(fence), "```y", []],
    ["takes a rule with it that would match", host(fence), "a\n ```x", [["source.x", 1, 1]]],
    ["names no rule of its own grammar", host({ include: "#typo" }, { match: "b" }), "a", [["#typo", 0, 0]]],
  ] as const)("and %s", async (_, files, text, expected) => {
    expect((await readToy(files, text)).notes).toEqual(
      expected.map(([name, line, column]) => ({
        code: "unresolved-include",
        message: expect.stringContaining(`"${name}"`),
        at: { line, column },
      })),
    );
  });

  test("says so when the grammar is there, but the editor would not load it", async () => {
    const patterns = [{ match: "a", captures: { 0: { patterns: [{ include: "source.b" }] } } }];
    const { notes } = await readToy(
      toyExtension({ scopeName: "source.toy", patterns }, { scopeName: "source.b" }),
      "a",
    );
    expect(notes[0]?.message).toMatch(/only from captures/);
  });

  test("says so when the grammar is there but broken", async () => {
    const files = toyExtension(toy, { scopeName: "source.absent" });
    const { notes } = await readToy({ ...files, "source.absent.json": "{" }, "[b]");
    expect(notes[0]?.message).toMatch(/source\.absent\.json:1:2: .* not JSON/);
  });
});
