// These four keep sublime-mcp's names, arguments and answers: one text item that holds a JSON object.
import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { setTimeout as delay } from "node:timers/promises";
import * as z from "zod";
import type { ToolAnswer, ToolResult } from "../../bridge/session/tool-result";
import { InputError, unavailable } from "../../core/errors";
import { MODELLED_BUILD } from "../../engine/syntax-set";
import { missingDefaults } from "../../packages/sources";
import type { Service } from "../../service/service";
import type { McpSession } from "../shared/session";
import { reportProgress, text, type Extra } from "../shared/tool";

/** How long `health_check` waits for a Sublime that is starting, or for workers that are busy. */
const HEALTH_SECONDS = 20;

const NEEDS_SUBLIME = "Needs real Sublime Text.";
const failure = { error: z.string().nullish(), code: z.string().nullish() };
const answerOf = (fields: z.ZodRawShape) => z.looseObject({ ...fields, ...failure });
const maybe = { flag: z.boolean().optional(), text: z.string().nullish(), number: z.number().nullish() };

export function addBridgeTools(server: McpServer, session: McpSession): void {
  const { service } = session;
  const forward = (tool: string, args: ToolAnswer, extra: Extra) =>
    callSublime(service, tool, args, extra).then(toResult);

  server.registerTool(
    "health_check",
    {
      title: "Check the reference",
      description:
        "Says who answers for Sublime and whether it works: the packages and grammars found for the embedded engine, or " +
        "whether real Sublime's main thread responds. It always answers. Use it first when a call fails or times out.",
      outputSchema: answerOf({ reference: z.string(), state: z.string(), main_thread_responsive: maybe.flag }),
      annotations: { readOnlyHint: true, openWorldHint: false },
    },
    async (extra) => toResult({ isError: false, answer: await health(service, extra) }),
  );

  server.registerTool(
    "inspect_environment",
    {
      title: "Look round the container",
      description: `Lists the container's processes, display and windows. Use it when the main thread does not respond, to see whether a dialog blocks it. ${NEEDS_SUBLIME}`,
      outputSchema: answerOf({
        display_reachable: maybe.flag,
        http_server_listening: maybe.flag,
        x_windows: maybe.text,
      }),
      annotations: { readOnlyHint: true, openWorldHint: false },
    },
    (extra) => forward("inspect_environment", {}, extra),
  );

  server.registerTool(
    "restart_st",
    {
      title: "Restart Sublime in the container",
      description: `Ends and starts Sublime in the container. Rarely needed, as recovery is automatic. A desktop Sublime is never restarted. ${NEEDS_SUBLIME}`,
      outputSchema: answerOf({ success: maybe.flag, elapsed_s: maybe.number }),
      annotations: { readOnlyHint: false, destructiveHint: true, idempotentHint: true, openWorldHint: false },
    },
    (extra) => forward("restart_st", {}, extra),
  );

  server.registerTool(
    "exec_sublime_python",
    {
      title: "Run Python in Sublime",
      description:
        "Runs Python in Sublime's plugin host, for what the other tools do not answer. `sublime` and sublime-mcp's helpers " +
        "are preloaded, among them scope_at(path, row, col), probe_scopes(content, syntax_path, syntax_yaml), " +
        "run_syntax_tests(path) and run_on_main(fn), which commands need. Rows and columns count from 0, and the " +
        `workspace is at /work in the container. ${NEEDS_SUBLIME}`,
      inputSchema: {
        code: z.string().describe("`result` is the repr of `_` or of a final expression; `output` is what it prints."),
        timeout_seconds: z.number().optional().describe("At most 60."),
      },
      outputSchema: answerOf({ output: maybe.text, result: maybe.text, st_version: maybe.number }),
      annotations: { readOnlyHint: false, destructiveHint: true, openWorldHint: true },
    },
    async (args, extra) => {
      await session.begin();
      return forward("exec_sublime_python", args, extra);
    },
  );
}

function toResult({ isError, answer }: ToolResult): CallToolResult {
  return { isError, content: [text(JSON.stringify(answer))], structuredContent: answer };
}

async function callSublime(service: Service, tool: string, args: ToolAnswer, extra: Extra): Promise<ToolResult> {
  try {
    const reference = await service.reference();
    if (reference === "embedded") throw needsRealSublime(tool);
    const onProgress = (seconds: number) => reportProgress(extra, seconds);
    return await service.bridge.get(reference).callTool(tool, args, { signal: extra.signal, onProgress });
  } catch (error) {
    const { code, reason } = unavailable(error);
    return { isError: true, answer: { code, error: reason } };
  }
}

function needsRealSublime(tool: string): InputError {
  return new InputError(
    "needs-real-sublime",
    `${tool} needs real Sublime Text, and this server uses the embedded engine. Run \`scopediff bridge build\` and start ` +
      "it with --reference container, or run `scopediff bridge install` and use --reference desktop. " +
      "scope_at, probe_scopes and run_syntax_tests work without.",
  );
}

async function health(service: Service, extra: Extra): Promise<ToolAnswer> {
  const reference = await service.reference();
  const ask = async () => (await callSublime(service, "health_check", {}, extra)).answer;
  const late = {
    state: "busy",
    error: `No answer within ${HEALTH_SECONDS} s. It may be starting or at work: ask again.`,
  };
  const answer: ToolAnswer = await Promise.race([
    reference === "embedded" ? embeddedHealth(service) : ask(),
    delay(HEALTH_SECONDS * 1000, late, { ref: false }),
  ]);
  return { reference, state: "failed", ...(reference !== "embedded" && { main_thread_responsive: false }), ...answer };
}

async function embeddedHealth(service: Service): Promise<ToolAnswer> {
  const { packages, grammars } = await service.status();
  if ("reason" in packages) return { code: packages.code, error: packages.reason };
  const syntaxes = packages.packages.reduce((count, one) => count + one.syntaxes, 0);
  return {
    state: syntaxes > 0 ? "ready" : "no-packages",
    build: MODELLED_BUILD,
    syntaxes,
    sources: packages.sources.map(({ origin, path }) => ({ origin, path })),
    grammars: "reason" in grammars ? 0 : grammars.grammars,
    problems: [
      ...[missingDefaults(packages) ?? [], packages.problems].flat().map(({ message }) => message),
      ...("reason" in grammars ? [grammars.reason] : grammars.problems),
    ],
  };
}
