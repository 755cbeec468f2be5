import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { ErrorCode, McpError, type Tool } from "@modelcontextprotocol/sdk/types.js";
import * as z from "zod";
import { InputError, messageOf } from "../../core/errors";
import type { LogLevel } from "../../core/log-line";
import { pluginMismatch, type CallOptions, type ToolAnswer, type ToolResult } from "./tool-result";

/** The other side reports its own timeouts, with a dump of its threads. This margin is for when it is frozen. */
const GRACE_SECONDS = 5;

/** The tools that only look at things answer within 3 s on an idle machine. */
export const PROBE_SECONDS = 10;

const Content = z.object({ content: z.tuple([z.object({ text: z.string() })]), isError: z.boolean().optional() });

const HealthAnswer = z.looseObject({
  main_thread_responsive: z.boolean(),
  main_thread_probe_elapsed_s: z.number().nullish(),
  state: z.string(),
  st_version: z.number().nullish(),
  uptime_s: z.number().nullish(),
});
export type HealthAnswer = z.infer<typeof HealthAnswer>;

const EnvironmentAnswer = z.looseObject({
  display_reachable: z.boolean(),
  http_server_listening: z.boolean(),
  stray_windows: z.array(z.object({ title: z.string().nullish() })),
});
export type EnvironmentAnswer = z.infer<typeof EnvironmentAnswer>;

const Resources = z.object({ resources: z.array(z.string()) });
const Digests = z.object({ digests: z.record(z.string(), z.string().nullable()) });
const LogPage = z.object({ lines: z.array(z.string()), next: z.number() });

/** An MCP session with the bridge in a container, or with the plugin on a desktop. */
export class Connection {
  private constructor(private readonly client: Client) {}

  /** A container answers `initialize` only once Sublime is ready, so `seconds` has to cover its start. */
  static async open(
    transport: Transport,
    options: { seconds: number; signal?: AbortSignal; onClose?: () => void; onError?: (error: Error) => void },
  ): Promise<Connection> {
    const client = new Client({ name: "scopediff", version: "1" });
    client.onerror = options.onError;
    await withOwnSignal(options.signal, (signal) =>
      client.connect(transport, { timeout: options.seconds * 1000, signal }),
    );
    client.onclose = options.onClose;
    return new Connection(client);
  }

  /** Rejects only when cancelled or misused. Silence and a lost connection are results, like a tool's failure. */
  async call(tool: string, args: ToolAnswer, options: CallOptions): Promise<ToolResult> {
    const { request, seconds, onProgress } = options;
    let reply: unknown;
    try {
      reply = await withOwnSignal(options.signal, (signal) =>
        this.client.callTool({ name: tool, arguments: args, _meta: { "scopediff/request": request } }, undefined, {
          timeout: (seconds + GRACE_SECONDS) * 1000,
          signal,
          onprogress: ({ progress }) => onProgress?.(progress),
        }),
      );
    } catch (error) {
      options.signal?.throwIfAborted();
      return { isError: true, answer: failureOf(error, tool) };
    }
    const { content, isError = false } = readAnswer(Content, reply, tool);
    return { isError, answer: JSON.parse(content[0].text) as ToolAnswer };
  }

  async listTools(): Promise<Tool[]> {
    return (await this.client.listTools()).tools;
  }

  /** Undefined, like the four below, when there is no answer. */
  health(request?: string): Promise<HealthAnswer | undefined> {
    return this.probe("health_check", HealthAnswer, request);
  }

  environment(request?: string): Promise<EnvironmentAnswer | undefined> {
    return this.probe("inspect_environment", EnvironmentAnswer, request);
  }

  async resources(pattern: string, request?: string): Promise<string[] | undefined> {
    return (await this.probe("find_resources", Resources, request, { pattern }))?.resources;
  }

  async digests(paths: readonly string[], request?: string): Promise<Record<string, string | null> | undefined> {
    return (await this.probe("digest_resources", Digests, request, { paths }))?.digests;
  }

  readLog(after: number): Promise<z.infer<typeof LogPage> | undefined> {
    return this.probe("read_log", LogPage, undefined, { after });
  }

  /** Never fails: if the connection is lost, the next request finds out. */
  async setLogLevel(level: LogLevel): Promise<void> {
    const name = level.toLowerCase() as Lowercase<LogLevel>;
    await this.client.setLoggingLevel(name, { timeout: PROBE_SECONDS * 1000 }).catch(() => undefined);
  }

  close(): Promise<void> {
    this.client.onclose = undefined;
    this.client.onerror = undefined;
    return this.client.close();
  }

  private async probe<T>(tool: string, shape: z.ZodType<T>, request?: string, args = {}): Promise<T | undefined> {
    const { isError, answer } = await this.call(tool, args, { request, seconds: PROBE_SECONDS });
    return isError ? undefined : readAnswer(shape, answer, tool);
  }
}

export function readAnswer<T>(shape: z.ZodType<T>, answer: unknown, tool: string): T {
  const parsed = shape.safeParse(answer);
  if (parsed.success) return parsed.data;
  const fields = parsed.error.issues.slice(0, 3).map(({ path }) => path.join("."));
  throw pluginMismatch(
    `Sublime's answer to ${tool} is not what this version of Scopediff expects (${fields.join(", ")}).`,
  );
}

function failureOf(error: unknown, tool: string): ToolAnswer {
  const is = (code: number) => error instanceof McpError && error.code === code;
  if (is(ErrorCode.RequestTimeout)) return { code: "timeout", error: `There was no answer to ${tool} in time.` };
  if (error instanceof McpError && !is(ErrorCode.ConnectionClosed) && !is(ErrorCode.InternalError)) {
    throw new InputError("bad-tool-call", `Sublime refused ${tool}: ${error.message}`, { cause: error });
  }
  return { code: "disconnected", error: `The connection to Sublime was lost during ${tool} (${messageOf(error)}).` };
}

/** The SDK never removes its listener, so a long-lived signal would gather them, and cancel requests long answered. */
async function withOwnSignal<T>(outer: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  outer?.throwIfAborted();
  const own = new AbortController();
  const forward = () => own.abort(outer?.reason);
  outer?.addEventListener("abort", forward);
  try {
    return await work(own.signal);
  } finally {
    outer?.removeEventListener("abort", forward);
  }
}
