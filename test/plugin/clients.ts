import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { RequestOptions } from "@modelcontextprotocol/sdk/shared/protocol.js";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { buildStandIn } from "../stand-in/build";
import { type Desktop, type DesktopOptions, startDesktop } from "../stand-in/desktop";
import { type Files, writeFiles } from "../support/folders";
import type { Need } from "../support/tiers";
import { DEMO_PACKAGE } from "./demo-package";

export const CONTAINER = join(__dirname, "../../container");
export const BRIDGE = join(CONTAINER, "scopediff-bridge");

export const NEEDS_STAND_IN: Need[] = [
  "python",
  () => (process.platform === "win32" ? "the stand-in does not run on Windows" : undefined),
];
export const NEEDS_BRIDGE: Need[] = [
  "python",
  () => (process.platform === "linux" ? undefined : "the bridge process runs only on Linux"),
];

/** For `expect.poll`: only a hang takes this long. */
export const EVENTUALLY = { timeout: 60_000 };

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the tests assert on its shape
export type Answer = Record<string, any>;

/** The SDK's client, with the answers' JSON parsed. */
export class Session {
  readonly client = new Client({ name: "test", version: "1" });

  constructor(readonly workspace: string) {}

  async call(name: string, args: Answer = {}, options?: RequestOptions & { id?: string }): Promise<Answer> {
    const _meta = options?.id ? { "scopediff/request": options.id } : undefined;
    const result = await this.client.callTool({ name, arguments: args, _meta }, undefined, options);
    const answer = JSON.parse((result.content as { text: string }[])[0]!.text);
    expect(result.isError).toBe("code" in answer);
    return answer;
  }

  /** Runs a snippet, and gives the value of its last line. */
  async evaluate(code: string): Promise<unknown> {
    const lines = code.trim().split("\n");
    const printing = [...lines.slice(0, -1), `print(__import__("json").dumps(${lines.at(-1)}))`].join("\n");
    const { error, output } = await this.call("exec_sublime_python", { code: printing });
    if (error) throw new Error(error);
    return JSON.parse(output);
  }

  async log(): Promise<string> {
    return (await this.call("read_log")).lines.join("\n");
  }

  async toolNames(): Promise<string[]> {
    return (await this.client.listTools()).tools.map(({ name }) => name).sort();
  }
}

export interface BridgeOptions {
  /** By their path in the packages folder, as are `copied`. */
  readonly shipped?: Files;
  readonly copied?: Files;
  readonly workspace?: Files;
  readonly env?: Record<string, string>;
}

/** What the image holds, in a folder of the test's own. */
export async function prepareBridge({ shipped = {}, copied = DEMO_PACKAGE, workspace = {}, env }: BridgeOptions = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "bridge-")));
  writeFiles(join(folder, "shipped"), shipped);
  writeFiles(join(folder, "copied"), copied);
  writeFiles(join(folder, "work"), workspace);
  const names = Object.keys(shipped).map((path) => path.split("/")[0]!);
  const archives = Object.fromEntries(names.map((name) => [name, join(folder, "shipped", name)]));
  return {
    workspace: join(folder, "work"),
    env: {
      ...(process.env as Record<string, string>),
      SCOPEDIFF_SUBLIME_DIR: await buildStandIn(folder, archives),
      SCOPEDIFF_PACKAGES: join(folder, "copied"),
      SCOPEDIFF_RUNTIME_DIR: join(folder, "run"),
      SCOPEDIFF_WORKSPACE: join(folder, "work"),
      SUBLIME_MCP_HOST: "127.0.0.1",
      SUBLIME_MCP_PORT: "0",
      ...env,
    },
    remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }),
  };
}

export type BridgeSession = Awaited<ReturnType<typeof startBridge>>;

export async function startBridge(options?: BridgeOptions) {
  const { workspace, env, remove } = await prepareBridge(options);
  const session = new Session(workspace);
  const transport = new StdioClientTransport({ command: "python3", args: [BRIDGE], env, stderr: "pipe" });
  let stderr = "";
  transport.stderr?.on("data", (chunk) => (stderr += String(chunk)));
  await session.client.connect(transport).catch((cause) => Promise.reject(new Error(stderr, { cause })));
  return Object.assign(session, { env, stderr: () => stderr, stop: () => session.client.close().finally(remove) });
}

export async function connectTo({ url, token }: Pick<Desktop, "url" | "token">, workspace = ""): Promise<Session> {
  const session = new Session(workspace);
  const requestInit = { headers: { Authorization: `Bearer ${token}` } };
  await session.client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
  return session;
}

export type DesktopSession = Awaited<ReturnType<typeof openDesktop>>;

/** `project` is relative to the workspace. */
export async function openDesktop({
  workspace = {},
  project = ".",
  ...options
}: DesktopOptions & { workspace?: Files }) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "project-")));
  writeFiles(folder, workspace);
  const desktop = await startDesktop({ packages: DEMO_PACKAGE, project: join(folder, project), ...options });
  const session = await connectTo(desktop, folder);
  async function stop() {
    await session.client.close();
    await desktop.stop();
    rmSync(folder, { recursive: true, force: true });
  }
  return Object.assign(session, { desktop, stop });
}
