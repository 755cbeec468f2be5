// Hostile input through the real command, with a small heap. Each case is refused or bounded, and the next file goes on.
import { strToU8, zipSync } from "fflate";
import { existsSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MAX_FILE_BYTES } from "../../src/core/limits";
import { BACKTRACKING, CLEAN, grammar, GRAMMAR_PATH, LEXICAL, SLOW_TEXT, SYNTAX } from "../service/toy";
import type { Files } from "../support/folders";
import { compareAsJson, scopediff, toyProject } from "./run";

/** V8 applies this to every thread, in place of the workers' own cap. */
const capped = (megabytes = 256) => ({ NODE_OPTIONS: `--max-old-space-size=${megabytes}` });

const refused = (reason: RegExp) => ({ status: "error", reason: expect.stringMatching(reason) });
const noted = (code: string) => ({
  status: "compared",
  notes: expect.arrayContaining([expect.objectContaining({ code })]),
});

/** A second language, `*.bad`, with this syntax body or these grammar patterns. */
function badLanguage({ syntax = "contexts: { main: [] }", patterns = [] as object[], text = "a\n" }): Files {
  return {
    "Bad.sublime-syntax": `scope: source.bad\nfile_extensions: [bad]\n${syntax}\n`,
    "bad.tmLanguage.json": JSON.stringify({ scopeName: "source.bad", fileTypes: ["bad"], patterns }),
    "s/a.bad": text,
  };
}

