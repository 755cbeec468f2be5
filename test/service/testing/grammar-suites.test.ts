import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { selectTests } from "../../../src/service/find-tests";
import { findTests, runTests, testsOfSyntax } from "../../../src/service/tests";
import { scopediff } from "../../cli/run";
import { temporaryFolder, writeFiles } from "../../support/folders";
import { projectRoot, run } from "../../support/processes";
import { DEMO, DEMO_SYNTAX } from "../../syntax-test/demo-package";
import { json, toyExtension } from "../../textmate/grammars";
import { serviceFor, statusesIn, TOY_EXTENSION, TOY_GRAMMAR, unitTest } from "./projects";

const PASSING = unitTest("a 12", "# ^^ constant.toy");
const SNAPSHOT = ">1\n#^ source.toy constant.toy";
const STYLED = unitTest("a <b>", "# ^^^ style.toy");
const CSS = json({ scopeName: "source.css", patterns: [] });

test("--update-snapshots writes the tool's bytes, and a change to the grammar then fails", async () => {
  const samples = { "snap/a.toy": '1 "😀\\n\r\n\r\n  \r\nb" <c>\r\n', "snap/b.toy": "\uFEFF1\ra", "snap/c.toy": "" };
  const [cwd, ofTool] = [1, 2].map(() => temporaryFolder({ ...TOY_EXTENSION, ...samples }));
  const tool = join(projectRoot, "node_modules/vscode-tmgrammar-test/dist/snapshot.js");
  await run(process.execPath, [tool, "snap/*.toy"], { cwd: ofTool });
  expect(await scopediff(["test", "snap", "--update-snapshots"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Wrote ${join("snap", "a.toy.snap")}`),
  });
  for (const sample of Object.keys(samples)) {
    expect(readFileSync(join(cwd, `${sample}.snap`))).toEqual(readFileSync(join(ofTool, `${sample}.snap`)));
  }

  writeFiles(cwd, { "source.toy.json": json(TOY_GRAMMAR).replace("escape.toy", "escaped.toy") });
  const { status, stdout } = await scopediff(["test"], { cwd });
  expect(stdout).toContain("a.toy:1:6\nerror: scopes differ from the snapshot");
  expect(stdout).toContain("--update-snapshots accepts them.\nChecked against VS Code's grammar source.toy.json");
  expect(status).toBe(1);
});

test("a folder's tests are found by their headers and snapshots, and none passes unchecked", async () => {
  const folder = temporaryFolder({
    ...TOY_EXTENSION,
    "unit/passing.txt": PASSING,
    "unit/prefix.toy": unitTest("a 12", "# ^^ constant"),
    "unit/unreadable.toy": unitTest("a", "# ^ a | b"),
    "unit/no-grammar.toy": PASSING.replace("source.toy", "source.none"),
    "snap/syntax_test_old.toy": "1",
    "snap/syntax_test_old.toy.snap": SNAPSHOT,
    "snap/both.toy": PASSING,
    "snap/both.toy.snap": SNAPSHOT,
    "snap/new.toy": "2",
    "snap/README.md": "",
    "jest/a.js": "",
    "jest/a.js.snap": "exports[`a`] = `b`;",
    "atom/package.json": json({ devDependencies: { "atom-grammar-test": "*" } }),
    "atom/syntax_test_atom.toy": PASSING,
  });
  expect(await statusesIn(serviceFor(folder), folder)).toEqual({
    "passing.txt": "passed",
    "prefix.toy": "failed",
    "unreadable.toy": "error bad-assertion",
    "no-grammar.toy": "error no-grammar",
    "syntax_test_old.toy": "passed",
    "both.toy": "failed",
    "new.toy": "skipped no-snapshot",
    "syntax_test_atom.toy": "error foreign-test-dialect",
  });
  expect(existsSync(join(folder, "snap/new.toy.snap"))).toBe(false);
});

test("a test sees the grammars that the tool would: the project's, its stubs and its scripts', and none installed", async () => {
  const folder = temporaryFolder({
    ...TOY_EXTENSION,
    "alone/without.toy": STYLED,
    "test/dummy/any-name.json": CSS,
    "test/with-stub.toy": STYLED,
    "scripted/package.json": json({ scripts: { test: "vscode-tmgrammar-snap -s source.toy --grammar='c s s' *.x" } }),
    "scripted/c s s": "<plist><dict><key>scopeName</key><string>source.css</string></dict></plist>",
    "scripted/with-option.toy": STYLED,
    "scripted/by-scope.x": "1",
  });
  const service = serviceFor(folder);
  expect(await statusesIn(service, folder)).toEqual({
    "without.toy": "failed",
    "with-stub.toy": "passed",
    "with-option.toy": "passed",
  });
  await runTests(service, await findTests([join(folder, "scripted/by-scope.x")]), { updateSnapshots: true });
  expect(readFileSync(join(folder, "scripted/by-scope.x.snap"), "utf8")).toBe(SNAPSHOT);
});

test("a sample's grammar is the one in its snapshot, unless the scripts leave the choice to its extension", async () => {
  const folder = temporaryFolder({
    ...toyExtension(TOY_GRAMMAR, { scopeName: "source.other", patterns: [] }),
    "hidden.toy": "1",
    "hidden.toy.snap": ">1\n#^ source.other",
    "scripted/package.json": json({ scripts: { test: "vscode-tmgrammar-snap *.toy" } }),
    "scripted/shown.toy": "1",
    "scripted/shown.toy.snap": ">1\n#^ source.other",
  });
  expect(await statusesIn(serviceFor(folder), folder)).toEqual({ "hidden.toy": "passed", "shown.toy": "failed" });
});

test("an update leaves another tool's snapshot as it is", async () => {
  const folder = temporaryFolder({ ...TOY_EXTENSION, "a.toy": "1", "a.toy.snap": "exports = 1" });
  const statuses = await statusesIn(serviceFor(folder), join(folder, "a.toy"), { updateSnapshots: true });
  expect(statuses).toEqual({ "a.toy": "error not-a-snapshot" });
  expect(readFileSync(join(folder, "a.toy.snap"), "utf8")).toBe("exports = 1");
});

test("a grammar's file has its tests, which see its unsaved text", async () => {
  const folder = temporaryFolder({
    ...TOY_EXTENSION,
    "a.toy": PASSING,
    "snap/b.toy": "1",
    "snap/b.toy.snap": SNAPSHOT,
    "c.toy": PASSING.replace("source.toy", "source.js"),
  });
  const service = serviceFor(folder);
  const grammar = join(folder, "source.toy.json");
  const tests = await testsOfSyntax(service, grammar, await findTests([folder]));
  service.sources.setOverlay(grammar, json(TOY_GRAMMAR).replace("constant.toy", "number.toy"));
  expect((await runTests(service, tests)).files).toMatchObject([
    { path: join(folder, "a.toy"), failures: [{ check: "scope" }] },
    { path: join(folder, "snap/b.toy"), failures: [{ check: "snapshot" }] },
  ]);
});

test("beside Sublime's tests, they run only if a path is named or VS Code is asked for", async () => {
  const cwd = temporaryFolder({
    ...TOY_EXTENSION,
    "Demo.sublime-syntax": DEMO_SYNTAX,
    syntax_test_a: `# SYNTAX TEST "${DEMO}"\nlet\n# <- keyword`,
    "a.toy": PASSING,
  });
  expect(await scopediff(["test"], { cwd })).toMatchObject({
    stdout: expect.stringContaining("1 assertion in 1 file"),
    stderr: expect.stringContaining("Left out: 1 file for vscode-tmgrammar-test"),
  });
  expect((await scopediff(["test", "--side", "vscode"], { cwd })).stdout).toContain("Success: 1 assertion in 1 file");
  expect((await selectTests([cwd], {})).tests).toHaveLength(2);
});
