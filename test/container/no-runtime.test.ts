import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/folders";
import { jsonOf, startClient } from "./client";

const SCOPES = ["scopes", "samples/release.kiln:1:1", "--side", "sublime", "--format", "json"];

function machineWithoutRuntime(files = {}) {
  const cache = temporaryFolder(files);
  const socket = join(cache, "runtime.sock");
  const env = { DOCKER_HOST: `unix://${socket}`, SCOPEDIFF_CACHE_DIR: cache, SCOPEDIFF_IMAGE: "" };
  return { cache, socket, run: (...args: string[]) => startClient(args, { env }).ended };
}

test.each([
  [["bridge", "health"]],
  [["bridge", "build"]],
  [["bridge", "verify"]],
  [["compare", "samples", "--reference", "container"]],
  [["test", "--reference", "container"]],
])("with no runtime, %j names the socket and the next step", async (args) => {
  const { socket, run } = machineWithoutRuntime();
  const { status, stdout, stderr } = await run(...args);
  expect(stdout + stderr).toContain(`Tried unix://${socket} (no such socket). Start Docker or Podman`);
  expect(status).toBe(2);
});

test("auto touches no socket until the image has been built", async () => {
  const { cache, socket, run } = machineWithoutRuntime();
  let connections = 0;
  const server = createServer((connection) => void (connections++, connection.destroy())).listen(socket);
  onTestFinished(() => void server.close());
  await once(server, "listening");

  expect(jsonOf(await run(...SCOPES)).sublime.reference).toBe("embedded");
  expect([connections, readdirSync(cache).includes("bridge")]).toEqual([0, false]);
  await run(...SCOPES, "--reference", "container");
  expect(connections).toBe(1);
});

test("auto means the embedded engine while the engine that holds the image is stopped", async () => {
  const marker = { version: 1, image: "scopediff-sublime:4200", engine: "unix:///unused" };
  const { run } = machineWithoutRuntime({ "bridge/image.json": JSON.stringify(marker) });
  expect(jsonOf(await run(...SCOPES)).sublime.reference).toBe("embedded");
});

test.each([
  [["bridge", "build", "--sublime-build", "latest"], "Give a number such as 4200"],
  [["bridge", "build", "--sha256", "abc"], "64 hexadecimal digits"],
  [["bridge", "exec"], "There is no code to run"],
  [["bridge", "logs", "--request", "abc"], "There is no request abc"],
  [["bridge", "restart", "--reference", "desktop"], "never restarts your own Sublime"],
])("%j is refused", async (args, message) => {
  const { status, stderr } = await machineWithoutRuntime().run(...args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
