import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { createInterface } from "node:readline";
import { PassThrough } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { AnsweringTransport } from "../../src/mcp/answering-transport";
import { reportProgress, type Extra } from "../../src/mcp/shared/tool";

/** A server whose one tool reports two steps and answers at once. */
async function serve() {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const server = new McpServer({ name: "steps", version: "1" });
  const calls: Extra[] = [];
  server.registerTool("steps", {}, (extra) => {
    calls.push(extra);
    for (const step of [1, 2]) reportProgress(extra, step, 2);
    return { content: [] };
  });
  await server.connect(new AnsweringTransport(input, output));
  onTestFinished(() => server.close());
  return { input, output, calls };
}

/** A client without the SDK, which replies to nothing by itself. */
async function script() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const { input, output, calls } = await serve();
  const messages: { id?: string | number; method?: string }[] = [];
  createInterface(output).on("line", (line) => messages.push(JSON.parse(line) as object));
  const send = (message: object) => input.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  return {
    input,
    calls,
    send,
    call: (id: number, _meta: object = { progressToken: id }) =>
      send({ id, method: "tools/call", params: { name: "steps", _meta } }),
    /** What has come since the last look: methods, and the ids of answers. */
    async news() {
      for (let turns = 0; turns < 5; turns++) await turn();
      return messages.splice(0).map(({ method, id }) => method?.replace("notifications/", "") ?? id);
    },
  };
}

test("the SDK's client gets all progress, even if it reads much at a time", async () => {
  const { input, output, calls } = await serve();
  const chunks = new PassThrough();
  const reader = setInterval(() => chunks.write(output.read() ?? ""), 10);
  onTestFinished(() => clearInterval(reader));
  const client = new Client({ name: "test", version: "1" });
  const seen: unknown[] = [];
  client.onerror = (error) => seen.push(error);
  // The stream transport is the same in both directions.
  await client.connect(new StdioServerTransport(chunks, input));
  await client.callTool({ name: "steps" }, undefined, { onprogress: ({ progress }) => seen.push(progress) });
  reportProgress(calls[0], 3);
  await client.ping();
  expect(seen).toEqual([1, 2]);
});

test("a call without progress is answered without a ping", async () => {
  const { call, news } = await script();
  call(1, {});
  expect(await news()).toEqual([1]);
});

test("a client that ignores a ping is not waited for again, until it replies", async () => {
  const { call, send, news } = await script();
  call(1);
  expect(await news()).toEqual(["progress", "progress", "ping"]);
  vi.runOnlyPendingTimers();
  expect(await news()).toEqual([1]);
  call(2);
  expect(await news()).toEqual(["progress", "progress", 2]);
  send({ id: "scopediff-ping-1", result: {} });
  call(3);
  expect(await news()).toEqual(["progress", "progress", "ping"]);
});

test("a client that closes its end is answered without a wait", async () => {
  const { call, input, news } = await script();
  call(1);
  expect(await news()).toContain("ping");
  input.end();
  expect(await news()).toEqual([1]);
});

test("a call that is cancelled during the wait gets neither an answer nor more progress", async () => {
  const { call, calls, send, news } = await script();
  call(1);
  await news();
  reportProgress(calls[0], 3);
  send({ method: "notifications/cancelled", params: { requestId: 1 } });
  send({ id: "scopediff-ping-1", result: {} });
  expect(await news()).toEqual([]);
});
