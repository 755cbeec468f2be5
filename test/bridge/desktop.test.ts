import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { DesktopBridge } from "../../src/bridge/desktop/desktop-bridge";
import { RealSublime } from "../../src/bridge/real-sublime";
import { RequestLog } from "../../src/core/request-log";
import { Service } from "../../src/service/service";
import { EXAMPLES, jsonOf, startClient } from "../container/client";
import { startDesktop, type Desktop } from "../stand-in/desktop";
import { temporaryFolder, writeFiles } from "../support/folders";
import { describeTier } from "../support/tiers";

const KILN = "Packages/Kiln/Kiln.sublime-syntax";
const kiln = readFileSync(join(EXAMPLES, "Kiln.sublime-syntax"), "utf8");
const packages = { "Kiln/Kiln.sublime-syntax": kiln };

const scopediff = (data: string, ...args: string[]) =>
  startClient(args, { env: { SCOPEDIFF_SUBLIME_DATA: data } }).ended;

/** A long-lived client, such as the editor. */
function clientOf({ dataDirectory }: Desktop) {
  vi.stubEnv("SCOPEDIFF_SUBLIME_DATA", dataDirectory);
  const log = new RequestLog();
  const bridge = new DesktopBridge({ log, packages: async () => ({ files: new Map(), exclusive: false }) });
  onTestFinished(() => bridge.dispose());
  const read = (text: string, files: Record<string, string> = {}, syntax = KILN) =>
    new RealSublime(bridge, { files: new Map(Object.entries(files)), exclusive: false })
      .read({
        lines: [text],
        syntax,
      })
      .then((reading) => ({ ...reading, ...reading.provenance }));
  return { log, bridge, read };
}

afterEach(() => void vi.unstubAllEnvs());

test("desktop Sublime is not even looked for from an untrusted workspace", async () => {
  vi.stubEnv("SCOPEDIFF_SUBLIME_DATA", temporaryFolder());
  const service = new Service({ trusted: false });
  onTestFinished(() => service.dispose());
  await expect(service.bridge.desktop.start()).rejects.toMatchObject({ code: "untrusted-workspace" });
});

