import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ScopeStack } from "../../src/core/scope-stack";
import { compareAnnotations, githubAnnotation } from "../../src/report/github";
import { compareJson, scopesJson } from "../../src/report/json";
import { compareSarif } from "../../src/report/sarif";
import { scopedTokens } from "../../src/worker/scopes";
import { FAILED, finding, SAMPLE, sampleFile, SKIPPED, SUBLIME } from "./samples";

describe("JSON", () => {
  test("of a comparison lists each finding, 1-based", () => {
    expect(compareJson([SAMPLE, SKIPPED, FAILED])).toMatchObject({
      version: 1,
      files: [
        {
          path: "a.toy",
          status: "compared",
          lines: 3,
          vscode: { language: "toy", grammar: "source.toy", source: "/toy/toy.json", origin: "workspace" },
          sublime: { reference: "embedded", syntax: "Packages/Toy/Toy.sublime-syntax" },
          divergences: [
            {
              kind: "runaway",
              severity: "warning",
              start: { line: 1, column: 3 },
              end: { line: 2, column: 4 },
              vscode: ["source.toy", "string"],
              sublime: ["source.toy"],
              rules: { vscode: { rule: { source: "toy.json", line: 10, column: 5 } } },
            },
            { start: { line: 3, column: 2 } },
            { start: { line: 3, column: 5 } },
          ],
        },
        SKIPPED,
        FAILED,
      ],
      summary: { compared: 1, skipped: 1, errors: 1, findings: { warning: 1, info: 2 } },
    });
  });

  test.each([
    [{}, ["1:1-2", "1:2-3"]],
    [{ line: 0, column: 1 }, ["1:2-3"]],
    [{ line: 0, column: 2 }, ["1:2-4"]],
    [{ line: 1 }, []],
  ])("of the scopes at %j covers the newline only when asked", (selection, expected) => {
    const stack = ScopeStack.root().push("source");
    const token = (start: number, end: number) => ({ start, end, stack });
    const tokens = scopedTokens(["ab", ""], [[token(0, 1), token(1, 3)], [token(0, 1)]], selection);
    const { sublime } = scopesJson({ path: "a", sublime: { ...SUBLIME, tokens, notes: [] } });
    expect(sublime?.tokens.map(({ line, column, endColumn }) => `${line}:${column}-${endColumn}`)).toEqual(expected);
  });
});

describe("SARIF", () => {
  const runOf = (...files: Parameters<typeof compareSarif>[0]) => compareSarif(files, { version: "1.2.3" }).runs[0]!;

  test("has a located result for each finding, under its rule", () => {
    const { results, tool, invocations } = runOf({ ...SAMPLE, path: "é dir/a#.toy" }, FAILED);
    expect(results.map(({ ruleIndex, level }) => `${tool.driver.rules[ruleIndex]?.id} ${level}`)).toEqual([
      "runaway warning",
      "category note",
      "category note",
    ]);
    expect(results[0]?.locations[0]?.physicalLocation).toEqual({
      artifactLocation: { uri: "%C3%A9%20dir/a%23.toy" },
      region: { startLine: 1, startColumn: 3, endLine: 2, endColumn: 4 },
    });
    expect(invocations).toMatchObject([
      { executionSuccessful: false, toolExecutionNotifications: [{ level: "error" }] },
    ]);
  });

  test("is valid by the standard's schema", () => {
    const schema = createRequire(__filename)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
    // The schema is in draft-04, of which it uses nothing that later drafts changed but these two keywords.
    const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false }));
    const validate = ajv.compile({ ...schema, $schema: undefined, id: undefined });
    const noted = { ...SAMPLE, path: resolve("é [dir]/a#.toy"), notes: [{ code: "n", message: "{0} [a]" }] };
    const log = JSON.parse(JSON.stringify(compareSarif([SAMPLE, noted, SKIPPED, FAILED], { version: "1.2.3" })));
    expect([validate(log), validate.errors]).toEqual([true, null]);
    log.runs[0].results[0].locations[0].physicalLocation.region.startLine = 0;
    expect(validate(log)).toBe(false);
  });

  test.each([
    ["win32", "src/a b\\c.toy", "src/a%20b/c.toy"],
    ["win32", ".\\src\\c.toy", "src/c.toy"],
    ["win32", "C:/src\\c.toy", "file:///C:/src/c.toy"],
    ["linux", "./src/a\\b.toy", "src/a%5Cb.toy"],
  ] as const)("on %s, %s has the URI %s", (platform, path, uri) => {
    const spy = vi.spyOn(process, "platform", "get").mockReturnValue(platform);
    onTestFinished(() => spy.mockRestore());
    expect(runOf({ ...SAMPLE, path }).results[0]?.locations[0]?.physicalLocation.artifactLocation.uri).toBe(uri);
  });

  test("keeps the 25,000 most severe results, and says so", () => {
    const many = { ...SAMPLE, findings: Array(24_999).fill(finding(2, 1, 3, { severity: "hint" })) };
    const { results, invocations } = runOf(many, SAMPLE);
    expect([results.length, results[0]?.ruleId]).toEqual([25_000, "runaway"]);
    expect(results.slice(1, 3).map(({ locations }) => locations[0]?.physicalLocation.region?.startColumn)).toEqual([
      2, 5,
    ]);
    expect(invocations[0]?.toolExecutionNotifications).toMatchObject([
      { level: "warning", message: { text: expect.stringContaining("Of 25,002 findings, the log lists the 25,000") } },
    ]);
  });

  test("fingerprints tell repeats apart and survive moved lines", () => {
    const prints = (line: number) =>
      runOf(
        sampleFile("a", [...Array(line).fill(""), "if if"], [finding(line, 0, 2), finding(line, 3, 5)]),
      ).results.map(({ partialFingerprints }) => partialFingerprints["scopediff/v1"]);
    expect(new Set(prints(0)).size).toBe(2);
    expect(prints(5)).toEqual(prints(0));
  });
});

describe("GitHub annotations", () => {
  test("come gravest first, one for each group", () => {
    expect(compareAnnotations([SAMPLE, SKIPPED, FAILED]).match(/^::.*?::/gm)).toEqual([
      "::error file=b.toy,title=Scopediff%3A not compared::",
      "::warning file=a.toy,line=1,endLine=1,col=3,endColumn=5,title=Scopediff%3A runaway::",
      "::notice file=a.toy,line=3,endLine=3,col=2,endColumn=4,title=Scopediff%3A category::",
    ]);
  });

  test("keep the user's text inside the command", () => {
    expect(githubAnnotation({ level: "error", file: "a,b::c", title: "%", message: "x\r\n::stop::\x1b" })).toBe(
      "::error file=a%2Cb%3A%3Ac,title=%25::x%0D%0A::stop::␛",
    );
  });
});

test("a note that holds for many files is one annotation", () => {
  const notes = [{ code: "missing-grammar", message: "A grammar is missing." }];
  const files = ["a", "b", "c"].map((path) => ({ ...SAMPLE, path, findings: [], notes }));
  expect(compareAnnotations(files).split("\n").slice(0, -2)).toEqual([
    "::notice file=a,title=Scopediff%3A missing-grammar::A grammar is missing. This also holds for 2 other files.",
  ]);
});
