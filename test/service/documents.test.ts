import fc from "fast-check";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { ServiceOptions } from "../../src/config/options";
import type { DocumentComparison } from "../../src/core/results";
import { compareFiles, readScopes } from "../../src/service/compare";
import { OpenDocument } from "../../src/service/open-document";
import { Service } from "../../src/service/service";
import { temporaryFolder, writeFiles, type Files } from "../support/folders";
import {
  BACKTRACKING,
  CLEAN,
  grammar,
  GRAMMAR_PATH,
  LEXICAL,
  RUNAWAY,
  SLOW_TEXT,
  SYNTAX,
  SYNTAX_PATH,
  THEME,
  TOY_PROJECT,
} from "./toy";

/** A service as the editor sets it up, with no installed packages and only these extensions. */
function editorWith(files: Files = {}, options: (root: string) => ServiceOptions = () => ({})) {
  const root = temporaryFolder({ ...TOY_PROJECT, ...files });
  const usual = { workspace: [root], packageFolders: [temporaryFolder()], editorExtensions: [] };
  const service = new Service({ ...usual, ...options(root) });
  onTestFinished(() => service.dispose());
  const open = (text: string, name = "a.toy") =>
    new OpenDocument(service, { text, path: join(root, name), language: "toy" });
  return { root, service, open };
}

const kinds = (result: DocumentComparison) =>
  result.status === "compared" ? result.findings.map(({ kind }) => kind) : result.code;

test("findings follow edits, and link to the rules behind them", async () => {
  const { root, open } = editorWith();
  const document = open(RUNAWAY);
  expect(await document.compare()).toMatchObject({
    counts: { warning: 1 },
    findings: [{ rules: { vscode: { file: join(root, GRAMMAR_PATH) }, sublime: { file: join(root, SYNTAX_PATH) } } }],
  });
  document.edit({ start: 0, removed: 1, lines: ["let a"] });
  expect(kinds(await document.compare())).toEqual([]);
  expect(await document.html({ all: true })).toContain("let c = 2");
});

test("repeats of a finding cross from the worker with one copy of their rules", async () => {
  const result = await editorWith()
    .open(LEXICAL.repeat(3) + RUNAWAY)
    .compare();
  expect(kinds(result)).toEqual(["lexical", "lexical", "lexical", "runaway"]);
  const findings = result.status === "compared" ? result.findings : [];
  expect(new Set(findings.map(({ rules }) => rules)).size).toBe(2);
  expect(new Set(findings.map(({ pair }) => pair)).size).toBe(2);
});

