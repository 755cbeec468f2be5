import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { BACKTRACKING, CLEAN, grammar, GRAMMAR_PATH, LEXICAL, RUNAWAY, SLOW_TEXT, THEME } from "../service/toy";
import { writeFiles } from "../support/folders";
import { compareAsJson, scopediff, start, toyProject } from "./run";

test("a repository with both definitions needs no options, and the JSON keeps its contract", async () => {
  const project = toyProject({ "samples/a.toy": RUNAWAY });
  const { status, files } = await compareAsJson(["a.toy"], { ...project, cwd: join(project.cwd, "samples") });
  expect(status).toBe(1);
  expect(files).toMatchObject([
    {
      path: "a.toy",
      status: "compared",
      lines: 3,
      vscode: { language: "toy", grammar: "source.toy" },
      sublime: { reference: "embedded", syntax: expect.stringMatching(/^Packages\/.*\/Toy.sublime-syntax$/) },
      divergences: [
        {
          kind: "runaway",
          severity: "warning",
          runaway: { side: "vscode", opened: { line: 1 } },
          suspect: "vscode",
          end: { line: 3 },
          rules: {
            vscode: { rule: { source: join(project.cwd, GRAMMAR_PATH), pattern: '"' } },
            sublime: { contexts: expect.arrayContaining([expect.objectContaining({ name: "main", line: 8 })]) },
          },
        },
      ],
    },
  ]);
});

test("text is coloured only when asked or on a terminal", async () => {
  const project = toyProject({ "a.toy": LEXICAL });
  const plain = await scopediff(["compare", "a.toy"], project);
  expect(plain).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^a.toy:1:11: warning\[lexical]/),
    stderr: "",
  });
  expect(plain.stdout).not.toContain("\x1b");
  const forced = await scopediff(["compare", "a.toy"], { ...project, env: { ...project.env, FORCE_COLOR: "1" } });
  expect(forced.stdout).toContain("\x1b[");
});

test.each([
  ["sarif", /"version": "2.1.0"[^]*"uri": "a.toy"/],
  ["github", /^::warning file=a.toy,/],
  ["html", /^<!doctype html>[^]*let a = 1 -- note/i],
])("--format %s", async (format, expected) => {
  const result = await scopediff(["compare", "a.toy", "--format", format], toyProject({ "a.toy": LEXICAL }));
  expect(result).toMatchObject({ status: 1, stdout: expect.stringMatching(expected) });
});

test("a folder skips what it cannot pair, leaves out what is ignored, and keeps its order on any number of workers", async () => {
  const project = toyProject({
    ".gitignore": "*.tmp.toy",
    "scopediff.config.json": '{ "ignore": ["old/"] }',
    "s/b.toy": CLEAN,
    "s/a/script": `#!/bin/toy\n${CLEAN}`,
    "s/x.tmp.toy": RUNAWAY,
    "s/old/y.toy": RUNAWAY,
    "s/notes.unknown": "",
    "s/logo.png": new Uint8Array([137, 80, 0, 0, 0, 1, 2]),
  });
  const [one, three] = await Promise.all(
    ["1", "3"].map((jobs) => compareAsJson(["s", "s/b.toy", "-j", jobs], project)),
  );
  expect(one.files.map(({ path, status }) => `${path} ${status}`)).toEqual([
    `${join("s/a/script")} compared`,
    "s/b.toy compared",
    `${join("s/logo.png")} skipped`,
    `${join("s/notes.unknown")} skipped`,
  ]);
  expect(one.status).toBe(0);
  expect(three).toEqual(one);
});

test("one bad file does not stop the others, and outranks their findings", async () => {
  const project = toyProject({
    "a.toy": LEXICAL,
    "b.unknown": "",
    "broken/scopediff.config.json": "{ oops }",
    "broken/c.toy": CLEAN,
    "p.sublime-project": '{ "folders": [{ "path": "kept", "file_exclude_patterns": ["no*"] }, { "path": "gone" }] }',
    "kept/yes.toy": CLEAN,
    "kept/no.toy": CLEAN,
  });
  const { status, files } = await compareAsJson(
    ["gone.toy", "b.unknown", "broken", "p.sublime-project", "a.toy"],
    project,
  );
  expect(files.filter(({ path }) => !path.endsWith(".json"))).toMatchObject([
    { path: "gone.toy", status: "error", reason: expect.stringContaining("no such file") },
    { path: "b.unknown", status: "error", reason: expect.stringContaining("--language") },
    { status: "error", reason: expect.stringContaining("scopediff.config.json:1:3") },
    { path: join("kept/yes.toy"), status: "compared" },
    { path: "gone", status: "error" },
    { path: "a.toy", status: "compared" },
  ]);
  expect(status).toBe(2);
});

test.each([[["--language", "toy"]], [["--syntax", "Toy"]], [["--stdin-filename", "x.toy"]]])(
  "standard input, with %j",
  async (flags) => {
    const { files } = await compareAsJson(["-", ...flags], { ...toyProject(), input: LEXICAL });
    expect(files).toMatchObject([{ vscode: { language: "toy" }, divergences: [{ kind: "lexical" }] }]);
  },
);

