import { expect, onTestFinished, test, vi } from "vitest";
import { ContainerBridge, type ContainerOptions } from "../../../src/bridge/container/container-bridge";
import { RealSublime } from "../../../src/bridge/real-sublime";
import { RequestLog } from "../../../src/core/request-log";
import { jsonOf } from "../client";
import { expectNoContainerOf, PATIENTLY, rig, scopediff } from "../suite";

const SYNTAX = "Packages/Words/Words.sublime-syntax";
const BLOCK_MAIN_THREAD = "import time; sublime.set_timeout(lambda: time.sleep(999))";

function packagesScoping(scope: string) {
  const source = `%YAML 1.2\n---\nscope: source.words\ncontexts:\n  main:\n    - match: '"'\n      push: quoted\n  quoted:\n    - meta_scope: ${scope}\n    - {match: '"', pop: true}\n`;
  return { files: new Map([[SYNTAX, source]]), exclusive: false };
}

/** A long-lived client, such as the editor. */
function client(options: Partial<ContainerOptions> = {}) {
  const log = new RequestLog();
  const packages = packagesScoping("string");
  const bridge = new ContainerBridge({ log, packages: async () => packages, settings: () => ({}), ...options });
  onTestFinished(() => bridge.dispose());
  const scopeOfQuote = async (given = packages) => {
    const { tokens } = await new RealSublime(bridge, given).read({ lines: ['"a"', ""], syntax: SYNTAX });
    return tokens[0]?.[0]?.stack.name;
  };
  return { log, bridge, scopeOfQuote, sublime: new RealSublime(bridge, packages) };
}

test("no container starts in an untrusted workspace", async () => {
  const { bridge, scopeOfQuote } = client({ settings: () => ({ trusted: false }) });
  await expect(scopeOfQuote()).rejects.toMatchObject({ code: "untrusted-workspace" });
  await expect(bridge.callTool("health_check")).rejects.toMatchObject({ code: "untrusted-workspace" });
  expect([await bridge.isUsable(), await rig.containersOf(process.pid)]).toEqual([false, []]);
});

test("one container serves all requests, follows edits and the log level, and stops when idle", async () => {
  const { log, bridge, sublime, scopeOfQuote } = client({ idleSeconds: 3 });
  const edited = packagesScoping("comment");
  // Asked together, so that the container is never idle between them.
  const [before, after, undone, explained, found, containers] = await Promise.all([
    scopeOfQuote(),
    scopeOfQuote(edited),
    scopeOfQuote(),
    sublime.explain({ lines: ['😀 "a"'], syntax: SYNTAX }, [{ line: 0, column: 4 }]),
    sublime.findResources("Words.*"),
    bridge.start().then(() => rig.containersOf(process.pid)),
  ]);
  expect([before, after, undone, found]).toEqual(["string", "comment", "string", [SYNTAX]]);
  expect(explained[0]?.contexts.at(-1)).toMatchObject({ name: "quoted", source: SYNTAX });
  expect(containers).toEqual([expect.stringContaining(String(bridge.status.container?.id))]);
  expect(bridge.status).toMatchObject({ state: "ready", mainThread: { responsive: true }, latencies: { length: 5 } });

  const debugLines = () => log.lines().filter(({ level, component }) => level === "DEBUG" && component !== "container");
  expect(debugLines()).toEqual([]);
  log.setLevel("DEBUG");
  await vi.waitFor(() => scopeOfQuote().then(() => expect(debugLines()).not.toEqual([])), PATIENTLY);

  await expectNoContainerOf(process.pid);
  expect(bridge.status.state).toBe("stopped");
  expect(await scopeOfQuote()).toBe("string");
});

test("a new package joins the running container, unless it replaces one that Sublime ships", async () => {
  const { bridge, scopeOfQuote } = client();
  const containerWith = async (...resources: string[]) => {
    const { files } = packagesScoping("string");
    for (const resource of resources)
      files.set(resource, "%YAML 1.2\n---\nscope: source.other\ncontexts: {main: []}\n");
    await scopeOfQuote({ files, exclusive: false });
    return bridge.status.container?.id;
  };
  const first = await containerWith();
  expect(await containerWith("Packages/Other/Other.sublime-syntax")).toBe(first);
  expect(await containerWith("Packages/Text/Other.sublime-syntax")).not.toBe(first);
});

test("after the display dies under a request, each step shows as it happens and a new container answers", async () => {
  const { log, bridge, scopeOfQuote } = client();
  const shown = new Set<string>();
  bridge.onDidChange(({ state, recovery }) =>
    shown.add(`${state} ${recovery.at(-1)?.action} ${recovery.at(-1)?.outcome}`),
  );
  await bridge.callTool("exec_sublime_python", { code: BLOCK_MAIN_THREAD });
  const { xvfb_pid: pid, container_id: id } = (await bridge.callTool("inspect_environment")).answer;
  const killer = await rig.docker.getContainer(String(id)).exec({ Cmd: ["sh", "-c", `kill -KILL ${pid}`] });
  const waiting = scopeOfQuote();
  await killer.start({ Detach: true });

  expect([await waiting, log.requests.at(-1)?.outcome]).toEqual(["string", "recovered"]);
  expect([...shown].slice(-4)).toEqual([
    "recovering inspect continued",
    "recovering replace-container running",
    "recovering replace-container recovered",
    "ready replace-container recovered",
  ]);
  expect(await rig.containersOf(process.pid)).toEqual([expect.not.stringContaining(String(id))]);
});

test("a blocked Sublime still answers health checks, and another client can restart it", async () => {
  const { bridge, scopeOfQuote } = client();
  await bridge.callTool("exec_sublime_python", { code: BLOCK_MAIN_THREAD });
  const waiting = scopeOfQuote();
  expect((await bridge.checkHealth()).mainThread?.responsive).toBe(false);

  const container = String(bridge.status.container?.id);
  const restart = await scopediff(["bridge", "restart", "--container", container, "--format", "json"]).ended;
  expect(jsonOf(restart).answers).toMatchObject([{ answer: { success: true } }]);
  expect([await waiting, bridge.status.container?.id]).toEqual(["string", container]);
});

test("a cancelled request ends at once, and stopping fails the rest without starting again", async () => {
  const { log, bridge, sublime } = client();
  const cancel = new AbortController();
  const request = { lines: ["a"], syntax: SYNTAX };
  const cancelled = sublime.read({ ...request, signal: cancel.signal });
  const stopped = sublime.read(request).catch((error: unknown) => error);
  await vi.waitFor(async () => expect(await rig.containersOf(process.pid)).toHaveLength(1), PATIENTLY);
  cancel.abort();
  await expect(cancelled).rejects.toMatchObject({ name: "AbortError" });
  await bridge.stop();

  expect(await stopped).toMatchObject({ code: "bridge-stopped" });
  expect(log.requests.map(({ outcome }) => outcome)).toEqual(["cancelled", "failed"]);
  expect([bridge.status.state, await rig.containersOf(process.pid)]).toEqual(["stopped", []]);
});
