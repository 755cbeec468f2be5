import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { auditJson } from "../../src/report/audit";
import { compareAsJson, scopediff, toyProject, type Launch } from "../cli/run";
import { CLEAN, grammar, GRAMMAR_PATH, PARSER, PARSER_FLAG, SYNTAX, SYNTAX_PATH, TOY_PROJECT } from "../service/toy";
import { temporaryFolder, writeFiles } from "../support/folders";
import { describeTier, sublimePackagesPath, vscodeExtensionsPath } from "../support/tiers";

const HEADER = `# SYNTAX TEST "${SYNTAX_PATH}"\n`;
const ESCAPE = 'let a = (b, (c), "x\\"y", d)\n#                  ^^ constant.character.escape\n';
const DASHES = "let e = 1 -- one two three\n#         ^^ comment\n";
const TEST = HEADER + CLEAN.repeat(3) + ESCAPE + "let b = 1\n".repeat(100) + DASHES + CLEAN + DASHES;
const MENDED = grammar({ escapes: true, more: [{ match: "--.*", name: "comment.line.toy" }] });

async function audit(args: string[], launch?: Launch) {
  const { stdout, ...rest } = await scopediff(["audit", "--format", "json", ...args], launch);
  if (stdout === "") throw new Error(`No result, and status ${rest.status}: ${rest.stderr}`);
  return { ...rest, ...(JSON.parse(stdout) as ReturnType<typeof auditJson>) };
}