describeTier("python", "the desktop reference, with the plugin in the stand-in", () => {
  let desktop: Desktop;
  beforeAll(async () => void (desktop = await startDesktop({ packages })));
  afterAll(() => desktop.stop());
  const run = (...args: string[]) => scopediff(desktop.dataDirectory, ...args, "--reference", "desktop");

  test("compare, test and verify are answered, and no tab opens", async () => {
    const json = ["--format", "json"];
    const [compared, tested, verified] = await Promise.all([
      run("compare", "samples", "--grammars", EXAMPLES, ...json),
      run("test", ...json),
      run("bridge", "verify", "samples", ...json),
    ]);
    expect(jsonOf(compared).files).toMatchObject([
      {
        sublime: { reference: "desktop", syntax: KILN },
        divergences: [{ kind: "category" }, { kind: "lexical" }, { kind: "runaway" }],
      },
    ]);
    expect(jsonOf(tested).files).toMatchObject([{ status: "passed" }]);
    expect(jsonOf(verified)).toMatchObject({ reference: "desktop", files: [{ status: "same" }] });
    expect(await desktop.console("len(sublime.active_window().views())")).toBe(0);
  });

  test("health and logs come from the plugin, and Python stays off until its user turns it on", async () => {
    const [health, exec] = await Promise.all([run("bridge", "health"), run("bridge", "exec", "1")]);
    expect([health.status, health.stdout]).toEqual([0, expect.stringContaining(desktop.url)]);
    expect([exec.status, exec.stderr]).toEqual([2, expect.stringContaining("enabled_tools")]);
    const logs = await run("bridge", "logs");
    expect(logs.stdout).toContain("[plugin]");
    expect(health.stdout + logs.stdout).not.toContain(desktop.token);
  });

  test("an unsaved syntax is sent along, and the user's own copy stays as it is", async () => {
    const { read } = clientOf(desktop);
    const edited = await read("# note", { [KILN]: kiln.replaceAll("comment.line", "markup.edited") });
    expect([edited.syntax, String(edited.tokens[0]?.at(-1)?.stack)]).toEqual([KILN, expect.stringContaining("edited")]);
    expect(String((await read("# note", { [KILN]: kiln })).tokens[0]?.at(-1)?.stack)).toContain("comment.line");
    expect(readdirSync(join(desktop.dataDirectory, "Packages/Kiln"))).toEqual(["Kiln.sublime-syntax"]);
  });

  test("a broken syntax is kept from the user's Sublime, where it would open a dialog", async () => {
    const folder = temporaryFolder({ "Kiln.sublime-syntax": kiln.replace("push: ", "push: missing-") });
    const { status, stderr } = await run("scopes", "samples/release.kiln", "--package", `Kiln=${folder}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/missing-[^]*not sent to your Sublime/)]);
  });

  test.each([
    ["an edited child of a base that Sublime has", kiln, "comment.line"],
    ["a child whose base is edited too", kiln.replaceAll("comment.line", "markup.edited"), "markup.edited"],
  ])("%s is read with that base, which it names by a relative path", async (_, base, scope) => {
    const child = "Packages/Kiln/dialects/Child.sublime-syntax";
    const source = "%YAML 1.2\n---\nscope: source.child\nversion: 2\nextends: ../Kiln.sublime-syntax\n";
    const reading = await clientOf(desktop).read("# note", { [KILN]: base, [child]: source }, child);
    expect([reading.provenance.syntax, String(reading.tokens[0]?.at(-1)?.stack)]).toEqual([
      child,
      expect.stringContaining(scope),
    ]);
    const [{ contexts = [] } = {}] = await reading.explain([{ line: 0, column: 3 }]);
    expect(contexts.filter(({ source }) => ![child, KILN].includes(source))).toEqual([]);
  });

  test("a .tmLanguage that differs in Sublime is refused, not answered from the old one", async () => {
    const old = "Packages/Kiln/Old.tmLanguage";
    await expect(clientOf(desktop).read("x", { [old]: "" }, old)).rejects.toThrow(
      `does not have this version of ${old}`,
    );
  });

  test("a plugin that does not know an argument is named as the thing to update", async () => {
    const packages = { files: new Map(), exclusive: false };
    const question = { tool: "get_tokens", args: { newer: 1 }, subject: "", packages, seconds: 60, interpret: String };
    await expect(clientOf(desktop).bridge.ask(question)).rejects.toThrow(
      /no argument newer.*`scopediff bridge install`/,
    );
  });

  test("the plugin's lines join the slice of the request that failed", async () => {
    const { log, read } = clientOf(desktop);
    await expect(read("x", {}, "Packages/No/No.sublime-syntax")).rejects.toMatchObject({ code: "syntax-not-found" });
    const slice = log.slice(String(log.requests[0]?.id));
    expect(new Set(slice.map(({ component }) => component))).toEqual(new Set(["plugin", "desktop"]));
  });

  test("bridge install gives a plugin that loads; a hung Sublime is left to its user, and found again", async () => {
    const home = temporaryFolder();
    const data = join(home, ".config/sublime-text");
    writeFiles(data, { "Packages/User/Preferences.sublime-settings": "{}" });
    expect(jsonOf(await scopediff(data, "bridge", "install", "--format", "json")).outcome).toBe("installed");

    let own = await startDesktop({ home, packages });
    try {
      const { bridge, read } = clientOf(own);
      vi.stubEnv("SCOPEDIFF_BRIDGE_SECONDS", "2");
      await expect(read("stand-in:hang")).rejects.toMatchObject({ code: "desktop-blocked" });
      expect(bridge.status.recovery.map(({ action }) => action)).toEqual(["health-check", "reconnect"]);
      await expect(bridge.callTool("restart_st")).rejects.toThrow(/never restarts/);
      await bridge.restart();
      expect([bridge.status.mainThread?.responsive, process.kill(own.pid, 0)]).toEqual([false, true]);

      vi.stubEnv("SCOPEDIFF_BRIDGE_SECONDS", "");
      await own.stop();
      own = await startDesktop({ home });
      expect([(await read("x")).reference, bridge.status.address]).toEqual(["desktop", own.url]);
    } finally {
      await own.stop();
    }
  });
});