const doubling = (line: (level: number) => string) => Array.from({ length: 40 }, (_, level) => line(level)).join("\n");
const YAML_BOMB = `k0: &k0 [{ match: a }]\n${doubling((n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]`)}`;

interface Case {
  readonly name: string;
  readonly files: Files;
  readonly expected: object;
  readonly flags?: string[];
  readonly megabytes?: number;
}

const CASES: Case[] = [
  {
    name: "a binary file",
    files: { "s/a.toy": Uint8Array.from({ length: 100_000 }, (_, index) => (index * index * 31) % 251) },
    expected: refused(/binary/),
  },
  { name: "a 4 MB line", files: { "s/a.toy": 'let "('.repeat(700_000) }, expected: noted("long-lines") },
  {
    name: "100,000 nested brackets",
    files: { "s/a.toy": `${"(".repeat(100)}\n`.repeat(1_000) + `${")".repeat(100)}\n`.repeat(1_000) },
    expected: refused(/5,?000.* line \d|line \d.* levels deep/),
  },
  {
    name: "100,000 nested brackets on one line",
    files: { "s/a.toy": "(".repeat(100_000) + ")".repeat(100_000) },
    expected: noted("long-lines"),
  },
  {
    name: "100,000 nested brackets that only the grammar nests",
    files: badLanguage({
      patterns: [{ begin: "\\(", end: "\\)", name: "meta.group", patterns: [{ include: "$self" }] }],
      text: "(\n".repeat(100_000),
    }),
    expected: refused(/line 5000.* levels deep/),
  },
  {
    name: "a syntax's regex that backtracks without end",
    files: badLanguage({ syntax: `contexts: { main: [{ match: '${BACKTRACKING}' }] }`, text: SLOW_TEXT }),
    flags: ["--timeout", "5"],
    expected: refused(/Gave up after 5 s.*--timeout/),
  },
  {
    name: "a grammar's regex that backtracks without end",
    files: badLanguage({ patterns: [{ match: BACKTRACKING }], text: SLOW_TEXT }),
    flags: ["--timeout", "5"],
    expected: refused(/Gave up after 5 s.*--timeout/),
  },
  {
    name: "a syntax that pushes for ever",
    files: badLanguage({
      syntax: "contexts: { main: [{ match: '', push: [main, main] }] }",
      text: CLEAN.repeat(5_000),
    }),
    expected: refused(/5,?000/),
  },
  {
    name: "cyclic includes",
    files: badLanguage({
      syntax: "contexts: { main: [{ include: a }], a: [{ include: b }], b: [{ include: a }, { include: main }] }",
    }),
    expected: { status: "compared" },
  },
  {
    name: "cyclic variables",
    files: badLanguage({ syntax: "variables: { a: '{{b}}', b: '{{a}}' }\ncontexts: { main: [{ match: '{{a}}' }] }" }),
    expected: refused(/Bad.sublime-syntax:\d+:\d+.*variable/),
  },
  {
    name: "variables that expand hugely",
    files: badLanguage({
      syntax: `contexts: { main: [{ match: '{{v40}}' }] }\nvariables:\n  v0: a\n${doubling((n) => `  v${n + 1}: '{{v${n}}}{{v${n}}}'`)}`,
    }),
    expected: refused(/Bad.sublime-syntax:\d+:\d+/),
  },
  {
    name: "a syntax whose YAML expands hugely",
    files: {
      ...badLanguage({ syntax: `${YAML_BOMB}\ncontexts: { main: *k40 }` }),
      "scopediff.config.json": '{ "syntaxes": { "bad": "Bad.sublime-syntax" } }',
    },
    expected: refused(/Bad.sublime-syntax.*alias/i),
  },
  {
    name: "more than a worker's memory",
    files: { "s/a.toy": '"" "" "" "" "" "" "" ""\n'.repeat(300_000) },
    megabytes: 64,
    expected: refused(/more memory than one worker may use/),
  },
];

test.each(CASES)("$name", async ({ files, expected, flags = [], megabytes }) => {
  const project = toyProject({ ...files, "z.toy": LEXICAL }, capped(megabytes));
  const hostile = Object.keys(files).filter((path) => path.startsWith("s/"));
  const result = await compareAsJson([...hostile, "z.toy", "--jobs", "1", ...flags], project);
  expect(result.files).toMatchObject([expected, { status: "compared", divergences: [{ kind: "lexical" }] }]);
  expect(result.status).toBe(result.files[0].status === "error" ? 2 : 1);
});

test("a file or a pipe that is too large", async () => {
  const project = toyProject({ "s/big.toy": "", "s/film.mp4": "", "s/z.toy": CLEAN }, capped());
  for (const name of ["big.toy", "film.mp4"]) truncateSync(join(project.cwd, "s", name), MAX_FILE_BYTES + 1);
  const { files } = await compareAsJson(["s"], project);
  expect(files).toMatchObject([refused(/larger than 16 MiB/), { status: "skipped" }, { status: "compared" }]);
  const piped = await scopediff(["compare", "-"], { ...project, input: "a".repeat(MAX_FILE_BYTES + 1) });
  expect(piped).toMatchObject({ status: 2, stderr: expect.stringContaining("larger than 16 MiB") });
});

test("nesting within the limit, whose every stack would be too much to print", async () => {
  const project = toyProject({ "a.toy": "(\n".repeat(4_000) }, capped());
  const whole = await scopediff(["scopes", "a.toy", "--format", "json"], project);
  expect(whole).toMatchObject({ status: 2, stderr: expect.stringContaining("FILE:LINE:COLUMN") });
  expect((await scopediff(["scopes", "a.toy:4000:1"], project)).status).toBe(0);
});

test("a grammar whose YAML expands hugely", async () => {
  const bomb = `scopeName: source.bad\n${YAML_BOMB}\npatterns: *k40`;
  const result = await compareAsJson(["z.toy"], toyProject({ "bad.tmLanguage.yaml": bomb, "z.toy": CLEAN }, capped()));
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/warning: .*bad.tmLanguage.yaml/) });
});

test("a grammar whose includes form a cycle", async () => {
  const cyclic = { ...JSON.parse(grammar({ more: [{ include: "#a" }] })), repository: { a: { include: "#a" } } };
  const project = toyProject({ [GRAMMAR_PATH]: JSON.stringify(cyclic), "a.toy": CLEAN }, capped());
  const { files } = await compareAsJson(["a.toy"], project);
  expect(files).toMatchObject([refused(/toy.json/)]);
});

test("a damaged archive, and one with paths that climb out", async () => {
  const intruder = strToU8(SYNTAX.replace("source.toy", "source.intruder"));
  const sound = zipSync({ "Other.sublime-syntax": intruder });
  const project = toyProject(
    {
      "packages/Damaged.sublime-package": sound.slice(0, sound.length / 2),
      "packages/Climbing.sublime-package": zipSync({
        "../Out.sublime-syntax": intruder,
        "/Up.sublime-syntax": intruder,
      }),
      "z.toy": CLEAN,
    },
    capped(),
  );
  const result = await compareAsJson(["z.toy", "--packages", "packages"], project);
  expect(result.files).toMatchObject([{ status: "compared" }]);
  expect(result.stderr).toMatch(/warning: .*Damaged.sublime-package/);
  expect(result.stderr).toMatch(/warning: .*Climbing.sublime-package/);
  const asked = await scopediff(["compare", "z.toy", "--packages", "packages", "--syntax", "source.intruder"], project);
  expect(asked).toMatchObject({ status: 2, stderr: expect.stringContaining("no Sublime syntax") });
  expect(existsSync(join(project.cwd, "packages/Out.sublime-syntax"))).toBe(false);
});

test("symlink loops, among documents and among packages", async () => {
  const project = toyProject({ "s/z.toy": CLEAN, "packages/P/P.tmPreferences": "" }, capped());
  for (const link of ["s/up", "packages/P/up"]) symlinkSync("..", join(project.cwd, link));
  symlinkSync("self.toy", join(project.cwd, "s/self.toy"));
  const { files } = await compareAsJson(["s", "s/self.toy", "--packages", "packages"], project);
  expect(files).toMatchObject([{ path: join("s/z.toy"), status: "compared" }, refused(/loop/)]);
});
