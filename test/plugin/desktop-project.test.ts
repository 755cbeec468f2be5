import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { describeTier } from "../support/tiers";
import { type Answer, type DesktopSession, EVENTUALLY, NEEDS_STAND_IN, openDesktop } from "./clients";

const MAIN = 'fn greet {\n  say("}") # }\n}\n\nfn twice {}\nfn twice {\n  greet()\n}\n';

const workspace = {
  "demo.sublime-project": `{
    // Comments and trailing commas are allowed.
    "folders": [
      { "path": "src", "folder_exclude_patterns": ["//build"], "file_exclude_patterns": ["*.log"] },
      { "path": "docs", "file_include_patterns": ["*.md"] },
    ],
  }`,
  "src/main.demo": MAIN,
  "src/deep/build/say.demo": "fn say {}\n",
  "src/build/hidden.txt": "greet",
  "src/.git/config": "greet",
  "src/out.log": "greet",
  "src/logo.png": "greet",
  "src/same.md": "",
  "docs/same.md": "😀 Greet\fme\n",
  "docs/notes.txt": "greet",
  "outside.txt": "greet",
  "src-other/beside.txt": "",
};

describeTier(NEEDS_STAND_IN, "the desktop plugin's project tools", () => {
  let sublime: DesktopSession;
  const path = (name: string) => join(sublime.workspace, name);
  const places = (found: Answer[]) => found.map((at) => `${relative(sublime.workspace, at.path)}:${at.row}:${at.col}`);
  const onDisk = () => readFileSync(path("src/main.demo"), "utf8");
  const inConsole = (code: string) => sublime.desktop.console(code);
  const inBuffer = () => inConsole("view.substr(sublime.Region(0, view.size()))");
  const type = (characters: string) => inConsole(`view.run_command("append", ${JSON.stringify({ characters })})`);

  async function open(name: string) {
    await inConsole(`view = sublime.active_window().open_file(${JSON.stringify(path(name))})\nNone`);
    await expect.poll(() => inConsole("view.is_loading()"), EVENTUALLY).toBe(false);
  }

  beforeAll(async () => {
    const enabled_tools = ["set_file_content", "set_function_content", "run_sublime_command"];
    sublime = await openDesktop({ workspace, project: "demo.sublime-project", settings: { enabled_tools } });
    symlinkSync(path("outside.txt"), path("src/link.txt"));
    symlinkSync(path("src-other"), path("src/linked"));
  });
  afterEach(async () => {
    await inConsole("[(view.set_scratch(True), view.close()) for view in sublime.active_window().views()]");
    writeFileSync(path("src/main.demo"), MAIN);
    expect(await inConsole("main_thread_io + console_output")).toEqual([]);
  });
  afterAll(() => sublime.stop());

  test("list_folders_in_project", async () => {
    expect(await sublime.call("list_folders_in_project")).toMatchObject({
      folders: [path("src"), path("docs")],
      project_file: path("demo.sublime-project"),
    });
  });

  test.each([
    [{ pattern: "" }, ["src/logo.png", "src/main.demo", "src/same.md", "src/deep/build/say.demo", "docs/same.md"]],
    [{ pattern: "S*.DEMO" }, ["src/deep/build/say.demo"]],
    [{ pattern: "^ma.n", regex: true }, ["src/main.demo"]],
    [{ pattern: "", glob: "**/*.demo" }, ["src/main.demo", "src/deep/build/say.demo"]],
  ])("find_files_in_project %j", async (args, files) => {
    expect((await sublime.call("find_files_in_project", args)).files).toEqual(files.map(path));
  });

  test.each([
    [{ pattern: "greet" }, ["src/main.demo:1:4", "src/main.demo:7:3", "docs/same.md:1:3"], false],
    [{ pattern: "Greet", case_sensitive: true }, ["docs/same.md:1:3"], false],
    [{ pattern: "me$", regex: true, glob: "*.md" }, ["docs/same.md:1:9"], false],
    [{ pattern: "greet(" }, ["src/main.demo:7:3"], false],
    [{ pattern: "greet", max_results: 1 }, ["src/main.demo:1:4"], true],
  ])("search_text_in_project %j", async (args, expected, truncated) => {
    const answer = await sublime.call("search_text_in_project", args);
    expect([places(answer.matches), answer.truncated]).toEqual([expected, truncated]);
  });

  test.each(["(", "(a+)+$", String.raw`^(\w+\s?)*$`])("the regex %s is refused", async (pattern) => {
    const answer = await sublime.call("search_text_in_project", { pattern, regex: true });
    expect(answer).toMatchObject({ code: "invalid-argument" });
  });

  test("symbols are found in the index and in unsaved text", async () => {
    const find = async (tool: string, symbol: string) => (await sublime.call(tool, { symbol })).locations;
    expect(await find("find_function_in_project", "say")).toMatchObject([{ row: 1, col: 4, kind: "function" }]);
    expect(places(await find("find_function_usages_in_project", "say"))).toEqual(["src/main.demo:2:3"]);
    await open("src/main.demo");
    await type("fn fresh {}");
    expect(await find("find_function_in_open_files", "say")).toEqual([]);
    expect(places(await find("find_function_in_open_files", "fresh"))).toEqual(["src/main.demo:9:4"]);
    const { matches } = await sublime.call("search_text_in_open_files", { pattern: "FRESH" });
    expect(matches).toMatchObject([{ path: path("src/main.demo"), row: 9, col: 4, text: "fn fresh {}" }]);
  });

  test("list_functions_in_file and get_function_content", async () => {
    const file_path = "main.demo";
    const { symbols } = await sublime.call("list_functions_in_file", { file_path });
    expect(symbols.map(({ name, row }: Answer) => `${name} ${row}`)).toEqual(["greet 1", "twice 5", "twice 6"]);
    const get = (args: object) => sublime.call("get_function_content", { file_path, ...args });
    expect(await get({ name: "greet" })).toMatchObject({
      content: 'fn greet {\n  say("}") # }\n}',
      stop_line_number: 3,
    });
    expect(await get({ name: "twice" })).toMatchObject({ code: "ambiguous", error: expect.stringContaining("5, 6") });
    expect(await get({ name: "twice", row: 5 })).toMatchObject({ content: "fn twice {}" });
    expect(await get({ name: "say" })).toMatchObject({ code: "not-found" });
  });

  test("get_file_content reads the disk, and says when the buffer differs", async () => {
    const get = (args: object) => sublime.call("get_file_content", { project_file: "main.demo", ...args });
    await open("src/main.demo");
    await type("unsaved");
    expect(await get({ start_line_number: 7 })).toMatchObject({ content: "  greet()\n}\n", has_unsaved_changes: true });
    expect(await get({ start_line_number: 1, stop_line_number: 1 })).toMatchObject({ content: "fn greet {\n" });
    expect(await get({ start_line_number: 9 })).toMatchObject({ code: "invalid-argument" });
    expect(await get({ project_file: "same.md", start_line_number: 1 })).toMatchObject({ code: "ambiguous" });
    expect(await get({ project_file: "none.md", start_line_number: 1 })).toMatchObject({ code: "not-found" });
  });

  test("get_current_selections", async () => {
    expect(await sublime.call("get_current_selections")).toMatchObject({ path: null, selections: [] });
    await open("docs/same.md");
    await inConsole('call(view.id(), "select", [[7, 2]])');
    expect(await sublime.call("get_current_selections")).toMatchObject({
      path: path("docs/same.md"),
      selections: [{ start: { row: 1, col: 3 }, end: { row: 1, col: 8 }, text: "Greet" }],
    });
  });

  describe("a path outside the project's folders", () => {
    const callsOn = (file: string): [string, Answer][] => [
      ["get_file_content", { project_file: file, start_line_number: 1 }],
      ["set_file_content", { project_file: file, start_line_number: 1, content: "changed" }],
      ["list_functions_in_file", { file_path: file }],
      ["get_function_content", { file_path: file, name: "a" }],
      ["set_function_content", { file_path: file, name: "a", new_text: "" }],
      ["run_sublime_command", { file_path: file, command: "undo" }],
      ["get_tokens", { path: file }],
      ["run_syntax_tests", { path: file }],
    ];

    test.each([
      "outside.txt",
      "missing.txt",
      "src/../outside.txt",
      "src-other/beside.txt",
      "src/link.txt",
      "src/linked/beside.txt",
    ])("is refused: %s", async (name) => {
      for (const [tool, args] of callsOn(`${sublime.workspace}/${name}`)) {
        expect(await sublime.call(tool, args), tool).toMatchObject({ code: "outside-project" });
      }
    });

    test("is allowed only while the user has it open", async () => {
      const args = { project_file: "../outside.txt", start_line_number: 1 };
      expect(await sublime.call("get_file_content", args)).toMatchObject({ code: "outside-project" });
      await open("outside.txt");
      expect(await sublime.call("get_file_content", args)).toMatchObject({ content: "greet" });
    });
  });

  describe("an edit", () => {
    const setLines = (start_line_number: number, content: string, more = {}) =>
      sublime.call("set_file_content", { project_file: "main.demo", start_line_number, content, ...more });
    const setFunction = (name: string, new_text: string, more = {}) =>
      sublime.call("set_function_content", { file_path: "main.demo", name, new_text, ...more });

    test.each([
      ["of lines", () => setLines(1, "fn greet {\n\tnew\n}", { stop_line_number: 3 })],
      ["of a function", () => setFunction("greet", "fn greet {\r\n\tnew\r\n}\r\n")],
    ])("%s is one undo step, keeps unsaved text and tabs, and is not saved", async (_, edit) => {
      await open("src/main.demo");
      await type("unsaved");
      await inConsole('view.settings().set("translate_tabs_to_spaces", True)');
      expect(await edit()).toMatchObject({ saved: false });
      expect(await inBuffer()).toBe(`${MAIN.replace('  say("}") # }', "\tnew")}unsaved`);
      expect(await inConsole('view.settings().get("translate_tabs_to_spaces")')).toBe(true);
      expect(onDisk()).toBe(MAIN);
      await sublime.call("run_sublime_command", { command: "undo", file_path: "main.demo" });
      expect(await inBuffer()).toBe(`${MAIN}unsaved`);
    });

    test("does not overwrite unsaved lines that the caller has not seen", async () => {
      await open("src/main.demo");
      await type("unsaved");
      expect(await setLines(9, "new")).toMatchObject({ code: "edit-refused", current_content: "unsaved" });
      expect(await inBuffer()).toBe(`${MAIN}unsaved`);
      expect(await setLines(9, "new", { expected_content: "unsaved", save: true })).toMatchObject({ saved: true });
      expect(onDisk()).toBe(`${MAIN}new`);
    });

    test.each([
      ["a\r\nb\r\n", 1, "😀", "😀\r\nb\r\n"],
      ["a\nb\n", 1, "", "b\n"],
      ["a\n", 2, "b", "a\nb\n"],
      ["a", 2, "b", "a\nb"],
      ["", 1, "a", "a"],
    ])(
      "of the closed file %j at line %d is saved, and leaves the tabs as they were",
      async (before, line, content, after) => {
        writeFileSync(path("src/main.demo"), before);
        await open("src/same.md");
        await open("docs/same.md");
        await open("src/same.md");
        const tabs = '[call("window", "viewIds"), call("window", "activeViewId")]';
        const tabsBefore = await inConsole(tabs);
        expect(await setLines(line, content)).toMatchObject({ saved: true });
        expect(onDisk()).toBe(after);
        expect(await inConsole(tabs)).toEqual(tabsBefore);
      },
    );

    test("is refused for a read-only view, a bad range, or a function that shares its line", async () => {
      await open("src/main.demo");
      expect(await setLines(10, "a")).toMatchObject({ code: "invalid-argument" });
      expect(await setLines(2, "a", { stop_line_number: 1 })).toMatchObject({ code: "invalid-argument" });
      await type("fn a {} fn b {}");
      expect(await setFunction("a", "")).toMatchObject({ code: "edit-refused" });
      expect(await setFunction("b", "")).toMatchObject({ code: "edit-refused" });
      await inConsole("view.set_read_only(True)");
      expect(await setLines(1, "a")).toMatchObject({ code: "edit-refused", error: "The view is read-only." });
      expect(await inBuffer()).toBe(`${MAIN}fn a {} fn b {}`);
    });
  });

  // Last, because the window stays closed.
  test("with no window, tools say so", async () => {
    await sublime.call("run_sublime_command", { command: "close_window" });
    expect(await sublime.call("get_tokens", { text: "a", syntax: "Demo" })).toMatchObject({ code: "no-window" });
    expect(await sublime.call("health_check")).toMatchObject({ main_thread_responsive: true, has_window: false });
  });
});
