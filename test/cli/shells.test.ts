// What the command does for itself because not every shell does it: globs, writing to a file, and closed streams.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { expandGlobs } from "../../src/files/globs";
import { CLEAN, LEXICAL, SYNTAX_PATH } from "../service/toy";
import { temporaryFolder } from "../support/folders";
import { projectRoot } from "../support/processes";
import { compareAsJson, scopediff, start, toyProject } from "./run";

test.each([
  ["*.c", ["[id].c", "a.c", "b.c"]],
  ["?.{c,h}", ["a.c", "a.h", "b.c"]],
  ["**/a.c", ["a.c", "sub (x86)/a.c"]],
  ["node_modules/**/*.c", ["node_modules/a.c"]],
  ["su*", ["sub (x86)"]],
  ["sub (x86)/*.c", ["sub (x86)/a.c"]],
  ["[id].c", ["[id].c"]],
  ["*.none", ["*.none"]],
])("the glob %s", async (glob, expected) => {
  const names = ["b.c", "a.c", "a.h", "[id].c", ".hidden.c", "sub (x86)/a.c", "node_modules/a.c"];
  const root = temporaryFolder(Object.fromEntries(names.map((name) => [name, ""])));
  expect(await expandGlobs([join(root, glob)])).toEqual(expected.map((path) => join(root, path)));
  const near = relative(".", root);
  expect(await expandGlobs([join(near, glob)])).toEqual(expected.map((path) => join(near, path)));
});

test("a glob that reaches the command is expanded, and one that matches nothing is an error", async () => {
  const { files, status } = await compareAsJson(["*.toy", "*.none"], toyProject({ "a.toy": CLEAN, "b.toy": CLEAN }));
  expect(files.map((file) => `${file.path} ${file.status}`)).toEqual([
    "a.toy compared",
    "b.toy compared",
    "*.none error",
  ]);
  expect(status).toBe(2);
});

test("--output takes the result, in no colour, and leaves the status and a summary", async () => {
  const launch = toyProject({ "a.toy": LEXICAL, "out/report.txt": "old" }, { FORCE_COLOR: "1" });
  const { status, stdout, stderr } = await scopediff(["compare", "a.toy", "-o", "out/report.txt"], launch);
  expect([status, stdout, stderr]).toEqual([1, "", expect.stringContaining("1 warning in 1 file")]);
  expect(readFileSync(join(launch.cwd, "out/report.txt"), "utf8")).toMatch(/^a\.toy:1:11: warning\[lexical\]/);

  await scopediff(["lint", SYNTAX_PATH, "--format", "json", "--output", "new/lint.json"], launch);
  expect(JSON.parse(readFileSync(join(launch.cwd, "new/lint.json"), "utf8")).summary.checked).toBe(1);
});

test.each([
  [["*.toy", "-o", "./a.toy"], "./a.toy is also an input"],
  [["b.toy", "-o", "a.toy", "--baseline", "a.toy"], "a.toy is also an input"],
  [["b.toy", "-o", "."], ". is a folder"],
  [["b.toy", "-o", "a.toy", "--visible"], "depends on the theme"],
])("compare %j fails, and overwrites nothing", async (args, message) => {
  const launch = toyProject({ "a.toy": CLEAN, "b.toy": CLEAN });
  const { status, stderr } = await scopediff(["compare", ...args], launch);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readFileSync(join(launch.cwd, "a.toy"), "utf8")).toBe(CLEAN);
});

test("a closed standard error does not change the exit status", async () => {
  const child = start(["compare", "a.toy", "--verbose", "--format", "sarif"], toyProject({ "a.toy": LEXICAL }));
  child.stderr.destroy();
  child.stdout.resume();
  expect(await once(child, "close")).toEqual([1, null]);
});

test.skipIf(process.platform === "win32")(
  "the search for definitions does not use up a pipe that is an argument",
  () => {
    const { cwd, env } = toyProject({ "a.toy": LEXICAL });
    const command = [process.execPath, join(projectRoot, "dist/cli.mjs"), "compare", "--language", "toy"];
    const { status, stdout } = spawnSync("bash", ["-c", '"$@" <(cat a.toy)', "-", ...command], {
      cwd,
      env: { ...process.env, ...env },
      encoding: "utf8",
    });
    expect([status, stdout]).toEqual([1, expect.stringContaining(":1:11: warning[lexical]")]);
  },
);
