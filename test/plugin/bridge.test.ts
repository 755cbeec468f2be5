import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/folders";
import { describeTier, needsProgram } from "../support/tiers";
import { BRIDGE, type BridgeSession, EVENTUALLY, NEEDS_BRIDGE, prepareBridge, Session, startBridge } from "./clients";
import { DEMO, DEMO_PACKAGE, oneWordSyntax } from "./demo-package";

const shipped = {
  "Demo/Deleted.sublime-syntax": oneWordSyntax("source.deleted", "a"),
  "Other/Other.sublime-syntax": oneWordSyntax("source.other", "a", "shipped"),
};

function isRunning(pid: number): boolean {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
}

async function innermostScope(sublime: Session, syntax: string, text = "a") {
  const answer = await sublime.call("scope_at", { text, syntax, row: 0, col: 0 });
  return answer.code ?? answer.scopes.at(-1);
}

describeTier(NEEDS_BRIDGE, "the bridge process", () => {
  describe("with a client", () => {
    let sublime: BridgeSession;
    beforeAll(async () => void (sublime = await startBridge({ shipped })));
    afterAll(() => sublime.stop());

    test("lists its tools", async () => {
      const scopes =
        "context_backtrace digest_resources find_resources get_tokens list_syntaxes run_syntax_tests scope_at";
      const control = "dismiss_dialog exec_sublime_python health_check inspect_environment read_log restart_st";
      expect(await sublime.toolNames()).toEqual(`${scopes} ${control} update_resources`.split(" ").sort());
    });

    test("has the plugin's lines and its own on standard error", () => {
      expect(sublime.stderr()).toMatch(/ {2}INFO {2}\[plugin\] {2}req=- {2}Listening/);
      expect(sublime.stderr()).toMatch(/ {2}INFO {2}\[bridge\] {2}req=- {2}Sublime build 4200 is ready/);
    });

    test("a copied package replaces the shipped one as a whole", async () => {
      expect(await innermostScope(sublime, "source.deleted")).toBe("syntax-not-found");
      expect(await innermostScope(sublime, "source.other")).toBe("shipped");
    });

    test("an update is in use as soon as it is answered", async () => {
      const path = "Packages/Other/Other.sublime-syntax";
      for (const scope of ["first", "second"]) {
        const write = { [path]: oneWordSyntax("source.other", "a", scope) };
        expect(await sublime.call("update_resources", { write })).toMatchObject({ restarted: false });
        expect(await innermostScope(sublime, path)).toBe(scope);
      }
      await sublime.call("update_resources", { delete: [path] });
      expect(await innermostScope(sublime, path)).toBe("shipped");
    });

    test.each(["Packages/../Local/a", "Packages/a", "Local/Demo/a", "Packages/Scopediff/plugin.py"])(
      "an update of %s is refused, and changes nothing",
      async (path) => {
        const answer = await sublime.call("update_resources", { write: { [path]: "" }, delete: [DEMO] });
        expect(answer).toMatchObject({ code: "invalid-argument" });
        expect(existsSync(join(sublime.env.SCOPEDIFF_RUNTIME_DIR, "home/.config/sublime-text", DEMO))).toBe(true);
      },
    );

    test("a second client attaches to the same Sublime, and leaves it running", async () => {
      const second = new Session("");
      const transport = new StdioClientTransport({ command: "python3", args: [BRIDGE, "attach"], env: sublime.env });
      await second.client.connect(transport);
      const { plugin_host_pid } = await second.call("health_check");
      await second.client.close();
      expect(await sublime.call("health_check")).toMatchObject({ main_thread_responsive: true, plugin_host_pid });
    });

    test("a dead plugin host is reported, and an update brings Sublime back", async () => {
      expect(await innermostScope(sublime, DEMO, "stand-in:kill-host")).toBe("plugin-unreachable");
      expect(await sublime.call("health_check")).toMatchObject({ state: "unreachable", st_version: 4200 });
      expect(await sublime.call("inspect_environment")).toMatchObject({
        http_server_listening: false,
        http_probe_error: expect.any(String),
        plugin_host_pid: null,
        sublime_text_pids: [expect.any(Number)],
      });
      const write = { "Packages/New/New.sublime-syntax": oneWordSyntax("source.new", "a") };
      expect(await sublime.call("update_resources", { write })).toMatchObject({ restarted: true });
      expect(await innermostScope(sublime, "source.new")).toBe("keyword");
    });

    test("restart_st kills a Sublime that ignores TERM, and requests wait for the new one", async () => {
      const hung = innermostScope(sublime, DEMO, "stand-in:stubborn-hang");
      await expect.poll(() => sublime.call("health_check"), EVENTUALLY).toMatchObject({ state: "blocked" });
      const before = await sublime.call("inspect_environment");
      expect(before).toMatchObject({ http_server_listening: true, stray_windows: [] });

      const restart = sublime.call("restart_st");
      await expect.poll(() => sublime.call("health_check"), EVENTUALLY).toMatchObject({ state: "restarting" });
      expect(await innermostScope(sublime, DEMO, "let")).toBe("keyword.demo");
      expect(await hung).toBe("plugin-unreachable");
      expect(await restart).toMatchObject({
        success: true,
        sublime_text_pids_before: before.sublime_text_pids,
        sublime_text_pids_after: [expect.any(Number)],
        plugin_host_pid_before: before.plugin_host_pid,
        plugin_host_pid_after: (await sublime.call("health_check")).plugin_host_pid,
        log_lines: expect.arrayContaining([expect.stringContaining("SIGKILL")]),
      });
      expect(before.sublime_text_pids.filter(isRunning)).toEqual([]);
    });
  });

  test("answers piped requests with no handshake, then ends with everything that it started", async () => {
    const logFile = join(temporaryFolder(), "log");
    const variables = { SCOPEDIFF_ONLY_COPIED_PACKAGES: "1", SUBLIME_MCP_LOG_FILE: logFile };
    const { env, remove } = await prepareBridge({ shipped, env: { ...variables, SUBLIME_MCP_LOG_LEVEL: "debug" } });
    onTestFinished(remove);
    const call = (id: number, name: string, args = {}) => ({
      id,
      method: "tools/call",
      params: { name, arguments: args },
    });
    const requests = [
      call(1, "inspect_environment"),
      call(2, "find_resources", { pattern: "*.sublime-syntax" }),
      call(3, "exec_sublime_python", { code: "__import__('time').sleep(600)" }),
      { id: 4, method: "no/such" },
      { method: "notifications/unknown" },
    ];
    const input = `${requests.map((request) => JSON.stringify(request)).join("\r\n")}\n\n{broken\n`;
    const { status, stdout } = spawnSync("python3", [BRIDGE], { env, input, encoding: "utf8" });

    const responses = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const byId = Object.fromEntries(responses.map((response) => [response.id, response]));
    const [inspected, found] = [1, 2].map((id) => JSON.parse(byId[id].result.content[0].text));
    expect(status).toBe(0);
    expect(responses.filter(({ id }) => id !== 3)).toHaveLength(4);
    expect([byId[4].error.code, byId.null.error.code]).toEqual([-32601, -32700]);
    expect(found.resources.sort()).toEqual(
      Object.keys(DEMO_PACKAGE)
        .map((path) => `Packages/${path}`)
        .sort(),
    );
    expect([...inspected.sublime_text_pids, inspected.plugin_host_pid, inspected.xvfb_pid].filter(isRunning)).toEqual(
      [],
    );
    expect(readFileSync(logFile, "utf8")).toMatch(/DEBUG {2}\[plugin\] {2}req=2 {2}find_resources called/);
  });

  test.each([
    ["is missing", undefined, /Sublime could not be run/],
    ["exits", "echo libgtk is missing >&2; exit 127", /libgtk is missing[^]*exited as it started \(status 127\)/],
    ["never loads the plugin", "exec sleep 600", /did not load the plugin within 1 s/],
  ])("exits with status 1 if Sublime %s", async (_, script, message) => {
    const folder = temporaryFolder();
    if (script) writeFileSync(join(folder, "sublime_text"), `#!/bin/sh\n${script}`, { mode: 0o755 });
    const { env, remove } = await prepareBridge({
      env: { SCOPEDIFF_SUBLIME_DIR: folder, SCOPEDIFF_START_SECONDS: "1" },
    });
    onTestFinished(remove);
    const input = '{"id": 1, "method": "initialize"}\n';
    const result = spawnSync("python3", [BRIDGE], { env, input, encoding: "utf8" });
    expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  });
});

