import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import type { RequestOptions } from "@modelcontextprotocol/sdk/shared/protocol.js";
import { ListRootsRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { projectRoot } from "../support/processes";

interface Launch {
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly args?: string[];
  /** Read each time that the server asks. */
  readonly roots?: string[];
}

/** The SDK's client on the built command. Having listed the tools, it checks every answer against its output schema. */
export async function connect({ cwd, env, args = [], roots }: Launch) {
  const client = new Client(
    { name: "test", version: "1" },
    { capabilities: roots ? { roots: { listChanged: true } } : {} },
  );
  if (roots) {
    client.setRequestHandler(ListRootsRequestSchema, () => ({
      roots: roots.map((root) => ({ uri: pathToFileURL(root).href })),
    }));
  }
  const errors: Error[] = [];
  client.onerror = (error) => errors.push(error);
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [join(projectRoot, "dist/cli.mjs"), "mcp", ...args],
    cwd,
    env: { ...process.env, ...env } as Record<string, string>,
    stderr: "ignore",
  });
  await client.connect(transport);
  const { tools } = await client.listTools();

  async function call(name: string, input: Record<string, unknown> = {}, options?: RequestOptions) {
    const result = await client.callTool({ name, arguments: input }, undefined, { timeout: 150_000, ...options });
    const [first] = result.content as { text: string }[];
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- The tests check the shape.
    return { isError: result.isError, text: first.text, data: result.structuredContent as any };
  }
  return { client, tools, call, errors, pid: transport.pid! };
}
