import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { request } from "node:http";
import { type AddressInfo, createServer, type Server } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeTier } from "../support/tiers";
import { connectTo, type DesktopSession, EVENTUALLY, NEEDS_STAND_IN, openDesktop } from "./clients";
import { DEMO, oneWordSyntax, PASSING_TEST } from "./demo-package";

const SWITCHED_OFF = {
  set_file_content: { project_file: "a.demo", content: "changed", start_line_number: 1 },
  set_function_content: { file_path: "a.demo", name: "a", new_text: "changed" },
  run_sublime_command: { command: "close_window" },
  exec_sublime_python: { code: "1" },
};

async function occupy(port: number): Promise<Server & { port: number }> {
  const server = createServer().listen(port, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return Object.assign(server, { port: (server.address() as AddressInfo).port });
}

describeTier(NEEDS_STAND_IN, "the desktop plugin's server", () => {
  let sublime: DesktopSession;
  beforeAll(async () => void (sublime = await openDesktop({ workspace: { "a.demo": "fn a {}\n" } })));
  afterAll(() => sublime.stop());

  const portFile = () => JSON.parse(readFileSync(sublime.desktop.portFile, "utf8"));
  const configure = (key: string, value: unknown) =>
    sublime.desktop.console(
      `sublime.load_settings("Scopediff.sublime-settings").set("${key}", ${JSON.stringify(value)})`,
    );
  const reload = () => sublime.desktop.console('sublime_plugin.reload_plugin("Scopediff.plugin")');
  const showConnection = () =>
    sublime.desktop.console<string>(`window = sublime.active_window()
window.run_command("scopediff_show_connection")
panel = window.find_output_panel(window.active_panel().partition(".")[2])
panel.substr(sublime.Region(0, panel.size()))`);

  function statusOf(changed: Record<string, string | undefined>, body = '{"id":1,"method":"ping"}', method = "POST") {
    const { url, token } = sublime.desktop;
    const all = { Authorization: `Bearer ${token}`, "Content-Type": "application/json", ...changed };
    const headers = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
    return new Promise((resolve, reject) =>
      request(url, { method, headers }, (response) => resolve(response.resume().statusCode))
        .on("error", reject)
        .end(body),
    );
  }

  test("lists its tools", async () => {
    const scopes =
      "context_backtrace digest_resources find_resources get_tokens list_syntaxes run_syntax_tests scope_at";
    const files = "list_folders_in_project find_files_in_project get_file_content get_current_selections";
    const symbols = "find_function_in_project find_function_in_open_files find_function_usages_in_project";
    const others = "list_functions_in_file get_function_content search_text_in_project search_text_in_open_files";
    const expected = `${scopes} ${files} ${symbols} ${others} health_check read_log`.split(" ");
    expect(await sublime.toolNames()).toEqual([...expected, ...Object.keys(SWITCHED_OFF)].sort());
  });

  test("only the user can read the port file and the token", () => {
    const { portFile: path, url, pid, dataDirectory } = sublime.desktop;
    const token = expect.stringMatching(/^[0-9a-f]{64}$/);
    expect(portFile()).toEqual({ version: 1, url, port: Number(new URL(url).port), token, pid, st_version: 4200 });
    for (const file of [path, join(dataDirectory, "Local/scopediff-token")]) {
      expect(statSync(file).mode & 0o777).toBe(0o600);
    }
  });

  test.each([
    ["a sound request", {}, 200],
    ["no token", { Authorization: undefined }, 401],
    ["a wrong token", { Authorization: `Bearer ${"0".repeat(63)}é` }, 401],
    ["a foreign Origin", { Origin: "https://example.test" }, 403],
    ["the Origin of another local port", { Origin: "http://127.0.0.1:1" }, 403],
    ["the Origin of a sandboxed page", { Origin: "null" }, 403],
    ["a foreign Host", { Host: "example.test" }, 403],
    ["a form's content type", { "Content-Type": "text/plain" }, 415],
    ["no length", { "Transfer-Encoding": "chunked" }, 411],
    ["an unknown protocol version", { "MCP-Protocol-Version": "1999-01-01" }, 400],
  ])("%s gets its status", async (_, headers, status) => {
    expect(await statusOf(headers)).toBe(status);
  });

  test("its own origin is accepted", async () => {
    expect(await statusOf({ Origin: new URL(sublime.desktop.url).origin })).toBe(200);
  });

  test("an oversized body is refused before it is read", async () => {
    expect(await statusOf({ "Content-Length": String(64 * 1024 * 1024 + 1) }, " ".repeat(1 << 20))).toBe(413);
  });

  test.each(["{", "[]", '{"id":{},"method":"ping"}', "[".repeat(100_000)])(
    "a body that is no message is refused",
    async (body) => {
      expect(await statusOf({}, body)).toBe(400);
    },
  );

  test("a preflight request gets no permission", async () => {
    expect(await statusOf({ Origin: "https://example.test" }, "", "OPTIONS")).toBe(403);
  });

  test.each(Object.entries(SWITCHED_OFF))("%s is off by default", async (name, args) => {
    const error = expect.stringContaining("enabled_tools");
    expect(await sublime.call(name, args)).toMatchObject({ code: "tool-disabled", error });
    expect(readFileSync(join(sublime.workspace, "a.demo"), "utf8")).toBe("fn a {}\n");
  });

  test("a setting turns on the tool that it names, at once", async () => {
    await configure("enabled_tools", ["exec_sublime_python"]);
    expect(await sublime.call("exec_sublime_python", { code: "6 * 7" })).toMatchObject({ result: "42" });
    expect(await sublime.call("run_sublime_command", { command: "undo" })).toMatchObject({ code: "tool-disabled" });
  });

  test("reading leaves no tab or panel, and does no I/O on the main thread", async () => {
    await sublime.call("get_tokens", { path: "a.demo" });
    await sublime.call("get_tokens", { text: "<absent a>", syntax: DEMO });
    await sublime.call("run_syntax_tests", { text: PASSING_TEST, syntax_yaml: oneWordSyntax("source.x", "let") });
    await sublime.call("get_function_content", { file_path: "a.demo", name: "a" });
    const traces = '[call("window", "viewIds"), call("window", "panelNames"), main_thread_io, console_output]';
    expect(await sublime.desktop.console(traces)).toEqual([[], [], [], []]);
  });

  test("the stand-in does notice I/O on the main thread", async () => {
    const noticed = await sublime.desktop.console(`from Scopediff.editor.text import Path, read_text
read_text(Path(${JSON.stringify(join(sublime.workspace, "a.demo"))}))
noticed = list(main_thread_io)
main_thread_io.clear()
noticed`);
    expect(noticed).toContainEqual(expect.stringMatching(/^open .*a\.demo/));
  });

  test("the palette command shows a configuration that works", async () => {
    const shown = await showConnection();
    const { url, headers } = JSON.parse(shown.slice(shown.indexOf("{"))).mcpServers.sublime;
    expect(url).toBe(sublime.desktop.url);
    expect(await statusOf(headers)).toBe(200);
  });

  test("unloading frees the port and removes the plugin's files, even with a request under way", async () => {
    const { port } = portFile();
    const waiting = sublime.call("exec_sublime_python", { code: "wait_for_resource('never', 600)" }, { id: "w" });
    waiting.catch(() => {});
    await sublime.call("health_check");
    await sublime.desktop.console('sublime_plugin.unload_plugin("Scopediff.plugin")');
    await expect.poll(() => existsSync(sublime.desktop.portFile), EVENTUALLY).toBe(false);
    await expect.poll(() => occupy(port), EVENTUALLY).toMatchObject({ port });
    await expect
      .poll(() => readdirSync(join(sublime.desktop.dataDirectory, "Packages/User")), EVENTUALLY)
      .toEqual(["Scopediff.sublime-settings"]);
  });

  test("a busy port moves to the next, and the token stays the same", async () => {
    const { port } = await occupy(0);
    await configure("port_range", [port, port + 9]);
    await reload();
    await expect.poll(portFile, EVENTUALLY).toMatchObject({ token: sublime.desktop.token });
    expect(portFile().port).toBeGreaterThan(port);
    expect(portFile().port).toBeLessThanOrEqual(port + 9);
    const session = await connectTo(portFile());
    onTestFinished(() => session.client.close());
    expect(await session.call("health_check")).toMatchObject({ main_thread_responsive: true, container_id: null });
  });

  test("with no port free, or a bad setting, the palette command says so", async () => {
    const { port } = await occupy(0);
    await configure("port_range", [port, port]);
    await reload();
    await expect.poll(showConnection, EVENTUALLY).toContain(`ports ${port} to ${port} are all taken`);
    expect(existsSync(sublime.desktop.portFile)).toBe(false);
    await configure("port_range", "any");
    await reload();
    await expect.poll(showConnection, EVENTUALLY).toContain("must be a first and a last port");
    expect(await sublime.desktop.console("main_thread_io + console_output")).toEqual([]);
  });
});
