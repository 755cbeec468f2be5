import { dump } from "js-yaml";
import { execFileSync } from "node:child_process";
import { rmSync, utimesSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";

import type { diffJson } from "../../src/report/diff";
import { scopediff, toyProject, type Launch } from "../cli/run";
import { grammar, GRAMMAR_PATH, RUNAWAY, SYNTAX, SYNTAX_PATH, TOY_PROJECT } from "../service/toy";
import { temporaryFolder, writeFiles, type Files } from "../support/folders";
import { describeTier } from "../support/tiers";

const TEST = `# SYNTAX TEST "${SYNTAX_PATH}"\nlet a = 1 -- note\n#         ^^ comment\nlet b = "c" # d\n`;
const WITH_DASHES = grammar({ more: [{ match: "--.*", name: "comment.line.toy" }] });
const WITHOUT_STRINGS = grammar({ more: [{ match: '"' }] });
const AS_STRINGS = grammar().replace("comment.line", "string.quoted");
const asYaml = (json: string) => dump(JSON.parse(json));

const git = (cwd: string, ...args: string[]) =>
  execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], { cwd }).toString();

/** A repository with `committed` at its head and `edited` in its work tree. */
function repository(committed: Files, edited: Files, without: string[] = []) {
  const launch = toyProject({ "syntax_test_a.toy": TEST, ...committed });
  for (const path of [".git", ...without]) rmSync(join(launch.cwd, path), { recursive: true });
  git(launch.cwd, "init", "--quiet");
  git(launch.cwd, "add", ".");
  git(launch.cwd, "commit", "--quiet", "--message", "First");
  writeFiles(launch.cwd, edited);
  return launch;
}

async function diff(args: string[], launch: Launch) {
  const { stdout, ...rest } = await scopediff(["diff", "--format", "json", ...args], launch);
  if (stdout === "") throw new Error(`No result, and status ${rest.status}: ${rest.stderr}`);
  return { ...rest, ...(JSON.parse(stdout) as ReturnType<typeof diffJson>) };
}

