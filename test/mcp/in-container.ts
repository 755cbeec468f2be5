// Runs in test/container/container.test.ts, which has the image.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { EXAMPLES } from "../container/client";
import { expectNoContainerOf, folderWith, rig } from "../container/suite";
import { connect } from "./client";

test("a client of sublime-mcp only changes its command", async () => {
  const mounted = folderWith({ "note.txt": "mounted" });
  const logFile = join(folderWith(), "log.txt");
  const env = { ...rig.env, SUBLIME_MCP_LOG_LEVEL: "DEBUG", SUBLIME_MCP_LOG_FILE: logFile };
  const { call, client, pid } = await connect({
    cwd: EXAMPLES,
    env,
    args: ["--mount", `${mounted}:/data`, "--workspace", "."],
  });
  onTestFinished(() => client.close());
  const inner = async (tool: string, input?: Record<string, unknown>) => JSON.parse((await call(tool, input)).text);

  const code = "print(open('/data/note.txt').read())\n6 * 7";
  expect(await inner("exec_sublime_python", { code })).toMatchObject({
    output: "mounted\n",
    result: "42",
    error: null,
  });
  expect(await inner("health_check")).toMatchObject({ main_thread_responsive: true, st_version: expect.any(Number) });
  expect(await inner("inspect_environment")).toMatchObject({ display_reachable: true });
  expect(await inner("restart_st")).toMatchObject({ success: true });
  expect(readFileSync(logFile, "utf8")).toMatch(/ {2}\[plugin\] {2}req=/);

  const { data } = await call("find_resources", { pattern: "Kiln.*" });
  expect(data).toMatchObject({ reference: "container", resources: ["Packages/Kiln/Kiln.sublime-syntax"] });
  const syntax_yaml = "%YAML 1.2\n---\nscope: source.x\ncontexts:\n  main: [{match: b, scope: word}]\n";
  expect((await call("probe_scopes", { text: "😀b", syntax_yaml })).data.sublime).toMatchObject({
    reference: "container",
    tokens: [{ text: "😀" }, { column: 3, scopes: ["source.x", "word"] }],
  });
  await client.close();
  await expectNoContainerOf(pid);
});
