import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type { RequestHandlerExtra } from "@modelcontextprotocol/sdk/shared/protocol.js";
import type { CallToolResult, ServerNotification, ServerRequest } from "@modelcontextprotocol/sdk/types.js";
import * as z from "zod";
import { unavailable } from "../../core/errors";
import type { Service } from "../../service/service";
import { Pages, type PagedAnswer } from "./pages";
import { page } from "./schemas";
import type { McpSession, Roots } from "./session";

export type Extra = RequestHandlerExtra<ServerRequest, ServerNotification>;

export interface Call {
  readonly service: Service;
  readonly roots: Roots;
  readonly signal: AbortSignal;
  readonly progress: (done: number, total: number, message: string) => void;
}

/** A tool that only reads, and works with every reference. */
interface ReadingTool<Input extends z.ZodRawShape> {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly input: Input;
  readonly output: z.ZodRawShape;
  run(input: z.infer<z.ZodObject<Input>>, call: Call): Promise<PagedAnswer>;
}

export function reportProgress(extra: Extra, progress: number, total?: number, message?: string): void {
  const progressToken = extra._meta?.progressToken;
  if (progressToken === undefined) return;
  // A client that has gone needs no progress.
  extra
    .sendNotification({ method: "notifications/progress", params: { progressToken, progress, total, message } })
    .catch(() => undefined);
}

const cursor = z
  .string()
  .optional()
  .describe("`page.nextCursor` of an earlier answer. Other arguments are then ignored.");

export class ReadingTools {
  private readonly pages = new Pages();

  constructor(
    private readonly server: McpServer,
    private readonly session: McpSession,
  ) {}

  add<Input extends z.ZodRawShape>(tool: ReadingTool<Input>): void {
    const { name, title, description } = tool;
    const inputSchema: z.ZodType = z.strictObject({ ...tool.input, cursor });
    const outputSchema = z.looseObject({ ...tool.output, page });
    const annotations = { readOnlyHint: true, idempotentHint: true, openWorldHint: false };
    this.server.registerTool(name, { title, description, inputSchema, outputSchema, annotations }, (input, extra) =>
      this.answer(tool, input as z.infer<z.ZodObject<Input>> & { cursor?: string }, extra),
    );
  }

  private async answer<Input extends z.ZodRawShape>(
    tool: ReadingTool<Input>,
    input: z.infer<z.ZodObject<Input>> & { cursor?: string },
    extra: Extra,
  ): Promise<CallToolResult> {
    const run = async () =>
      tool.run(input, {
        service: this.session.service,
        roots: await this.session.begin(),
        signal: extra.signal,
        progress: (done, total, message) => reportProgress(extra, done, total, message),
      });
    try {
      const { summary, structured, failed } =
        input.cursor === undefined
          ? this.pages.first(tool.name, await run())
          : this.pages.next(tool.name, input.cursor);
      return {
        isError: failed,
        content: [text(summary), text(JSON.stringify(structured))],
        structuredContent: structured,
      };
    } catch (error) {
      const { code, reason } = unavailable(error);
      return { isError: true, content: [text(`${reason} [${code}]`)] };
    }
  }
}

export function text(content: string) {
  return { type: "text" as const, text: content };
}
