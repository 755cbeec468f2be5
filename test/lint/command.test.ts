import { zipSync } from "fflate";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { LINT_SEVERITIES } from "../../src/lint/problem";
import { TEST_SEVERITIES } from "../../src/lint/test-linter";
import type { LintJson } from "../../src/report/lint";
import { scopediff, type Launch } from "../cli/run";
import { temporaryFolder, type Files } from "../support/folders";
import { projectRoot } from "../support/processes";
import { describeTier, sublimePackagesPath } from "../support/tiers";

const SOUND = "%YAML 1.2\n---\nscope: source.a\ncontexts:\n  main:\n    - match: a\n";
const BROKEN = `${SOUND}      push: strnig\n  string: []\n`;
const childOf = (parent: string) => `%YAML 1.2\n---\nscope: source.b\nextends: ${parent}\n`;

function project(files: Files): Launch {
  const home = temporaryFolder();
  return { cwd: temporaryFolder(files), env: { HOME: home, USERPROFILE: home } };
}

async function lintAsJson(args: string[], launch?: Launch) {
  const { status, stdout } = await scopediff(["lint", "--format", "json", ...args], launch);
  return { status, ...(JSON.parse(stdout) as LintJson) };
}

test("text reads like a compiler's, and an error gives status 1", async () => {
  const { status, stdout } = await scopediff(["lint"], project({ "A.sublime-syntax": BROKEN, "notes.txt": "" }));
  expect(stdout.split("\n")).toEqual([
    expect.stringMatching(/^A.sublime-syntax:7:13: error\[unknown-context\]: .*Did you mean "string"\?$/),
    "   7 |       push: strnig",
    "     |             ^^^^^^",
    "",
    expect.stringMatching(/^A.sublime-syntax:8:3: hint\[unused-context\]/),
    "",
    "Checked 1 file: 1 error, 1 hint.",
    "",
  ]);
  expect(status).toBe(1);
});

test("hints give status 0, and --quiet leaves them out", async () => {
  const launch = project({ "A.sublime-syntax": `${SOUND}  spare: []\n` });
  expect(await lintAsJson([], launch)).toMatchObject({ status: 0, summary: { hints: 1 } });
  expect(await scopediff(["lint", "-q"], launch)).toMatchObject({ stdout: "Checked 1 file: no errors or warnings.\n" });
});

test("what cannot be checked gives status 2, and does not stop the rest", async () => {
  const launch = project({
    "A.sublime-syntax": BROKEN,
    "B.sublime-syntax": "\0\0\x01\0\0\0\x02",
    "c.txt": "",
    "d/e.txt": "",
  });
  const { status, files } = await lintAsJson(
    ["gone.sublime-syntax", "B.sublime-syntax", "c.txt", "A.sublime-syntax", "d"],
    launch,
  );
  expect(files.map((file) => file.status)).toEqual(["error", "error", "error", "checked", "error"]);
  expect(status).toBe(2);
});

test("a file gives the same JSON however it was saved", async () => {
  const launch = project({
    "lf/A.sublime-syntax": BROKEN,
    "crlf é/A.SUBLIME-SYNTAX": `\uFEFF${BROKEN.replaceAll("\n", "\r\n")}`,
    "cr/A.sublime-syntax": BROKEN.replaceAll("\n", "\r"),
    "utf16/A.sublime-syntax": Buffer.from(`\uFEFF${BROKEN}`, "utf16le"),
  });
  const { version, files } = await lintAsJson(["-q"], launch);
  const place = { start: { line: 7, column: 13 }, end: { line: 7, column: 19 } };
  const problem = { code: "unknown-context", severity: "error", message: expect.any(String), ...place };
  expect([version, files.map(({ problems }) => problems)]).toEqual([1, Array(4).fill([problem])]);
});

