import { expect, onTestFinished, test, vi } from "vitest";
import { parsePlace } from "../../src/cli/commands/scopes";
import { withProgress } from "../../src/cli/shared/terminal";
import { CLEAN, SYNTAX } from "../service/toy";
import { scopediff, toyProject } from "./run";

const scopes = async (...args: string[]) =>
  JSON.parse((await scopediff(["scopes", ...args, "--format", "json"], toyProject({ "a.toy": `\n${CLEAN}` }))).stdout);

test("a position gives one token for each side", async () => {
  const at = { line: 2, column: 1, endColumn: 4 };
  expect(await scopes("a.toy:2:3")).toMatchObject({
    version: 1,
    path: "a.toy",
    vscode: { language: "toy", grammar: "source.toy", tokens: [{ ...at, scopes: ["source.toy", "storage.type.toy"] }] },
    sublime: { reference: "embedded", tokens: [{ ...at, scopes: ["source.toy", "keyword.declaration.toy"] }] },
    divergence: { kind: "naming" },
  });
});

test("--side gives that side alone", async () => {
  const result = await scopes("a.toy:2", "--side", "sublime");
  expect(result.vscode).toBeUndefined();
  expect(result.sublime.tokens.map(({ column }: { column: number }) => column)).toEqual([1, 4, 9, 12, 13]);
});

test("the VS Code side needs no Sublime packages", async () => {
  const args = ["scopes", "--language", "python", "--side", "vscode", "-:1:1"];
  const result = await scopediff(args, { ...toyProject(), input: "# a\n" });
  expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("comment.line.number-sign.python") });
});

test.each([
  ["a.toy:9", "a.toy has no line 9: its last is 1."],
  ["a.toy:1:99", "Line 1 of a.toy has no column 99: its length is 18."],
  ["a.toy:0", "count from 1"],
])("%s is refused", async (place, message) => {
  const result = await scopediff(["scopes", place], toyProject({ "a.toy": CLEAN }));
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  ["C:\\code\\a.py", { path: "C:\\code\\a.py" }],
  ["C:\\code\\a.py:3:4", { path: "C:\\code\\a.py", line: 2, column: 3 }],
  ["a b.py:3:4:", { path: "a b.py", line: 2, column: 3 }],
  ["a:b.py:3", { path: "a:b.py", line: 2 }],
])("the place %s", (argument, place) => {
  expect(parsePlace(argument)).toEqual(place);
});

test("config traces each setting to its source", async () => {
  const project = toyProject({
    "scopediff.config.json": '{\n"severity": { "lexical": "info" },\n"syntaxes": { "toy": "B.sublime-syntax" }\n}',
    "B.sublime-syntax": SYNTAX.replace("[toy]", "[]"),
    "a.toy": CLEAN,
  });
  const { stdout } = await scopediff(["config", "a.toy", "--jobs", "3", "--format", "json"], project);
  expect(JSON.parse(stdout).settings).toEqual(
    expect.arrayContaining([
      { name: "jobs", value: 3, source: "--jobs" },
      { name: "severity.runaway", value: "warning", source: "default" },
      { name: "severity.lexical", value: "info", source: expect.stringMatching(/scopediff.config.json:2:15$/) },
      { name: "language", value: "toy", source: "detected" },
      { name: "syntax", value: expect.stringMatching(/B.sublime-syntax$/), source: expect.stringMatching(/:3:15$/) },
    ]),
  );
});

test.each([
  { isTTY: true, milliseconds: 400, written: [] },
  { isTTY: true, milliseconds: 900, written: ["\r\x1b[Kfile ␛[2J", "\r\x1b[K"] },
  { isTTY: false, milliseconds: 900, written: [] },
  { isTTY: false, milliseconds: 30_000, written: ["file ␛[2J\n"] },
])("progress after $milliseconds ms, terminal: $isTTY", async ({ isTTY, milliseconds, written }) => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const seen: string[] = [];
  await withProgress(
    async (report) => {
      report("file \x1b[2J");
      await vi.advanceTimersByTimeAsync(milliseconds);
    },
    { isTTY, write: (text) => seen.push(text) },
  );
  expect(seen).toEqual(written);
});
