import { createHash } from "node:crypto";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { describeTier } from "../support/tiers";
import { EVENTUALLY, NEEDS_BRIDGE, NEEDS_STAND_IN, openDesktop, type Session, startBridge } from "./clients";
import { DEMO, DEMO_PACKAGE, FAILING_TEST, oneWordSyntax, PASSING_TEST } from "./demo-package";

const workspace = {
  "a.demo": "\uFEFFlet\r\na",
  "utf16.demo": Buffer.from("\uFEFFlet é", "utf16le"),
  "a.unknown": "let",
  syntax_test_bare: PASSING_TEST.replace(DEMO, "Demo.sublime-syntax"),
};

describeTier(NEEDS_BRIDGE, "scope tools over standard input and output", () =>
  scopeTools(() => startBridge({ workspace })),
);

describeTier(NEEDS_STAND_IN, "scope tools over Streamable HTTP", () =>
  scopeTools(() =>
    openDesktop({
      workspace,
      packages: { ...DEMO_PACKAGE, "User/Preferences.sublime-settings": '{ "translate_tabs_to_spaces": true }' },
    }),
  ),
);

function scopeTools(start: () => Promise<Session & { stop(): Promise<void> }>) {
  let sublime: Awaited<ReturnType<typeof start>>;
  beforeAll(async () => void (sublime = await start()));
  afterAll(() => sublime.stop());

  async function tokens(args: object) {
    const { tokens, stacks, error } = await sublime.call("get_tokens", args);
    if (error) throw new Error(error);
    return tokens.map(([start, end, stack]: number[]) => `${start}-${end} ${stacks[stack!].join(" ")}`);
  }

  test("tokens tile the text in code points, joined across lines and clipped to its end", async () => {
    expect(await tokens({ text: '"😀\r\n\t" let', syntax: DEMO })).toEqual([
      "0-5 source.demo string.demo",
      "5-6 source.demo",
      "6-9 source.demo keyword.demo",
    ]);
  });

  test.each([
    ["no text", "", []],
    ["half of a surrogate pair", "\ud83dlet", ["0-1 source.demo", "1-4 source.demo keyword.demo"]],
  ])("reads %s", async (_, text, expected) => {
    expect(await tokens({ text, syntax: DEMO })).toEqual(expected);
  });

  test.each([DEMO, "source.demo", "scope:source.demo", "Demo", "Demo.sublime-syntax"])(
    "an answer for %s names the build and both syntaxes",
    async (syntax) => {
      expect(await sublime.call("get_tokens", { text: "a", syntax })).toMatchObject({
        st_version: 4200,
        st_channel: "stable",
        requested_syntax: syntax,
        resolved_syntax: DEMO,
      });
    },
  );

  test.each(["a.demo", "utf16.demo"])("Sublime picks the syntax of %s", async (name) => {
    const expected = ["0-3 source.demo keyword.demo", "3-5 source.demo"];
    expect(await tokens({ path: join(sublime.workspace, name) })).toEqual(expected);
  });

  test.each([
    ["on its line", 0, 1, { scopes: ["source.demo"], point: 1, row: 0, col: 1, overflow: false, clamped: false }],
    ["past its line", 0, 4, { scopes: ["source.demo", "keyword.demo"], row: 1, col: 1, overflow: true }],
    ["past the text", 7, 10 ** 15, { point: 6, row: 1, col: 3, overflow: false, clamped: true }],
  ])("scope_at a column %s", async (_, row, col, expected) => {
    expect(await sublime.call("scope_at", { text: "😀 \nlet", syntax: DEMO, row, col })).toMatchObject(expected);
  });

  test("context_backtrace names the open contexts and their file", async () => {
    const { backtraces } = await sublime.call("context_backtrace", { text: 'a "bc"', syntax: DEMO, points: [0, 3] });
    const main = { context: "main", source: DEMO };
    expect(backtraces).toMatchObject([[main], [main, { context: "string", source: DEMO, row: expect.any(Number) }]]);
  });

  test.each([
    ["a missing syntax", { text: "a", syntax: "Packages/No/No.sublime-syntax" }, "syntax-not-found", /No\.sublime/],
    ["a syntax that does not compile", { text: "a", syntax: "source.rejected" }, "plain-text-fallback", /Rejected/],
    ["a missing reference", { text: "\n<absent a>", syntax: DEMO }, "unresolved-reference", /line 2.*source\.absent/],
    ["no syntax", { text: "a" }, "invalid-argument", /syntax_yaml/],
    ["no text", { syntax: DEMO }, "invalid-argument", /text or path/],
  ])("%s is an error", async (_, args, code, error) => {
    expect(await sublime.call("get_tokens", args)).toMatchObject({
      code,
      error: expect.stringMatching(error),
      st_version: 4200,
      requested_syntax: "syntax" in args ? args.syntax : null,
    });
  });

  test("a file that Sublime would open as plain text is an error", async () => {
    const path = join(sublime.workspace, "a.unknown");
    expect(await sublime.call("get_tokens", { path })).toMatchObject({ code: "syntax-not-found" });
  });

  test("plain text that was asked for is no error", async () => {
    expect(await tokens({ text: "words", syntax: "source.prose" })).toEqual(["0-5 source.prose text.plain"]);
    expect(await tokens({ text: "words", syntax: "text.plain" })).toEqual(["0-5 text.plain"]);
  });

  test("an inline syntax is indexed once for repeated requests", async () => {
    const args = { text: "b", syntax_yaml: oneWordSyntax("source.inline", "b") };
    const first = await sublime.call("get_tokens", args);
    expect(first.stacks).toEqual([["source.inline", "keyword"]]);
    expect(await sublime.call("get_tokens", args)).toEqual(first);
  });

  test("an inline syntax does not take the place of the installed one afterwards", async () => {
    await tokens({ text: "b", syntax_yaml: oneWordSyntax("source.guest", "hello", "impostor") });
    expect(await tokens({ text: "<guesthello>", syntax: DEMO })).toContain("6-11 source.demo source.guest keyword");
  });

  test("run_syntax_tests finds the syntax that a header names by its bare file name", async () => {
    expect(await sublime.call("run_syntax_tests", { path: join(sublime.workspace, "syntax_test_bare") })).toMatchObject(
      {
        state: "passed",
        assertions: 1,
        failures: [],
        requested_syntax: "Demo.sublime-syntax",
        resolved_syntax: DEMO,
      },
    );
  });

  test("run_syntax_tests takes a failure apart", async () => {
    expect(await sublime.call("run_syntax_tests", { text: FAILING_TEST, name: "syntax_test_é.demo" })).toMatchObject({
      state: "failed",
      failures: [expect.stringMatching(/^syntax_test_é\.demo:2:4\nerror: scope does not match\n/)],
      failures_structured: [
        {
          file: "syntax_test_é.demo",
          row: 2,
          col: 4,
          assertion_row: 3,
          expected_selector: "keyword",
          actual: [
            { col_range: [3, 4], scope_chain: ["source.demo"] },
            { col_range: [7, 8], scope_chain: ["source.demo"] },
          ],
        },
      ],
    });
  });

  test("run_syntax_tests takes an inline syntax in place of the header's", async () => {
    const syntax_yaml = oneWordSyntax("source.other", "let", "storage");
    expect(await sublime.call("run_syntax_tests", { text: PASSING_TEST, syntax_yaml })).toMatchObject({
      state: "failed",
      failures_structured: [{ actual: [{ scope_chain: ["source.other", "storage"] }] }],
    });
  });

  test.each([
    ["no header", "let\n# <- keyword", "invalid-test"],
    ["no assertions", `# SYNTAX TEST "${DEMO}"\nlet`, "invalid-test"],
    ["a missing syntax", '# SYNTAX TEST "No.sublime-syntax"\nlet\n# <- - string', "syntax-not-found"],
    ["a broken syntax", '# SYNTAX TEST "Rejected.sublime-syntax"\nlet\n# <- - string', "plain-text-fallback"],
  ])("a test with %s does not pass", async (_, text, code) => {
    expect(await sublime.call("run_syntax_tests", { text })).toMatchObject({ code });
  });

  test("lists and digests resources", async () => {
    expect((await sublime.call("find_resources", { pattern: "De*.sublime-syntax" })).resources).toEqual([DEMO]);
    const demo = { path: DEMO, name: "Demo", scope: "source.demo", hidden: false };
    expect((await sublime.call("list_syntaxes")).syntaxes).toContainEqual(demo);
    expect((await sublime.call("digest_resources", { paths: [DEMO, "Packages/No/no"] })).digests).toEqual({
      [DEMO]: createHash("sha256").update(DEMO_PACKAGE["Demo/Demo.sublime-syntax"]).digest("hex"),
      "Packages/No/no": null,
    });
  });

  test.each([
    ["an unknown tool", "no_such_tool", {}],
    ["a missing argument", "find_resources", {}],
    ["an unknown argument", "find_resources", { pattern: "*", patern: "*" }],
    ["an argument of the wrong type", "scope_at", { text: "", row: "0", col: 0 }],
    ["a negative point", "context_backtrace", { text: "", points: [-1] }],
  ])("%s is a protocol error", async (_, name, args) => {
    await expect(sublime.call(name, args)).rejects.toMatchObject({ code: -32602 });
  });

  test("a long run reports progress, and can be cancelled", async () => {
    const cancel = new AbortController();
    const options = { id: "long", signal: cancel.signal, onprogress: () => cancel.abort(new Error("seen")) };
    const run = sublime.call("run_syntax_tests", { text: `${PASSING_TEST}stand-in:slow=3:once` }, options);
    await expect(run).rejects.toThrow("seen");
    await expect.poll(() => sublime.log(), EVENTUALLY).toMatch(/\[plugin\] {2}req=long {2}run_syntax_tests cancelled/);
    await expect.poll(() => sublime.call("health_check"), EVENTUALLY).toMatchObject({ state: "ready" });
  });

  test("the log level changes live", async () => {
    await sublime.client.setLoggingLevel("error");
    await sublime.call("list_syntaxes", {}, { id: "unlogged" });
    await sublime.client.setLoggingLevel("debug");
    await sublime.call("list_syntaxes", {}, { id: "a b\nc" });
    const line = /^\d{4}-\d\d-\d\dT[\d:.]+\+00:00 {2}DEBUG {2}\[plugin\] {2}req=a_b_c {2}list_syntaxes called/m;
    await expect.poll(() => sublime.log(), EVENTUALLY).toMatch(line);
    expect(await sublime.log()).not.toContain("unlogged");

    await sublime.client.setLoggingLevel("error");
    const { next } = await sublime.call("read_log");
    await sublime.call("find_resources", { pattern: "a/b" });
    await expect
      .poll(async () => (await sublime.call("read_log", { after: next })).lines.at(-1), EVENTUALLY)
      .toMatch(/ERROR .* find_resources failed/);
    await sublime.client.setLoggingLevel("info");
  });

  // Last, because Sublime never answers again.
  test("a hang times out with a dump of the threads, and the health check answers meanwhile", async () => {
    const hung = sublime.call("get_tokens", { text: "stand-in:hang", syntax: DEMO, timeout_seconds: 3 }, { id: "h" });
    await expect
      .poll(() => sublime.call("health_check"), EVENTUALLY)
      .toMatchObject({ state: "blocked", main_thread_responsive: false, st_version: 4200 });
    expect(await hung).toMatchObject({ code: "timeout", requested_syntax: DEMO, resolved_syntax: DEMO });
    await expect.poll(() => sublime.log(), EVENTUALLY).toMatch(/req=h {2}Thread get_tokens h:\n.*req=h +File /);
  });
}