test("a parent's error is reported once, in its own file, asked for or not", async () => {
  const child = childOf("A.sublime-syntax");
  const launch = project({ "A.sublime-syntax": BROKEN, "B.sublime-syntax": child, "C.sublime-syntax": child });
  expect((await lintAsJson([], launch)).summary).toMatchObject({ checked: 3, errors: 1 });

  const { status, files } = await lintAsJson(["B.sublime-syntax", "C.sublime-syntax"], launch);
  expect(files).toMatchObject([
    { problems: [], notes: [expect.stringContaining("cannot be loaded")] },
    { problems: [] },
    {
      path: "A.sublime-syntax",
      extendedBy: ["B.sublime-syntax", "C.sublime-syntax"],
      problems: [{ code: "unknown-context" }],
    },
  ]);
  expect(status).toBe(1);
});

test("a parent in an archive goes by its Packages path", async () => {
  const parent = "Packages/Z/A.sublime-syntax";
  const packages = temporaryFolder({ "Z.sublime-package": zipSync({ "A.sublime-syntax": Buffer.from(BROKEN) }) });
  const { stdout } = await scopediff(
    ["lint", "--packages", packages],
    project({ "B.sublime-syntax": childOf(parent) }),
  );
  expect(stdout).toContain(`${parent}:7:13: error[unknown-context]`);
  expect(stdout).toContain("push: strnig");
});

test("a folder outside the project is taken whole, tests included", async () => {
  const folder = temporaryFolder({
    "a/A.sublime-syntax": `${SOUND}      push: scope:source.b\n`,
    "b/B.sublime-syntax": SOUND.replace("source.a", "source.b"),
    "tests/syntax_test_a": '# SYNTAX TEST "Packages/Demo/a/A.sublime-syntax"\nabc\n# <--- a\n',
  });
  const { files } = await lintAsJson([folder], project({}));
  expect(files.map(({ problems }) => problems.map(({ code }) => code))).toEqual([[], [], ["long-arrow"]]);
});

test("without Sublime's packages, a missing syntax comes with the way to get them", async () => {
  const { stdout } = await scopediff(
    ["lint"],
    project({ "A.sublime-syntax": `${SOUND}      push: scope:source.js\n` }),
  );
  expect(stdout).toMatch(/warning\[unresolved-syntax\].*scopediff packages install/s);
});

test("standard input stands in for a file, or stands alone", async () => {
  const launch = { ...project({ "A.sublime-syntax": SOUND }), input: BROKEN };
  const named = await scopediff(["lint", "-", "--stdin-filename", "A.sublime-syntax", "--format", "github"], launch);
  expect(named.stdout).toMatch(/^::error file=A.sublime-syntax,line=7,endLine=7,col=13,endColumn=19,.*\n::notice /);
  expect(await lintAsJson(["-"], launch)).toMatchObject({ files: [{ path: "<stdin>" }], summary: { errors: 1 } });
});

test("the manual has every code, with its severity", () => {
  const manual = readFileSync(join(projectRoot, "docs/lint.md"), "utf8");
  for (const [code, severity] of Object.entries({ ...LINT_SEVERITIES, ...TEST_SEVERITIES })) {
    expect(manual).toMatch(new RegExp(`\\| \`${code}\` +\\| ${severity} `));
  }
});

describeTier("sublime-packages", "Sublime's default packages", () => {
  test("have no errors, and only warnings that are real", async () => {
    const { files, summary } = await lintAsJson(
      [sublimePackagesPath, "--packages", sublimePackagesPath, "-q"],
      project({}),
    );
    const found = files.flatMap(({ path, problems }) =>
      problems.map(({ code, start }) => `${basename(path, ".sublime-syntax")}:${start.line} ${code}`),
    );
    expect(found).toEqual([
      // ActionScript's scope is source.actionscript.
      "Markdown:1273 unresolved-syntax",
      // LaTeX has no context plain-tex.
      "Rd (R Documentation):23 unknown-foreign-context",
      // HTML's scope is text.html.basic.
      "Ruby:2059 unresolved-syntax",
      "Ruby:2080 unresolved-syntax",
      // A "set" beside an "include".
      "Rust:1502 misplaced-key",
      // The lookahead takes "@" before any name, but the annotation rules take it only before a letter.
      ...[777, 810, 2136, 2190].map((line) => `Scala:${line} empty-loop`),
    ]);
    expect(summary).toMatchObject({ notChecked: 0, errors: 0 });
  });
});
