import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import type { RequestListener } from "node:http";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream";
import { expect, test, vi } from "vitest";
import { contentHash } from "../../src/packages/content-pins";
import { listFiles } from "../../src/packages/folder";
import { installPinned, type PinnedInstall } from "../../src/packages/install-defaults";
import { temporaryFolder, writeFiles, type Files } from "../support/folders";
import { serve } from "./loopback";
import { syntax, zip } from "./samples";

const SYNTAX = "A/A.sublime-syntax";
const RELEASE = { [SYNTAX]: syntax("source.a"), "A/A.sublime-settings": "{}", "A/syntax_test_a": "", LICENSE: "" };
const pins = { [SYNTAX]: contentHash(Buffer.from(RELEASE[SYNTAX])) };

const wrapped = (files: Files, level?: 0) =>
  zip(Object.fromEntries(Object.entries(files).map(([name, content]) => [`Packages-1/${name}`, content])), level);
const sending =
  (bytes: Buffer): RequestListener =>
  (_, response) =>
    response.end(bytes);
const halfOf =
  (bytes: Buffer, then?: "drop"): RequestListener =>
  (request, response) => {
    response.writeHead(200, { "content-length": bytes.length });
    response.write(bytes.subarray(0, bytes.length / 2), () => then && request.socket.destroy());
  };

async function setUp(listener: RequestListener) {
  const { url, port } = await serve(listener);
  const path = join(temporaryFolder(), "cache", "v1");
  const install = (more?: Partial<PinnedInstall>) => installPinned({ from: url, path, pins, ...more });
  return { url, port, path, install };
}

test("downloads through a redirect, with progress, and only once", async () => {
  const bytes = wrapped(RELEASE);
  const requests: string[] = [];
  const { path, install } = await setUp(({ url = "" }, response) => {
    requests.push(url);
    if (url === "/") response.writeHead(302, { location: "/zip" }).end();
    else response.end(bytes);
  });
  const onProgress = vi.fn();
  expect([await install({ onProgress }), await install()]).toEqual(["installed", "present"]);
  expect(requests).toEqual(["/", "/zip"]);
  expect(onProgress).toHaveBeenLastCalledWith(bytes.length, bytes.length);
  expect(listFiles(path).sort()).toEqual(Object.keys(RELEASE).sort());
  expect(readdirSync(dirname(path))).toEqual(["v1"]);
});

test.each([
  { name: "packed differently", bytes: wrapped(RELEASE, 0) },
  { name: "not wrapped in a folder", bytes: zip(RELEASE) },
  {
    name: "with CRLF line endings",
    bytes: wrapped({ ...RELEASE, [SYNTAX]: RELEASE[SYNTAX].replaceAll("\n", "\r\n") }),
  },
  {
    name: "among other files",
    bytes: wrapped({ ...RELEASE, "A/x.py": "", "B/B.sublime-syntax": "", ".github/LICENSE": "" }),
  },
])("accepts the same content $name", async ({ bytes }) => {
  const { path, install } = await setUp(sending(bytes));
  await install();
  expect(listFiles(path).sort()).toEqual(Object.keys(RELEASE).sort());
});

test.each<[string, RequestListener, string]>([
  ["altered content", sending(wrapped({ ...RELEASE, [SYNTAX]: "altered" })), `the hash of ${SYNTAX} differs`],
  ["a missing file", sending(wrapped({ LICENSE: "" })), `${SYNTAX} is missing`],
  ["a climbing path", sending(wrapped({ ...RELEASE, "../../LICENSE": "" })), "lead out of it"],
  ["a login page", sending(Buffer.from("<html>Sign in</html>")), "not a zip archive"],
  ["status 404", (_, response) => response.writeHead(404).end(), "status 404"],
  ["a dropped connection", halfOf(wrapped(RELEASE), "drop"), "Cannot download"],
  [
    "an oversized answer",
    (_, response) => response.writeHead(200, { "content-length": 2 ** 30 }).write("x"),
    "256 MiB",
  ],
])("refuses %s, and writes nothing", async (_, listener, message) => {
  const { path, install } = await setUp(listener);
  await expect(install()).rejects.toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
  expect(existsSync(dirname(path))).toBe(false);
});

test("can be cancelled", async () => {
  const { path, install } = await setUp(halfOf(wrapped(RELEASE)));
  const cancel = new AbortController();
  const installing = install({ signal: cancel.signal, onProgress: () => cancel.abort() });
  await expect(installing).rejects.toMatchObject({ name: "AbortError" });
  expect(existsSync(dirname(path))).toBe(false);
});

test("keeps a password out of its messages", async () => {
  const { url, install } = await setUp((_, response) => response.writeHead(403).end());
  await expect(install({ from: url.replace("//", "//me:secret@") })).rejects.toThrow(`Cannot download ${url}:`);
});

test.each(["option", "environment", "bypass"])("honours a proxy: %s", async (way) => {
  const { port, install } = await setUp(sending(wrapped(RELEASE)));
  const proxy = await serve();
  const tunnels: unknown[] = [];
  proxy.server.on("connect", (request, client) => {
    tunnels.push(request.url);
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(client, connect(port, "127.0.0.1"), client, () => client.destroy());
  });
  if (way !== "option") vi.stubEnv("HTTP_PROXY", proxy.url);
  if (way === "bypass") vi.stubEnv("NO_PROXY", "127.0.0.1");
  expect(await install(way === "option" ? { proxy: proxy.url } : {})).toBe("installed");
  expect(tunnels).toEqual(way === "bypass" ? [] : [`127.0.0.1:${port}`]);
});

test("mends a damaged copy from a file, and clears away what a killed install left", async () => {
  const folder = temporaryFolder({ "release.zip": wrapped(RELEASE), [`cache/v1/${SYNTAX}`]: "damaged" });
  writeFiles(folder, { "cache/.staging-killed/new/x": "" });
  utimesSync(join(folder, "cache/.staging-killed"), 1000, 1000);
  const path = join(folder, "cache/v1");
  expect(await installPinned({ from: join(folder, "release.zip"), path, pins })).toBe("installed");
  expect(readFileSync(join(path, SYNTAX), "utf8")).toBe(RELEASE[SYNTAX]);
  expect(readdirSync(dirname(path))).toEqual(["v1"]);
});

test("installs that overlap all succeed", async () => {
  const { path, install } = await setUp(sending(wrapped(RELEASE)));
  await Promise.all([install(), install(), install()]);
  expect(readdirSync(dirname(path))).toEqual(["v1"]);
  expect(await install()).toBe("present");
});

test("says why it cannot write the cache", async () => {
  const { path, install } = await setUp(sending(wrapped(RELEASE)));
  writeFileSync(dirname(path), "");
  await expect(install()).rejects.toMatchObject({ code: "cannot-write" });
});
