import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseSublimeProject } from "../../src/config/sublime-project";
import { portablePath, projectsOf } from "../../src/files/paths";
import { walk, type WalkOptions } from "../../src/files/walk";
import { temporaryFolder } from "../support/folders";

const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, ""]));

async function list(folder: string, options?: WalkOptions): Promise<string[]> {
  const { files } = await walk(folder, options);
  return files.map((file) => portablePath(folder, file)).filter((file) => !file.endsWith(".gitignore"));
}

describe("walking a folder", () => {
  const repository = () =>
    temporaryFolder({
      ".git/info/exclude": "private.c",
      ".gitignore": "\uFEFF*.log\r\nbuild/\r\n/top.c",
      "src/.gitignore": "!keep.log\ngenerated",
      ...empty("a.c", "a.log", "top.c", "generated", "build/b.c", "build/b.log", "node_modules/m/m.js", "..."),
      ...empty("src/top.c", "src/keep.log", "src/drop.log", "src/generated/g.c", "src/private.c", "src/build"),
    });

  test("honours .gitignore, nested files winning", async () => {
    expect(await list(repository())).toEqual(["...", "a.c", "generated", "src/build", "src/keep.log", "src/top.c"]);
  });

  test("honours the files above it in its repository", async () => {
    expect(await list(join(repository(), "src"))).toEqual(["build", "keep.log", "top.c"]);
  });

  test("lists an ignored folder that was asked for", async () => {
    expect(await list(join(repository(), "build"))).toEqual(["b.c", "b.log"]);
  });

  test("follows links once, and never round a loop", async () => {
    const root = temporaryFolder(empty("start/a/a.c", "outside/o.c", "beside.c"));
    const links = {
      "start/a/up": "..",
      "start/above": "..",
      "start/0-alias": "a",
      "start/self": "self",
      "start/broken": "nothing",
      "start/out": "../outside",
      "start/out-again": "../outside",
      "outside/back": "../start",
      "outside/here": ".",
    };
    for (const [path, target] of Object.entries(links)) symlinkSync(target, join(root, path));
    expect(await list(join(root, "start"))).toEqual(["a/a.c", "out/o.c"]);
    expect(await list(join(root, "start"), { followLinks: false })).toEqual(["a/a.c"]);
  });

  test("gives up on the deepest folders first, and says so", async () => {
    const root = temporaryFolder(empty("a/b/c/deep", "z/shallow"));
    expect(await walk(root, { maxEntries: 4 })).toMatchObject({ files: [join(root, "z/shallow")], complete: false });
  });

  test("reports a folder that it cannot list", async () => {
    const path = join(temporaryFolder({}), "gone");
    expect((await walk(path)).failures).toMatchObject([{ path, error: { code: "file-not-found" } }]);
  });
});

describe("a .sublime-project", () => {
  const FILES = ["a.c", "a.h", "lib/b.c", "lib/old/c.c", "old/[d].c"];

  test.each([
    [{}, FILES],
    [{ file_exclude_patterns: ["*.c"] }, ["a.h"]],
    [{ file_include_patterns: ["?.c"], file_exclude_patterns: ["b.*"] }, ["a.c", "lib/old/c.c"]],
    [{ file_include_patterns: ["[d].c"] }, ["old/[d].c"]],
    [{ file_exclude_patterns: ["lib/*"] }, ["a.c", "a.h", "old/[d].c"]],
    [{ folder_exclude_patterns: ["old"] }, ["a.c", "a.h", "lib/b.c"]],
    [{ folder_exclude_patterns: ["//old"] }, ["a.c", "a.h", "lib/b.c", "lib/old/c.c"]],
    [{ folder_exclude_patterns: ["lib/old/"] }, ["a.c", "a.h", "lib/b.c", "old/[d].c"]],
    [{ folder_include_patterns: ["lib"] }, ["a.c", "a.h", "lib/b.c", "lib/old/c.c"]],
  ])("with %j", async (patterns, expected) => {
    const root = temporaryFolder(empty(...FILES.map((file) => `code/${file}`)));
    const text = `// mine\n{ "folders": [${JSON.stringify({ path: "code", ...patterns })},] }`;
    const [folder] = parseSublimeProject(text, join(root, "p.sublime-project"));
    expect(await list(folder.path, folder)).toEqual(expected);
  });

  test.each([
    ["{}", 'p:1:1: This project lists no "folders"'],
    ['{ "folders": [{}] }', 'p:1:15: This folder has no "path"'],
    [
      '{ "folders": [{ "path": ".", "file_exclude_patterns": "*" }] }',
      'p:1:30: "file_exclude_patterns" must be a list',
    ],
  ])("refuses %s", (text, message) => {
    expect(() => parseSublimeProject(text, "p")).toThrow(message);
  });
});

test("a command's workspace is the project round the working folder, and those of its arguments", () => {
  const root = temporaryFolder(empty("one/.git/HEAD", "one/src/a", "two/scopediff.config.json", "two/b", "loose/c"));
  const arguments_ = ["a", "../../two/b", "../../loose/c"];
  expect(projectsOf(join(root, "one/src"), arguments_)).toEqual([join(root, "one"), join(root, "two")]);
  expect(projectsOf(join(root, "loose"), [])).toEqual([join(root, "loose")]);
});

test("without a repository, a manifest marks the project", () => {
  const root = temporaryFolder(empty("copy/package.json", "copy/samples/a", "git/.git/HEAD", "git/b/package.json"));
  expect(projectsOf(join(root, "copy/samples"), [])).toEqual([join(root, "copy")]);
  expect(projectsOf(join(root, "git/b"), ["../../copy/samples/a"])).toEqual([join(root, "git"), join(root, "copy")]);
});