describeTier(["git"], "diff", () => {
  test("a fix is better, at its place in the file, and the work tree is left alone", async () => {
    const launch = repository({}, { [GRAMMAR_PATH]: WITH_DASHES });
    const before = git(launch.cwd, "status", "--porcelain");
    expect(await diff([], launch)).toMatchObject({
      status: 0,
      summary: { worse: 0, neutral: 0 },
      changes: [
        {
          path: expect.stringContaining("syntax_test_a.toy"),
          start: { line: 2, column: 11 },
          end: { line: 2, column: 18 },
          side: "vscode",
          before: ["source.toy"],
          after: ["source.toy", "comment.line.toy"],
          verdict: "better",
        },
      ],
    });
    expect(git(launch.cwd, "status", "--porcelain")).toBe(before);

    git(launch.cwd, "commit", "--quiet", "--all", "--message", "Second");
    expect((await scopediff(["diff"], launch)).stdout).toMatch(/earlier --base.*\nNo scopes have changed since HEAD/);
    expect((await diff(["--base", "HEAD~"], launch)).summary.better).toBe(1);
  });

  test.each([
    ["a grammar that loses its strings", { [GRAMMAR_PATH]: WITHOUT_STRINGS }, "vscode", "worse"],
    [
      "a renamed scope",
      { [GRAMMAR_PATH]: grammar().replace("comment.line", "comment.line.hash") },
      "vscode",
      "neutral",
    ],
    [
      "a syntax that now agrees",
      { [SYNTAX_PATH]: SYNTAX.replace("(#|--)", "'#").replace("'#.*", "'#.*'") },
      "sublime",
      "better",
    ],
    ["comments that become strings", { [GRAMMAR_PATH]: AS_STRINGS }, "vscode", "worse"],
    ["a syntax that loses its comments", { [SYNTAX_PATH]: SYNTAX.replace("(#|--)", "--") }, "sublime", "worse"],
  ])("%s", async (_, edited, side, verdict) => {
    const { status, changes } = await diff(["a.toy"], repository({ "a.toy": 'let b = "c" # d\n-- e\n' }, edited));
    expect(new Set(changes.map((change) => `${change.side} ${change.verdict}`))).toEqual(
      new Set([`${side} ${verdict}`]),
    );
    expect(status).toBe(verdict === "worse" ? 1 : 0);
  });

  test.each([
    ["is stale", {}],
    ["is not in Git", { ".gitignore": `${GRAMMAR_PATH}\n` }],
  ])("a YAML source is read where the built file %s", async (_, files) => {
    const source = GRAMMAR_PATH.replace(".json", ".yaml");
    const launch = repository({ [source]: asYaml(grammar()), ...files }, { [source]: asYaml(WITH_DASHES) });
    expect((await diff([], launch)).summary).toEqual({ better: 1, worse: 0, neutral: 0 });
  });

  test("with no definition on the other side, the repository's own samples show the changes", async () => {
    const launch = repository({ "a.toy": "-- e\n" }, { [GRAMMAR_PATH]: WITH_DASHES }, [
      SYNTAX_PATH,
      "syntax_test_a.toy",
    ]);
    const { status, changes, notes } = await diff([], launch);
    expect(changes).toMatchObject([{ side: "vscode", verdict: "neutral", after: ["source.toy", "comment.line.toy"] }]);
    expect(notes.join()).toMatch(/no definition.*`scopediff packages install`/);
    expect(status).toBe(0);
  });

  test("a rule that is wrong everywhere is worse, unless the configuration accepts it", async () => {
    const edited = { [GRAMMAR_PATH]: grammar().replace("storage.type", "variable.other") };
    const launch = repository({ "a.toy": "let a\n".repeat(100) }, edited);
    expect((await diff(["a.toy"], launch)).summary).toEqual({ better: 0, worse: 100, neutral: 0 });
    const accept = [{ language: "toy", vscode: "variable.other", sublime: "keyword" }];
    writeFiles(launch.cwd, { "scopediff.config.json": JSON.stringify({ accept }) });
    expect((await diff(["a.toy"], launch)).summary).toEqual({ better: 0, worse: 0, neutral: 100 });
  });

  test("a syntax that comes to satisfy its own assertion is not worse for it", async () => {
    const edited = { [SYNTAX_PATH]: SYNTAX.replace("(#|--)", "(#|--|%)") };
    const launch = repository({ "syntax_test_b.toy": `${TEST}% a\n# <- comment\n% b\n` }, edited);
    expect((await diff([], launch)).changes.map(({ verdict }) => verdict)).toEqual(["neutral", "worse"]);
  });

  test("reading another language inside a string is no loss, though its plain words have no scope", async () => {
    const embedding = `    - match: '"'\n      push: [{ meta_scope: meta.string.toy source.sql }, { match: '"', pop: true }]\n`;
    const launch = repository({ "a.toy": '"b"\n' }, { [SYNTAX_PATH]: SYNTAX.replace("  main:\n", `$&${embedding}`) });
    expect((await diff(["a.toy"], launch)).summary).toEqual({ better: 0, worse: 0, neutral: 1 });
  });

  test("a runaway's message names lines of the test, not of the part that was compared", async () => {
    const text = TEST + "let a = 1\n".repeat(60) + RUNAWAY;
    const launch = repository(
      { "syntax_test_a.toy": text, [GRAMMAR_PATH]: grammar({ escapes: true }) },
      { [GRAMMAR_PATH]: grammar() },
    );
    const { groups } = await diff([], launch);
    expect(groups.map(({ reason }) => reason).join()).toMatch(/ 65:\d+ .* 66:1\b/);
  });

  test("only an edited language and its users are read, and an edit that no sample shows gets a note", async () => {
    const syntax = (name: string, rule: string) => ({
      [`${name}.sublime-syntax`]: `%YAML 1.2\n---\nscope: source.${name}\ncontexts:\n  main:\n    - ${rule}\n`,
      [`syntax_test_${name}`]: `# SYNTAX TEST "${name}.sublime-syntax"\n`,
    });
    const launch = repository(
      { ...syntax("host", "include: scope:source.toy"), ...syntax("far", "include: scope:source.host") },
      { [SYNTAX_PATH]: SYNTAX.replace("(#|--)", "(#|--|%%)") },
    );
    const { definitions, notes, changes } = await diff([], launch);
    expect(definitions.map((path) => basename(path)).sort()).toEqual([SYNTAX_PATH, "host.sublime-syntax", "toy.json"]);
    expect(changes).toEqual([]);
    expect(notes).toEqual([expect.stringContaining(`${SYNTAX_PATH} has changed, but no sample shows how`)]);
  });

  test("a change to an injection shows in the language that it is injected into", async () => {
    const injection = (match: string) => ({
      "in.json": JSON.stringify({
        scopeName: "in",
        injectionSelector: "L:source.toy",
        patterns: [{ match, name: "comment.line.in" }],
      }),
    });
    const manifest = { contributes: { grammars: [{ scopeName: "in", path: "in.json", injectTo: ["source.toy"] }] } };
    const launch = repository(
      { "package.json": JSON.stringify(manifest), "a.toy": "-- e\n", ...injection("%.*") },
      injection("--.*"),
      [GRAMMAR_PATH, SYNTAX_PATH],
    );
    const others = temporaryFolder(TOY_PROJECT);
    const flags = ["--grammars", others, "--package", others];
    expect((await diff(["a.toy", ...flags], launch)).summary.better).toBe(1);
    expect((await diff(flags, launch)).summary.better).toBe(2);
  });

  test("an injection's samples are read in a repository that has other languages, named or not", async () => {
    const injection = (match: string) =>
      JSON.stringify({ scopeName: "in", injectionSelector: "L:source.toy", patterns: [{ match, name: "comment.in" }] });
    const ids = ["one", "two"];
    const contributes = {
      languages: ids.map((id) => ({ id, extensions: [`.${id}`] })),
      grammars: [
        ...ids.map((id) => ({ language: id, scopeName: `source.${id}`, path: `${id}.json` })),
        { scopeName: "in", path: "z/in.json", injectTo: ["source.toy"] },
      ],
    };
    const filler = `${"a".repeat(999)}\n`.repeat(200);
    const committed = {
      ...Object.fromEntries(
        ids.map((id) => [`${id}.json`, JSON.stringify({ scopeName: `source.${id}`, patterns: [] })]),
      ),
      ...{ "package.json": JSON.stringify({ contributes }), "a/1.toy": filler, "a/2.toy": filler },
      ...{ "z/in.json": injection("%.*"), "z/samples/a.toy": "% e\n" },
    };
    const own = [GRAMMAR_PATH, SYNTAX_PATH, "syntax_test_a.toy"];
    const launch = repository(committed, { "z/in.json": injection("%%.*") }, own);
    const others = temporaryFolder({ ...TOY_PROJECT, "syntax_test_a.toy": TEST });
    for (const paths of [[], ["z/samples"]]) {
      const { changes } = await diff([...paths, "--grammars", others, "--package", others], launch);
      expect(changes).toMatchObject([{ path: expect.stringContaining("a.toy"), after: ["source.toy"] }]);
    }
  });

  test("a removed syntax is named, and so is the include that it leaves without a target", async () => {
    const embedding = (match: string, scope: string) =>
      `    - match: ${match}\n      embed: scope:${scope}\n      escape: $\n`;
    const including = SYNTAX.replace(
      "  main:\n",
      `  main:\n${embedding("let a", "source.never")}${embedding("let b", "source.part")}`,
    );
    const part = "%YAML 1.2\n---\nscope: source.part\ncontexts:\n  main:\n    - match: $\n      pop: true\n";
    const launch = repository({ [SYNTAX_PATH]: including, "Part.sublime-syntax": part }, {});
    rmSync(join(launch.cwd, "Part.sublime-syntax"));
    expect((await diff([], launch)).notes).toEqual([
      expect.stringContaining('"scope:source.part"'),
      expect.stringContaining(`${join(launch.cwd, "Part.sublime-syntax")} has been removed`),
    ]);
  });

  test("a unit test of vscode-tmgrammar-test is read without its assertions, at its own line numbers", async () => {
    const unit = '% SYNTAX TEST "source.toy"\nlet a\n% <--- storage.type.toy\n-- b\n% <-- comment.line.toy\n';
    const { changes, lines } = await diff(["a.toy"], repository({ "a.toy": unit }, { [GRAMMAR_PATH]: WITH_DASHES }));
    expect([lines, changes]).toMatchObject([2, [{ start: { line: 4, column: 1 }, verdict: "better" }]]);
  });

  test("a change in the other editor's runaway is said to be unjudged", async () => {
    const edited = {
      [SYNTAX_PATH]: SYNTAX.replace("  main:\n", "  main:\n    - match: c\n      scope: keyword.toy\n"),
    };
    expect(await diff(["a.toy"], repository({ "a.toy": RUNAWAY }, edited))).toMatchObject({
      summary: { worse: 0, better: 0, neutral: 1 },
      notes: [expect.stringContaining("the other editor has run away")],
    });
  });

  test("a grammar that is read from its source in both versions is not taken for edited", async () => {
    const source = { ".gitignore": GRAMMAR_PATH, "syntaxes/toy.yaml": asYaml(grammar()) };
    expect((await diff([], repository(source, {}))).notes).toEqual([expect.stringContaining("No grammar or syntax")]);
  });

  test("a language that is new since the base is called so", async () => {
    const launch = repository({}, { [GRAMMAR_PATH]: grammar() }, [GRAMMAR_PATH, "package.json"]);
    writeFiles(launch.cwd, { "package.json": TOY_PROJECT["package.json"] });
    expect(await diff([], launch)).toMatchObject({
      status: 2,
      leftOut: [{ reason: expect.stringContaining("it is new, or its file is not in Git") }],
    });
  });

  test("the workspace's new samples are read too, and its old ones if nothing else shows the edit", async () => {
    const percent = grammar({ more: [{ match: "%.*", name: "comment.line.toy" }] });
    const launch = repository({ "old.toy": "% a\n" }, { [GRAMMAR_PATH]: percent, "old.toy": "% a\r\n" });
    const filesShown = async () => (await diff([], launch)).changes.map(({ path }) => basename(path));
    expect(await filesShown()).toEqual(["old.toy"]);
    writeFiles(launch.cwd, { "new.toy": "% b\n", "syntax_test_b.toy": '# SYNTAX TEST "Other.sublime-syntax"\n% c\n' });
    expect(await filesShown()).toEqual(["new.toy"]);
  });

  test.each(["toy.tmLanguage.ts", "src/grammar/toy.ts", `${SYNTAX_PATH}.yaml-macros`])(
    "an unbuilt edit of %s is not judged",
    async (source) => {
      const launch = repository({ [source]: "1" }, { [source]: "2" });
      for (const built of [GRAMMAR_PATH, SYNTAX_PATH]) utimesSync(join(launch.cwd, built), 1, 1);
      expect(await diff([], launch)).toMatchObject({ status: 2, leftOut: [{ code: "grammar-not-built" }], notes: [] });
    },
  );

  test("a syntax that has been renamed is compared with its earlier file, from any working folder", async () => {
    const edited = {
      "New.sublime-syntax": SYNTAX.replace("(#|--)", "(#)"),
      "syntax_test_a.toy": TEST.replace(SYNTAX_PATH, "New.sublime-syntax"),
    };
    const { cwd, env } = repository({}, edited);
    rmSync(join(cwd, SYNTAX_PATH));
    const { summary } = await diff([join(cwd, "syntax_test_a.toy")], { cwd: temporaryFolder(), env });
    expect(summary).toEqual({ better: 1, worse: 0, neutral: 0 });
  });

  test("--grammars does not take the place of the grammar in question", async () => {
    const launch = repository({}, { [GRAMMAR_PATH]: WITH_DASHES });
    expect((await diff(["--grammars", temporaryFolder(TOY_PROJECT)], launch)).summary.better).toBe(1);
  });

  test("the base can be a folder", async () => {
    const launch = toyProject({ "syntax_test_a.toy": TEST, [GRAMMAR_PATH]: WITH_DASHES });
    expect((await diff(["--base", temporaryFolder(TOY_PROJECT)], launch)).summary.better).toBe(1);
  });

  test("annotations go on the rule, and Markdown keeps the text as text", async () => {
    const launch = repository({ "a.toy": '<b> | "@c"\n' }, { [GRAMMAR_PATH]: WITHOUT_STRINGS });
    const { stdout: annotations } = await scopediff(["diff", "a.toy", "--format", "github"], launch);
    expect(annotations).toMatch(/^::warning file=syntaxes\/toy\.json,line=\d+/);
    const { stdout: markdown } = await scopediff(["diff", "a.toy", "--format", "markdown"], launch);
    expect(markdown).toContain("### Worse");
    expect(markdown).toContain('`<b> \\| "@c"`');
    expect(markdown).not.toContain(launch.cwd);
  });

  test.each([
    ["an unknown revision", {}, {}, ["--base", "nonesuch"], /no revision "nonesuch"/],
    ["a revision that looks like a flag", {}, {}, ["--base=--output=x"], /no revision "--output=x"/],
    ["a grammar that was broken", { [GRAMMAR_PATH]: "{" }, { [GRAMMAR_PATH]: grammar() }, [], /At HEAD: .*toy\.json/],
    ["a grammar that is broken", {}, { [GRAMMAR_PATH]: "{" }, [], /toy\.json/],
    ["samples in another language", { "a.json": "1\n" }, {}, ["a.json"], /No sample is read by a grammar/],
  ])("%s is an error", async (_, committed, edited, args, message) => {
    const { status, stdout, stderr } = await scopediff(["diff", ...args], repository(committed, edited));
    expect(stdout + stderr).toMatch(message);
    expect(stdout).not.toContain("No scopes have changed");
    expect(status).toBe(2);
  });
});