test("with no arguments it finds each bug once, also behind a runaway, and cuts it down", async () => {
  const launch = toyProject({ "syntax_test_a.toy": TEST });
  const { status, languages } = await audit([], launch);
  expect(status).toBe(1);
  expect(languages).toMatchObject([{ language: "toy", lines: 107, unchecked: 0, vscode: { origin: "workspace" } }]);
  const [runaway, dashes, ...others] = languages[0].groups;
  expect(runaway).toMatchObject({ kind: "runaway", severity: "warning", count: 1, origin: { line: 5 } });
  expect(runaway.sample).toMatch(/^let a = \("x\\"y"\)\n.*\n$/);
  expect(runaway.rules.vscode?.source).toContain("toy.json");
  expect(dashes).toMatchObject({ kind: "lexical", count: 2, start: { line: 1, column: 11 } });
  expect(dashes.sample).toMatch(/^let e = 1 -- ?\w*\n$/);
  expect(others).toEqual([]);

  for (const { sample, start, end, kind } of [runaway, dashes]) {
    const { files } = await compareAsJson(["-", "--language", "toy"], { ...launch, input: sample });
    expect(files[0].divergences).toContainEqual(expect.objectContaining({ kind, start, end }));
  }
});

test("what the tests present as invalid code comes last", async () => {
  const launch = toyProject({ "syntax_test_a.toy": TEST.replace(ESCAPE, `# an incomplete call\n${ESCAPE}`) });
  const { groups } = (await audit([], launch)).languages[0];
  expect(groups.map(({ kind, invalidCode }) => [kind, invalidCode])).toEqual([
    ["lexical", false],
    ["runaway", true],
  ]);
});

test("a parser sets broken code aside, and a valid occurrence takes the place of a broken one", async () => {
  const launch = toyProject({
    ...PARSER,
    "syntax_test_a.toy": `${HEADER}${ESCAPE.replace("let a", "let 1")}let b = 1\nlet = 2 -- c\nlet d = 3 -- e\n`,
  });
  const without = await audit([], launch);
  expect(without.languages[0].groups).toMatchObject([
    { kind: "runaway", doubtful: false },
    { sample: expect.stringMatching(/^let = 2/), doubtful: false },
  ]);
  expect(without.notes).toEqual([expect.stringContaining('--parser "toy=COMMAND"')]);

  const { languages, notes } = await audit([PARSER_FLAG], launch);
  expect(languages[0].groups).toMatchObject([
    { sample: expect.stringMatching(/^let d = 3/), doubtful: false, parser: { accepts: true } },
    { kind: "runaway", doubtful: true, parser: { accepts: false, complaint: "error: let needs a name" } },
  ]);
  expect(notes).toEqual([]);
  expect((await scopediff(["audit", PARSER_FLAG], launch)).stdout).toMatch(
    /The parser rejects this code.*\n +error: let needs a name\n.*1 likely to be real, 1 doubtful\./s,
  );
});

test("a parser's language may be an alias or a scope, and one that is unknown gets a note", async () => {
  const launch = toyProject({ ...PARSER, "a.toy": "let 1 -- note\n" });
  const { languages, notes } = await audit([PARSER_FLAG.replace("toy", "source.toy"), "--parser=tyo=false"], launch);
  expect(languages[0].groups).toMatchObject([{ parser: { accepts: false } }]);
  expect(notes).toContainEqual(expect.stringContaining('no language "tyo"'));
});

test("a syntax's language has VS Code's id where tm-grammars answers, and its test needs no underscore", async () => {
  const syntax = SYNTAX.replace("source.toy", "source.lua");
  const cwd = temporaryFolder({
    ".git/HEAD": "",
    [SYNTAX_PATH]: syntax,
    "syntax_test.toy": '# SYNTAX TEST "Packages/Named/Toy.sublime-syntax"\nlet a\n',
  });
  expect((await audit([], { ...toyProject(), cwd })).languages).toMatchObject([{ language: "lua", lines: 1 }]);
});

test.each([
  ["a name of another class", "let f = 1", "\\bf\\b", "variable.other", "entity.name.function", true],
  ["a keyword taken for a name", "let f = 1", "\\bf\\b", "variable.other", "keyword.control", false],
  ["a label in the colour of strings", "let :: f :: 1", ":: f ::", "string.tag", "entity.name.label", true],
])("both readings may be right, or not: %s", async (_, text, match, vscode, sublime, doubtful) => {
  const rule = `    - match: '${match.replace(":: f ::", "f")}'\n      scope: ${sublime}\n`;
  const launch = toyProject({
    [GRAMMAR_PATH]: grammar({ more: [{ match, name: vscode }] }),
    [SYNTAX_PATH]: SYNTAX.replace("  main:\n", `  main:\n${rule}`),
    "a.toy": `${text}\n`,
  });
  expect((await audit([], launch)).languages[0].groups).toMatchObject([{ doubtful }]);
});

test("a class of tokens that is painted as comments everywhere is listed", async () => {
  const launch = toyProject({
    [GRAMMAR_PATH]: grammar({ more: [{ match: "\\d+", name: "comment.line.toy" }] }),
    [SYNTAX_PATH]: SYNTAX.replace("  main:\n", "  main:\n    - match: \\d+\n      scope: constant.numeric.toy\n"),
    "syntax_test_a.toy": HEADER + "let a = 1\n".repeat(60),
  });
  expect((await audit([], launch)).languages[0].groups).toMatchObject([{ count: 60, sample: "let a = 1\n" }]);
});

test("an assertion that Sublime passes makes VS Code the suspect, and one that it fails does not", async () => {
  const suspects = async (selector: string) => {
    const launch = toyProject({ "syntax_test_a.toy": `${HEADER}let e = 1 --1 2\n#         ^^ ${selector}\n` });
    return (await audit([], launch)).languages[0].groups.map(({ suspect }) => suspect);
  };
  expect([await suspects("comment"), await suspects("string")]).toEqual([["vscode"], ["unknown"]]);
});

test("Sublime is not suspected for marking a test's code as invalid, and the summary counts such groups", async () => {
  const strict = SYNTAX.replace("  main:\n", "  main:\n    - match: (?<=let )let\n      scope: invalid.illegal.toy\n");
  const launch = toyProject({ [SYNTAX_PATH]: strict, "syntax_test_a.toy": `${HEADER}let let = 1\n#   ^^^ invalid\n` });
  expect((await audit([], launch)).languages[0].groups).toMatchObject([{ suspect: "unknown", invalidCode: true }]);
  expect((await scopediff(["audit"], launch)).stdout).toContain("of 1 file: 1 on invalid or incomplete code.");
});

test("a rule that is missing is found although the tests repeat its construct on every line", async () => {
  const launch = toyProject({ "syntax_test_a.toy": HEADER + "let a = 1\n".repeat(60) });
  writeFiles(launch.cwd, { [GRAMMAR_PATH]: grammar().replace("\\\\blet", "\\\\bnever") });
  writeFiles(launch.cwd, { [SYNTAX_PATH]: SYNTAX.replace("keyword.declaration", "keyword.control") });
  expect((await audit([], launch)).languages[0].groups).toMatchObject([{ count: 60, sample: "let a = 1\n" }]);
});

test("a missed string is found in text that a runaway has made one long string", async () => {
  const single = "    - match: \"'[^']*'\"\n      scope: string.quoted.single.toy\n";
  const syntax = SYNTAX.replace("  main:\n", `  main:\n${single}`);
  const test = `${HEADER}${ESCAPE}let b = 1\nlet c = 'd e'\nlet f = 1\n`;
  const { groups } = (await audit([], toyProject({ [SYNTAX_PATH]: syntax, "syntax_test_a.toy": test }))).languages[0];
  expect(groups.map(({ sample }) => sample)).toContainEqual(expect.stringMatching(/^let c = '\w'\n$/));
});

test("a grammar that does not load is the one reason given", async () => {
  const { stdout } = await scopediff(["audit"], toyProject({ "syntax_test_a.toy": TEST, [GRAMMAR_PATH]: "{" }));
  expect(stdout.match(/left out/g)).toHaveLength(1);
});

test("where a string ends early, the rule to change is the string's, not that of the text after it", async () => {
  const launch = toyProject({ "a.toy": 'let a = "b \\"let\\" c"\n' });
  const [{ start, rules }] = (await audit([], launch)).languages[0].groups;
  expect([start.column, rules.vscode?.name]).toEqual([14, expect.stringContaining("patterns[1]")]);
});

test("with no tests at all, it reads the workspace's own files in the language", async () => {
  const { languages } = await audit([], toyProject({ "samples/a.toy": "let a -- b c\n", "notes.md": "# x\n" }));
  expect(languages).toMatchObject([{ files: 1, groups: [{ kind: "lexical" }] }]);
});

test("the assertions of vscode-tmgrammar-test's unit tests are dropped too", async () => {
  const launch = toyProject({ "a.toy": '% SYNTAX TEST "source.toy"\nlet a\n% <--- storage.type.toy\nlet b -- c d\n' });
  expect((await audit([], launch)).languages).toMatchObject([
    { lines: 2, groups: [{ count: 1, origin: { line: 4 } }] },
  ]);
});

test("a syntax with no tests takes those of the one that it extends", async () => {
  const child = `%YAML 1.2\n---\nname: Child\nscope: source.child\nextends: ${SYNTAX_PATH}\n`;
  const launch = toyProject({ "syntax_test_a.toy": TEST, "Child.sublime-syntax": child });
  const { languages } = await audit(["--language", "toy", "--syntax", "source.child"], launch);
  expect(languages).toMatchObject([{ lines: 107, sublime: { syntax: expect.stringContaining("Child") } }]);
});

test("the tests that it writes fail until the grammar is mended, and are never overwritten", async () => {
  const launch = toyProject({ "syntax_test_a.toy": TEST });
  await audit(["--write-tests", "out"], launch);
  const written = readdirSync(join(launch.cwd, "out"));
  expect(written).toHaveLength(2);
  const statuses = async () => {
    const { stdout } = await scopediff(["test", "out", "--format", "json"], launch);
    return (JSON.parse(stdout) as { files: { status: string }[] }).files.map(({ status }) => status);
  };
  expect(await statuses()).toEqual(["failed", "failed"]);

  const first = join(launch.cwd, "out", written[0]);
  const refined = `${readFileSync(first, "utf8")}let mine\n`;
  writeFiles(launch.cwd, { [join("out", written[0])]: refined });
  expect((await audit(["--write-tests", "out"], launch)).stderr).toContain("2 tests were there already");
  expect(readFileSync(first, "utf8")).toBe(refined);

  writeFiles(launch.cwd, { [GRAMMAR_PATH]: MENDED });
  expect(await statuses()).toEqual(["passed", "passed"]);
  expect(await audit([], launch)).toMatchObject({ status: 0, languages: [{ groups: [] }] });
});

test("a test that could not fail, since its fault lies in an installed grammar, is not written", async () => {
  const hosting = grammar({ escapes: true, more: [{ include: "source.json#number" }] });
  const names = SYNTAX.replace("  main:\n", "  main:\n    - match: \\d+\n      scope: keyword.other.toy\n");
  const launch = toyProject({ [GRAMMAR_PATH]: hosting, [SYNTAX_PATH]: names, "a.toy": "let a = 12\n" });
  const { languages, stderr } = await audit(["--write-tests", "out"], launch);
  expect(languages[0].groups).toHaveLength(1);
  expect(stderr).toMatch(/Wrote 0 tests.*1 test was left out for passing already/s);
});

test("a written test that cannot be run gets a warning, and with Markdown the notes go to standard error", async () => {
  const manifest = {
    ...JSON.parse(TOY_PROJECT["package.json"] as string),
    devDependencies: { "atom-grammar-test": "*" },
  };
  const launch = toyProject({ "syntax_test_a.toy": TEST, "package.json": JSON.stringify(manifest) });
  const { stderr } = await scopediff(
    ["audit", "--format=markdown", "--write-tests=out", "--parser=toy=exit 1"],
    launch,
  );
  expect(stderr).toMatch(/rejects every sample.*Some could not be run.*atom-grammar-test/s);
});

test("Markdown keeps the sample's text as text, and names no folder", async () => {
  const launch = toyProject({ "samples/a.toy": "let ``` @you -- b\n", "samples/notes.md": "# other\n" });
  const { stdout, status } = await scopediff(["audit", "samples", "--format", "markdown"], launch);
  expect(status).toBe(1);
  expect(stdout).toContain("````toy\nlet ``` @you --");
  expect(stdout).toContain("1 line of 1 file");
  expect(stdout).not.toContain(launch.cwd);
});

test.each([
  ["a language with no tests and no samples", {}, [], /Nothing was audited.*Give some samples/s],
  ["a broken grammar", { "syntax_test_a.toy": TEST, [GRAMMAR_PATH]: "{" }, [], /toy\.json/],
  ["a sample that is not there", { "syntax_test_a.toy": TEST }, ["gone.toy"], /gone\.toy was left out/],
  ["an unknown language", {}, ["--language", "nonesuch"], /nonesuch/],
  ["a parser with no language", {}, ["--parser", "ruby -c"], /language id and a command/],
  ["no workspace", {}, ["--no-workspace"], /defines no language.*--language/],
])("%s is an error", async (_, files, args, message) => {
  const { status, stdout, stderr } = await scopediff(["audit", ...args], toyProject(files));
  expect(stdout + stderr).toMatch(message);
  expect(status).toBe(2);
});

describeTier(["sublime-packages", "vscode-extensions"], "Sublime's own tests", () => {
  const sources = ["--packages", sublimePackagesPath, "--grammars", vscodeExtensionsPath, "--no-workspace"];

  test.each([
    ["rust", /\bcr#*"/],
    ["php", /<\?/],
  ])("in %s, runaways hide little, and the samples are short", async (language, expected) => {
    const [{ lines, unchecked, groups }] = (await audit(["--language", language, ...sources])).languages;
    expect(unchecked).toBeLessThan(lines / 10);
    const lengths = groups.map(({ sample }) => sample.split("\n").length - 1).sort((a, b) => a - b);
    expect(lengths[lengths.length >> 1]).toBeLessThanOrEqual(3);
    expect(groups.slice(0, 5).map(({ sample }) => sample)).toContainEqual(expect.stringMatching(expected));
  });
});
