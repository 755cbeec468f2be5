import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { BridgeLogFiles, keptLogLines, logDirectory } from "../../src/bridge/logs";
import { RequestLog } from "../../src/core/request-log";
import { temporaryFolder } from "../support/folders";

let cache: string;
beforeEach(() => void vi.stubEnv("SCOPEDIFF_CACHE_DIR", (cache = temporaryFolder())));
afterEach(() => void vi.unstubAllEnvs());

function client(mounts: string[] = []) {
  const log = new RequestLog();
  new BridgeLogFiles(log, () => mounts);
  const ask = (reference: string, error?: string) =>
    log.track({ reference, operation: "read" }, async () => error && Promise.reject(new Error(error))).catch(() => {});
  return { log, ask };
}

test("a client that uses only the embedded engine writes nothing", async () => {
  await client().ask("embedded");
  expect(readdirSync(cache)).toEqual([]);
  expect(keptLogLines({})).toEqual([]);
});

test("another process finds a request by its id, and the latest failure", async () => {
  const { log, ask } = client();
  await ask("container", "first");
  await ask("container", "second");
  await ask("container");
  const calm = log.requests[2]?.id;
  expect(keptLogLines({})).toEqual(log.lines());
  expect(keptLogLines({ request: calm }).map(({ request }) => request)).toEqual([calm]);
  expect(keptLogLines({ failed: true, level: "ERROR" }).at(-1)?.message).toContain("second");
  expect(() => keptLogLines({ request: "unknown" })).toThrow(/no request unknown in/);
});

test("the files are bounded, and keep the latest lines", async () => {
  const { log, ask } = client();
  await ask("container");
  for (let line = 0; line < 2_500; line++) log.write("INFO", "plugin", `${line} ${"x".repeat(1_900)}`);
  const sizes = readdirSync(logDirectory()).map((name) => statSync(join(logDirectory(), name)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(2.1 * 2 ** 20);
  expect(keptLogLines({}).at(-1)?.message).toMatch(/^2499 /);
});

test("SUBLIME_MCP_LOG_FILE names a path in the container, as it does for sublime-mcp", async () => {
  const folder = temporaryFolder();
  vi.stubEnv("SUBLIME_MCP_LOG_FILE", "/logs/bridge.log");
  await client([`${folder}:/logs`]).ask("container");
  expect(readFileSync(join(folder, "bridge.log"), "utf8")).toContain("read: succeeded");
});

test("a cache that cannot be written fails no request", async () => {
  vi.stubEnv("SCOPEDIFF_CACHE_DIR", join(temporaryFolder({ file: "" }), "file"));
  const { log, ask } = client();
  await ask("container");
  expect(log.requests).toMatchObject([{ outcome: "succeeded" }]);
});