test("any edits, between any requests, give what a fresh document gives", async () => {
  const { open } = editorWith();
  const line = fc.string({ unit: fc.constantFrom('"', '\\"', "let ", "--", "#", "(", ")", "x"), maxLength: 4 });
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(line, { minLength: 1, maxLength: 3 }));
  const steps = fc.array(fc.tuple(edit, fc.constantFrom("compare", "all", "inspect", "none")), { maxLength: 8 });
  const property = fc.asyncProperty(fc.array(line, { minLength: 4 }), steps, async (first, script) => {
    const document = open(first.join("\n"));
    await document.compare();
    for (const [[at, removed, lines], request] of script) {
      const start = at % document.lines.length;
      document.edit({ start, removed: Math.min(removed, document.lines.length - start), lines });
      if (request === "none") continue;
      const fresh = open(document.lines.join("\n"));
      const [followed, expected] = await Promise.all(
        [document, fresh].map((each) =>
          request === "inspect" ? each.inspect({ line: start, column: 1 }) : each.compare({ all: request === "all" }),
        ),
      );
      expect(followed).toEqual(expected);
      fresh.close();
    }
    document.close();
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("a long list is cut to its gravest findings, and counted in full", async () => {
  const result = await editorWith()
    .open(CLEAN.repeat(2_000) + LEXICAL)
    .compare({ all: true });
  expect(result).toMatchObject({ counts: { hint: 2_001, warning: 1 } });
  expect(kinds(result)).toEqual([...Array(499).fill("naming"), "lexical"]);
});

test("a position is inspected on both sides", async () => {
  const { open } = editorWith({ "theme.json": THEME }, (root) => ({ theme: join(root, "theme.json") }));
  const range = (from: number, to: number) => ({ start: { line: 0, column: from }, end: { line: 0, column: to } });
  const extents = [{ extent: range(0, 9) }, { name: "meta.group.toy", extent: range(2, 9) }, { extent: range(3, 6) }];
  expect(await open("x (let y)").inspect({ line: 0, column: 4 })).toMatchObject({
    vscode: { token: range(3, 6), scopes: extents, style: { foreground: "#002200" } },
    sublime: {
      reference: "embedded",
      scopes: extents,
      style: { foreground: "#110000" },
      explanation: { rule: { pattern: "\\blet\\b" }, contexts: [{ name: "main" }, { name: "group" }] },
    },
    divergence: { kind: "naming" },
  });
});

test("one side is inspected when the other has no syntax, and a bad theme costs only the colours", async () => {
  const { open } = editorWith({ [SYNTAX_PATH]: "scope: other\ncontexts: { main: [] }" }, () => ({ theme: "None" }));
  expect(await open(CLEAN).inspect({ line: 9, column: 99 })).toMatchObject({
    position: { line: 1, column: 0 },
    vscode: { status: "read", style: undefined },
    sublime: { status: "skipped", code: "no-syntax" },
  });
});

describe("the author's loop", () => {
  const CONFIG = "scopediff.config.json";
  const cases = [
    { path: GRAMMAR_PATH, text: RUNAWAY, mended: grammar({ escapes: true }), broken: "{", code: "invalid-grammar" },
    { path: SYNTAX_PATH, text: LEXICAL, mended: SYNTAX.replace("|--", ""), broken: "a: [", code: /syntax/ },
    { path: CONFIG, text: LEXICAL, mended: '{ "severity": { "lexical": "off" } }', broken: "{", code: "bad-config" },
  ];

  test.each(cases)("$path counts, saved or not", async ({ path, text, mended, broken, code }) => {
    const { root, service, open } = editorWith({ [CONFIG]: "{}" });
    const file = join(root, path);
    const document = open(text);
    const before = await document.compare();
    expect(kinds(before)).toHaveLength(1);
    const changed = vi.fn();
    service.sources.onDidChange(changed);

    service.sources.setOverlay(file, broken);
    expect(kinds(await document.compare())).toMatch(code);
    service.sources.setOverlay(file, mended);
    expect(kinds(await document.compare())).toEqual([]);
    service.sources.setOverlay(file, undefined);
    expect(await document.compare()).toEqual(before);
    writeFiles(root, { [path]: mended });
    service.sources.filesChanged([file]);
    expect(kinds(await document.compare())).toEqual([]);
    expect(changed).toHaveBeenCalledTimes(4);

    service.sources.setOverlay(join(root, "other.toy"), "");
    service.sources.filesChanged([join(root, "other.toy")]);
    expect(changed).toHaveBeenCalledTimes(4);
  });

  test("a folder of grammars that goes away is noticed", async () => {
    const { root, service, open } = editorWith();
    const document = open(CLEAN);
    await document.compare();
    renameSync(join(root, "syntaxes"), join(root, "gone"));
    service.sources.filesChanged([join(root, "syntaxes")]);
    expect(await document.compare()).not.toMatchObject({ status: "compared" });
  });

  test("mending the regex that hangs a run ends that run", async () => {
    const { root, service, open } = editorWith({ [GRAMMAR_PATH]: grammar({ more: [{ match: BACKTRACKING }] }) });
    await open(CLEAN).compare();
    const stuck = open(SLOW_TEXT).compare();
    await vi.waitFor(() => expect(service.log.requests.at(-1)?.outcome).toBe("pending"));
    service.sources.setOverlay(join(root, GRAMMAR_PATH), grammar());
    expect(kinds(await stuck)).toEqual([]);
  });
});

test("a document that ends its worker is not tried again until it changes, and the others lose nothing", async () => {
  const { service, open } = editorWith({ [GRAMMAR_PATH]: grammar({ more: [{ match: BACKTRACKING }] }) });
  const [sound, hostile] = [open(CLEAN), open(SLOW_TEXT, "b.toy")];
  await sound.compare();
  const { options } = service.sources;
  service.sources.configure({ ...options, secondsPerFile: 0.2 });
  expect(kinds(await hostile.compare())).toBe("time-limit");
  const requests = service.log.requests.length;
  expect(await hostile.inspect({ line: 0, column: 0 })).toMatchObject({ vscode: { code: "time-limit" } });
  expect(service.log.requests).toHaveLength(requests);

  service.sources.configure(options);
  sound.edit({ start: 0, removed: 0, lines: ["-- new"] });
  expect(kinds(await sound.compare())).toEqual(["lexical"]);
  hostile.edit({ start: 0, removed: hostile.lines.length, lines: ["-- short"] });
  expect(kinds(await hostile.compare())).toEqual(["lexical"]);
});

test("a request that is cancelled, or whose document is closed, rejects", async () => {
  const { open } = editorWith();
  const document = open(LEXICAL);
  await expect(document.compare({ signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
  const pending = document.compare();
  document.close();
  await expect(pending).rejects.toMatchObject({ name: "AbortError" });
});

test("the syntax is settled by a request, a setting, a header, the name, then the language", async () => {
  const named = (name: string, extensions = "") =>
    `name: ${name}\nscope: source.${name}\nfile_extensions: [${extensions}]\ncontexts: { main: [] }`;
  const { root, service } = editorWith({
    "Flag.sublime-syntax": named("flag"),
    "Setting.sublime-syntax": named("setting"),
    "Header.sublime-syntax": named("header"),
    "Name.sublime-syntax": `${named("name", "name")}\nfirst_line_match: ^first`,
    "mapped/scopediff.config.json": '{ "syntaxes": { "toy": "source.setting" } }',
  });
  const header = '# SYNTAX TEST "Header.sublime-syntax"\n';
  const chosen = async (name: string | undefined, text: string, syntax?: string) => {
    const result = await new OpenDocument(service, {
      path: name && join(root, name),
      text,
      syntax,
      language: "toy",
    }).compare();
    if (result.status !== "compared") return result;
    return [result.sublime.syntax.replace(/.*\/|\..*/g, ""), ...result.notes.map(({ code }) => code)];
  };
  expect(await chosen("mapped/a.name", header, "source.flag")).toEqual(["Flag"]);
  expect(await chosen("mapped/a.name", header)).toEqual(["Setting"]);
  expect(await chosen("a.name", header)).toEqual(["Header"]);
  expect(await chosen("a.name", "")).toEqual(["Name", "different-languages"]);
  expect(await chosen("a.other", "first")).toEqual(["Name", "different-languages"]);
  expect(await chosen("a.other", "")).toEqual(["Toy"]);
  expect(await chosen(undefined, "first")).toEqual(["Toy"]);
});

test("what the editor calls plain text is compared only if the workspace defines its language", async () => {
  const { root, service } = editorWith({}, () => ({ fallbackGrammars: true }));
  const compare = (name: string) =>
    new OpenDocument(service, { text: LEXICAL, path: join(root, name), language: "plaintext" }).compare();
  expect(kinds(await compare("a.toy"))).toEqual(["lexical"]);
  expect(await compare("a.py")).toMatchObject({ status: "skipped", code: "no-grammar" });
});

test("each workspace folder has its own configuration", async () => {
  const other = temporaryFolder({
    "scopediff.config.json": '{ "ignore": ["no.toy"], "accept": [{ "vscode": "source", "sublime": "comment" }] }',
  });
  const { root, service, open } = editorWith({}, (first) => ({ workspace: [first, other] }));
  const compare = (name: string) => new OpenDocument(service, { text: LEXICAL, path: join(other, name) }).compare();
  expect(kinds(await open(LEXICAL).compare())).toEqual(["lexical"]);
  expect(kinds(await compare("a.toy"))).toEqual([]);
  expect(await compare("no.toy")).toMatchObject({ status: "skipped", code: "ignored" });
  expect(service.configFileFor(join(root, "deep/a.toy"))).toBe(join(root, "scopediff.config.json"));
  expect(service.configFileFor(join(other, "deep/a.toy"))).toBe(join(other, "scopediff.config.json"));
});

test("the status says what was found, and what could not be", async () => {
  const { root, service } = editorWith({}, (folder) => ({ grammarFolders: [join(folder, "none")] }));
  expect(await service.status()).toMatchObject({
    reference: "embedded",
    packages: { packages: [{ origin: "workspace", path: root, syntaxes: 1 }] },
    grammars: { status: "error", reason: expect.stringContaining("is not a folder") },
  });
  expect(service.log.requests.map(({ outcome }) => outcome)).toEqual(["succeeded", "failed"]);
});

test("comparing a folder takes unsaved text, reports progress and can be cancelled", async () => {
  const { root, service } = editorWith({ "s/a.toy": CLEAN, "s/b.toy": CLEAN });
  const onFile = vi.fn();
  const unsaved = new Map([[join(root, "s/b.toy"), LEXICAL]]);
  const { files } = await compareFiles(service, [join(root, "s")], { unsaved, onFile });
  expect(files).toMatchObject([{ findings: [] }, { findings: [{ kind: "lexical" }] }]);
  expect(onFile).toHaveBeenLastCalledWith(expect.anything(), 2, 2);

  const cancellation = new AbortController();
  const request = { signal: cancellation.signal, onFile: () => cancellation.abort() };
  await expect(compareFiles(service, [join(root, "s")], request)).rejects.toMatchObject({ name: "AbortError" });
});

test("an inline syntax reads inline text, and can use the packages", async () => {
  const inlineSyntax = "scope: source.mine\ncontexts: { main: [{ include: 'scope:source.toy' }] }";
  const { sublime } = await readScopes(editorWith().service, { text: "let" }, { inlineSyntax, side: "sublime" });
  expect(sublime?.tokens).toMatchObject([{ scopes: ["source.mine", "keyword.declaration.toy"] }]);
});
