import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { FoundTests } from "../../../src/extension/testing/found-tests";
import { portablePath } from "../../../src/files/paths";
import { temporaryFolder, writeFiles, type Files } from "../../support/folders";

function workspaceWith(files: Files) {
  const home = temporaryFolder(files);
  const roots = vi.fn(() => [join(home, "one"), join(home, "two")]);
  const onChange = vi.fn();
  const found = new FoundTests({ roots, onChange, warn: (message) => expect.unreachable(message) });
  onTestFinished(() => found.dispose());
  const names = () => found.paths.map((path) => portablePath(home, path));
  return { home, found, roots, onChange, names, eventually: expect.poll(names, { timeout: 30_000 }) };
}

test("every root is searched, by the command line's rules", async () => {
  const { found, names } = workspaceWith({
    "one/syntax_test_a": "",
    "one/sample": "",
    "one/.gitignore": "built/",
    "one/built/syntax_test_b": "",
    "one/node_modules/c/syntax_test_c": "",
    "two/deep/SYNTAX_TEST_d.py": "",
  });
  await found.search();
  expect(names()).toEqual(["one/syntax_test_a", "two/deep/SYNTAX_TEST_d.py"]);
});

test("events cause no work before the first search, and requests made together share one", async () => {
  const { home, found, roots, onChange } = workspaceWith({ "one/syntax_test_a": "" });
  await found.created(join(home, "one/syntax_test_a"));
  found.deleted(join(home, "one/syntax_test_b"));
  expect(roots).not.toHaveBeenCalled();
  await Promise.all([found.search(), found.search()]);
  expect(onChange).toHaveBeenCalledOnce();
});

test("it follows folders that come and go, and .gitignore", async () => {
  const { home, found, eventually } = workspaceWith({ "one/old/syntax_test_a": "", "outside/syntax_test_b": "" });
  await found.search();

  renameSync(join(home, "outside"), join(home, "one/new"));
  await found.created(join(home, "one/new"));
  await eventually.toEqual(["one/new/syntax_test_b", "one/old/syntax_test_a"]);

  rmSync(join(home, "one/old"), { recursive: true });
  found.deleted(join(home, "one/old"));
  await eventually.toEqual(["one/new/syntax_test_b"]);

  writeFiles(home, { "one/.gitignore": "new/" });
  found.changed(join(home, "one/.gitignore"));
  await eventually.toEqual([]);
});

test("it follows vscode-tmgrammar-test's files, which a header or a snapshot makes of any file", async () => {
  const { home, found, eventually } = workspaceWith({ "one/unit.a": "", "two/first.a": "x" });
  await found.search();

  writeFiles(home, { "one/unit.a": '// SYNTAX TEST "source.a"\n' });
  found.changed(join(home, "one/unit.a"));
  await eventually.toEqual(["one/unit.a"]);

  writeFiles(home, { "two/first.a.snap": ">x\n#^ source.a" });
  await found.created(join(home, "two/first.a.snap"));
  await eventually.toEqual(["one/unit.a", "two/first.a"]);

  writeFiles(home, { "two/second.a": "y" });
  await found.created(join(home, "two/second.a"));
  await eventually.toEqual(["one/unit.a", "two/first.a", "two/second.a"]);
  expect(found.dialectOf(join(home, "two/second.a"))).toBe("tmgrammar");

  rmSync(join(home, "one/unit.a"));
  found.deleted(join(home, "one/unit.a"));
  await eventually.toEqual(["two/first.a", "two/second.a"]);
});

test("other files, and anything in node_modules, start no search", async () => {
  const { home, found } = workspaceWith({ "one/sample": "", "one/node_modules/c/syntax_test_c": "" });
  await found.search();
  const invalidate = vi.spyOn(found, "invalidate");
  for (const path of ["one/sample", "one/node_modules/c", "one/node_modules/c/syntax_test_c"]) {
    await found.created(join(home, path));
    found.changed(join(home, path));
    found.deleted(join(home, path));
  }
  expect(invalidate).not.toHaveBeenCalled();
});