test("--all adds naming, and --visible lists what changes the colour", async () => {
  const project = toyProject({ "a.toy": CLEAN, "theme.json": THEME, "dull.json": '{ "tokenColors": [] }' });
  const kinds = async (...flags: string[]) => (await compareAsJson(["a.toy", ...flags], project)).files[0].divergences;
  expect(await kinds("--all")).toMatchObject([{ kind: "naming", severity: "hint", start: { column: 1 } }]);
  expect(await kinds("--visible", "--theme", "dull.json")).toEqual([]);
  expect(await kinds("--visible", "--theme", "theme.json")).toMatchObject([
    { kind: "naming", styles: { vscode: { foreground: "#002200" }, sublime: { foreground: "#110000" } } },
  ]);
});

test("a baseline fails a run only for new findings, from any folder", async () => {
  const project = toyProject({ "s/a.toy": LEXICAL, "s/b.toy": LEXICAL, "s/c.toy": LEXICAL });
  const known = () => Object.keys(JSON.parse(readFileSync(join(project.cwd, "known.json"), "utf8")).files);
  expect((await scopediff(["compare", "s", "--baseline", "known.json", "--update-baseline"], project)).status).toBe(0);
  expect(known()).toEqual(["s/a.toy", "s/b.toy", "s/c.toy"]);

  writeFiles(project.cwd, { "s/a.toy": `${CLEAN}${LEXICAL}let z -- new\n`, "s/b.toy": CLEAN });
  const inside = { ...project, cwd: join(project.cwd, "s") };
  const later = await compareAsJson([".", "--baseline", "../known.json"], inside);
  expect(later).toMatchObject({ status: 1, stderr: expect.stringContaining("1 finding in the baseline no longer") });
  expect(later.byPath["a.toy"]).toMatchObject({ baselined: 1, divergences: [{ start: { line: 3 } }] });

  rmSync(join(project.cwd, "s/c.toy"));
  await scopediff(["compare", "a.toy", "--baseline", "../known.json", "--update-baseline"], inside);
  expect(known()).toEqual(["s/a.toy", "s/b.toy"]);
});

test("a baseline that was written with --all misses nothing in a run without it", async () => {
  const project = toyProject({ "a.toy": LEXICAL });
  await scopediff(["compare", "a.toy", "--all", "--baseline", "known.json", "--update-baseline"], project);
  expect(readFileSync(join(project.cwd, "known.json"), "utf8")).toContain('"naming"');
  expect(await scopediff(["compare", "a.toy", "--baseline", "known.json"], project)).toMatchObject({
    status: 0,
    stderr: "",
  });
});

describe("what cannot be done exits with 2, and says what to do", () => {
  test.each([
    [["compare"], "missing required argument"],
    [["compar", "a.toy"], "Did you mean compare?"],
    [["compare", "a.toy", "--format", "xml"], "Allowed choices are"],
    [["compare", "a.toy", "--jobs", "0"], "1 or more"],
    [["compare", "a.toy", "--timeout", "soon"], "number of seconds"],
    [["compare", "a.toy", "--encoding", "klingon"], "not a known encoding"],
    [["compare", "a.toy", "--packages", "nowhere"], "no such file or folder"],
    [["compare", "a.toy", "--syntax", "source.nothing"], 'no Sublime syntax "source.nothing"'],
    [["compare", "a.toy", "--language", "nothing"], 'no grammar for "nothing"'],
    [["compare", "a.toy", "--config", "none.json"], "none.json"],
    [["compare", "a.toy", "--config", "package.json"], 'package.json:1:2: "contributes" is not a setting'],
    [["compare", "a.toy", "--visible"], "--theme"],
    [["compare", "a.toy", "--theme", "None"], 'no theme "None"'],
    [["compare", "a.toy", "--baseline", "none.json"], "--update-baseline"],
    [["compare", "a.toy", "--update-baseline"], "--baseline FILE"],
    [["compare", "a.toy", "--baseline", "package.json", "--update-baseline"], "not a usable baseline"],
    [["compare", "empty"], "no files in empty"],
    [["compare", "python"], "scopediff packages install"],
  ])("%j", async (args, advice) => {
    const project = toyProject({ "a.toy": CLEAN, "empty/.gitignore": "*", "python/a.py": "" });
    const result = await scopediff(args, project);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(advice) });
    expect(result.stdout + result.stderr).not.toMatch(/No findings|bug in Scopediff/);
  });

  test("a reference that was named never falls back", async () => {
    const project = toyProject({ "a.toy": CLEAN });
    const env = { ...project.env, DOCKER_HOST: `unix://${join(project.cwd, "no.sock")}` };
    const { status, files } = await compareAsJson(["a.toy", "--reference", "container"], { ...project, env });
    expect(files).toMatchObject([{ status: "error", reason: expect.stringContaining("no.sock") }]);
    expect(status).toBe(2);
  });
});

test("Ctrl+C ends a run that is stuck in a regex", async () => {
  const slow = grammar({ more: [{ match: BACKTRACKING }] });
  const child = start(["compare", "a.toy", "--verbose"], toyProject({ [GRAMMAR_PATH]: slow, "a.toy": SLOW_TEXT }));
  await once(child.stderr, "data");
  setTimeout(() => child.kill("SIGINT"), 300);
  expect(await Promise.all([text(child.stdout), once(child, "close")])).toEqual(["", [130, null]]);
});

test("a reader that stops early is no fault", async () => {
  const child = start(["scopes", "a.toy"], toyProject({ "a.toy": CLEAN.repeat(2_000) }));
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, "close")])).toEqual(["", [0, null]]);
});