describeTier([...NEEDS_BRIDGE, ...["Xvfb", "xdotool", "xwininfo"].map(needsProgram)], "the bridge's display", () => {
  let sublime: BridgeSession;
  beforeAll(async () => void (sublime = await startBridge()));
  afterAll(() => sublime.stop());

  test.each([
    ["stand-in:dialog", ["Escape"]],
    ["stand-in:return-dialog", ["Escape", "Return"]],
  ])("%s is found and dismissed, and the request goes on", async (directive, keys) => {
    const dialog = [{ id: expect.stringMatching(/^0x/), title: "Sublime Text" }];
    const request = innermostScope(sublime, DEMO, `let ${directive}`);
    await expect
      .poll(() => sublime.call("inspect_environment"), EVENTUALLY)
      .toMatchObject({
        display_reachable: true,
        x_windows: expect.stringContaining("untitled - Sublime Text"),
        stray_windows: dialog,
      });
    for (const key of keys) expect(await sublime.call("dismiss_dialog", { key })).toMatchObject({ windows: dialog });
    expect(await request).toBe("keyword.demo");
    expect(await sublime.call("dismiss_dialog", { key: "Escape" })).toMatchObject({ windows: [], stray_windows: [] });
  });

  test("a dead display is reported, and restart_st starts another", async () => {
    process.kill((await sublime.call("inspect_environment")).xvfb_pid);
    await expect
      .poll(() => sublime.call("inspect_environment"), EVENTUALLY)
      .toMatchObject({ display_reachable: false, xvfb_pid: null });
    expect(await sublime.call("dismiss_dialog", { key: "Escape" })).toMatchObject({ code: "display-unreachable" });
    expect(await sublime.call("restart_st")).toMatchObject({ success: true });
    expect(await innermostScope(sublime, DEMO, "let")).toBe("keyword.demo");
  });
});
