import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { describeTier } from "../support/tiers";
import { NEEDS_BRIDGE, startBridge, type BridgeSession } from "./clients";
import { DEMO, FAILING_TEST, oneWordSyntax, PASSING_TEST } from "./demo-package";

const quoted = JSON.stringify;

describeTier(NEEDS_BRIDGE, "sublime-mcp's snippets", () => {
  let sublime: BridgeSession;
  const file = (name: string) => quoted(join(sublime.workspace, name));
  const exec = (code: string, more = {}) => sublime.call("exec_sublime_python", { code, ...more });

  beforeAll(async () => {
    sublime = await startBridge({
      workspace: {
        "a.demo": "a\nlet b",
        syntax_test_passing: PASSING_TEST,
        "linked/Host.sublime-syntax":
          "%YAML 1.2\n---\nscope: source.host\ncontexts:\n  main:\n    - include: scope:source.linked\n",
        "linked/Linked.sublime-syntax": oneWordSyntax("source.linked", "a"),
      },
    });
  });
  afterAll(() => sublime.stop());

  test.each([
    ["print('a', 1, sep='-', flush=True)\n1 + 1", "a-1\n", "2"],
    ["_ = 'kept'\n'ignored'", "", "'kept'"],
    ["x = 1", "", null],
    ["'x' in globals()", "", "False"],
  ])("runs %j", async (code, output, result) => {
    expect(await exec(code)).toEqual({
      output,
      result,
      error: null,
      st_version: 4200,
      st_channel: "stable",
      container_id: expect.any(String),
      workspace_path: sublime.workspace,
    });
  });

  test.each([
    ["print('before')\n1 / 0", "before\n", /line 2, in <module>\n {4}1 \/ 0\n[^]*ZeroDivisionError/],
    ["def", "", /SyntaxError/],
    ["raise SystemExit(3)", "", /SystemExit: 3/],
  ])("reports the failure of %j", async (code, output, error) => {
    expect(await exec(code)).toMatchObject({ output, result: null, error: expect.stringMatching(error) });
  });

  test("a timeout keeps what was printed, and has sublime-mcp's wording", async () => {
    expect(await exec("print('so far')\nwait_for_resource('never', 600)", { timeout_seconds: 1 })).toMatchObject({
      code: "timeout",
      output: "so far\n",
      error: "snippet exceeded the per-call timeout of 1.0s",
    });
  });

  test("scope_at, scope_at_test and resolve_position", async () => {
    const scope = "source.demo keyword.demo";
    expect(await sublime.evaluate(`scope_at(${file("a.demo")}, 1, 0)`)).toEqual({ scope, resolved_syntax: DEMO });
    expect(await sublime.evaluate(`scope_at(${file("syntax_test_passing")}, 1, 0)`)).toEqual({
      scope: "text.plain",
      resolved_syntax: "Packages/Text/Plain text.tmLanguage",
    });
    const named = { scope, requested_syntax: DEMO, resolved_syntax: DEMO };
    expect(await sublime.evaluate(`scope_at_test(${file("syntax_test_passing")}, 1, 0)`)).toEqual(named);
    const onDisk = 'sublime.packages_path() + "/Demo/Demo.sublime-syntax"';
    expect(await sublime.evaluate(`resolve_position(${file("a.demo")}, 0, 3, ${onDisk})`)).toEqual({
      ...named,
      point: 3,
      requested: [0, 3],
      actual: [1, 1],
      overflow: true,
      clamped: false,
    });
  });

  test("probe_scopes keeps Sublime's trailing space unless told not to", async () => {
    expect(await sublime.evaluate(`probe_scopes('a"', ${quoted(DEMO)})`)).toEqual({
      scopes: { 0: "source.demo ", 1: "source.demo string.demo " },
      tokens: [
        { region: [0, 1], text: "a", scope: "source.demo " },
        { region: [1, 2], text: '"', scope: "source.demo string.demo " },
      ],
      view_size: 2,
      syntax: DEMO,
      requested_syntax: DEMO,
      resolved_syntax: DEMO,
    });
    const inline = `syntax_yaml=${quoted(oneWordSyntax("source.x", "b"))}, points=[1], rstrip_scopes=True`;
    expect(await sublime.evaluate(`probe_scopes("ab", ${inline})["scopes"]`)).toEqual({ 1: "source.x keyword" });
  });

  test("run_syntax_tests and run_inline_syntax_test", async () => {
    expect(await sublime.evaluate(`run_syntax_tests(${file("syntax_test_passing")})`)).toMatchObject({
      state: "passed",
      summary: "1 assertions passed",
      output: "1 assertions passed",
      failures_structured: [],
    });
    const run = { col_range: "^", scope_chain: "source.demo" };
    expect(await sublime.evaluate(`run_inline_syntax_test(${quoted(FAILING_TEST)}, "syntax_test_x")`)).toMatchObject({
      state: "failed",
      summary: "FAILED: 1 of 5 assertions failed",
      output: expect.stringContaining("these locations did not match"),
      failures_structured: [{ error_label: "scope does not match", actual: [run, run] }],
    });
  });

  test("open_view, run_on_main and assign_syntax_and_wait", async () => {
    const code = `
view = open_view(${file("a.demo")})
view.run_command("append", {"characters": " lost"})
run_on_main(lambda: view.run_command("append", {"characters": " hello"}), 60)
assign_syntax_and_wait(view, "Packages/Demo/Guest.sublime-syntax", 60)
[view.substr(sublime.Region(0, view.size())), view.scope_name(view.size() - 1)]`;
    expect(await sublime.evaluate(code)).toEqual(["a\nlet b hello", "source.guest keyword "]);
  });

  test("an action that run_on_main gave up on never runs", async () => {
    const code = `
import threading
busy, ran = threading.Event(), []
sublime.set_timeout(busy.wait)
try:
    run_on_main(lambda: ran.append("late"), 0.1)
except TimeoutError:
    ran.append("gave up")
busy.set()
run_on_main(lambda: ran, 60)`;
    expect(await sublime.evaluate(code)).toEqual(["gave up"]);
  });

  test("temp_user_packages_dir and the waits", async () => {
    const code = `
import os, pathlib
folder = temp_user_packages_dir("mine")
pathlib.Path(folder, "Mine.sublime-syntax").write_text(${quoted(oneWordSyntax("source.mine", "a"))})
seen = [wait_for_resource("Mine.*", 60), wait_for_scope(["source.mine", "source.demo"], 60), len(find_resources("Mine.*"))]
release_user_packages_dir(folder)
seen + [os.path.exists(folder), wait_for_resource("none", 0), wait_for_scope("source.none", 0)]`;
    expect(await sublime.evaluate(code)).toEqual([true, true, 1, false, false, false]);
  });

  test("a linked package's syntaxes can refer to each other, and reload_syntax takes in an edit", async () => {
    const name = String(await sublime.evaluate(`temp_packages_link(${file("linked/Host.sublime-syntax")})`));
    const probe = `probe_scopes("a", "Packages/${name}/Host.sublime-syntax")["scopes"][0].split()[-1]`;
    expect(await sublime.evaluate(probe)).toBe("keyword");
    writeFileSync(join(sublime.workspace, "linked/Linked.sublime-syntax"), oneWordSyntax("source.linked", "a", "new"));
    expect(await sublime.evaluate(`reload_syntax("Packages/${name}/Linked.sublime-syntax")\n${probe}`)).toBe("new");
    const release = `import os\nrelease_packages_link("${name}")\n"${name}" in os.listdir(sublime.packages_path())`;
    expect(await sublime.evaluate(release)).toBe(false);
  });

  test("a linked folder is followed as a link would be: by its own paths, and with files that come and go", async () => {
    const code = `
import os, pathlib
folder = pathlib.Path(${file("followed")})
folder.mkdir()
first, added = str(folder / "First.sublime-syntax"), folder / "Added.sublime-syntax"
pathlib.Path(first).write_text(${quoted(oneWordSyntax("source.first", "a"))})
name = temp_packages_link(first)
at = lambda: resolve_position(${file("a.demo")}, 0, 0, syntax_path=first)
seen = [at()["scope"], at()["requested_syntax"] == at()["resolved_syntax"] == f"Packages/{name}/First.sublime-syntax"]
pathlib.Path(first).write_text(${quoted(oneWordSyntax("source.first", "a", "edited"))})
seen.append(at()["scope"])
added.write_text(${quoted(oneWordSyntax("source.added", "a"))})
seen += [wait_for_resource("Added.sublime-syntax", 60), wait_for_scope("source.added", 60)]
added.unlink()
seen.append(find_resources("Added.*"))
release_packages_link(name)
seen`;
    expect(await sublime.evaluate(code)).toEqual(["source.first keyword", true, "source.first edited", true, true, []]);
  });

  test("many scope_at calls read a file once, read it again when it changes, and leave no panel", async () => {
    // Sublime takes a second each time it reads this text, so 300 readings would outlast the snippet's timeout.
    writeFileSync(join(sublime.workspace, "slow.demo"), "let a\n".repeat(300) + "stand-in:slow=1");
    const code = `
scopes = {scope_at(${file("slow.demo")}, row, 0)["scope"] for row in range(300)}
open(${file("slow.demo")}, "w").write("# let")
[*scopes, scope_at(${file("slow.demo")}, 0, 0)["scope"]]`;
    expect(await sublime.evaluate(code)).toEqual(["source.demo keyword.demo", "source.demo comment.line.demo"]);
    expect(await sublime.evaluate('run_on_main(lambda: sublime.call("window", "panelNames"), 60)')).toEqual([]);
  });

  test("a strict wedge check raises with its warnings", async () => {
    const code = `
try:
    preflight_wedge_check("- include: scope:a#one\\n- include: scope:a#two", strict=True)
except WedgeShape as error:
    shapes = [warning["shape"] for warning in error.warnings]
shapes`;
    expect(await sublime.evaluate(code)).toEqual(["duplicate-cross-scope-include"]);
  });

  test("dump_bytes", async () => {
    expect(await sublime.evaluate(String.raw`[dump_bytes("\té"), dump_bytes(b"\r\n")]`)).toEqual(["09c3a9", "0d0a"]);
  });

  test.each([
    ['probe_scopes("a")', /ValueError/],
    ['probe_scopes("a", "Packages/Demo/Rejected.sublime-syntax")', /read the text as plain text/],
    ['assign_syntax_and_wait(sublime.active_window().new_file(), "Packages/No/No.sublime-syntax")', /no syntax/],
    [`scope_at_test(__import__("os").__file__, 0, 0)`, /ValueError: The first line is not a test header/],
    ['probe_scopes("a", "/nowhere/A.sublime-syntax")', /ValueError: Sublime has no syntax/],
    ["dump_bytes(1.5)", /TypeError/],
    ['wait_for_resource("a/b")', /ValueError/],
    ["wait_for_scope([])", /ValueError/],
    ['temp_user_packages_dir("../up")', /ValueError/],
    ['release_packages_link("Demo")', /not a temporary folder/],
    ['release_user_packages_dir(sublime.packages_path() + "/User")', /not a temporary folder/],
    ['run_on_main(lambda: int("x"), 60)', /ValueError/],
    [`preflight_wedge_check("- match: ''\\n  push: a", strict=True)`, /WedgeShape: Line 1/],
  ])("%s raises", async (code, error) => {
    expect((await exec(code)).error).toMatch(error);
  });
});
