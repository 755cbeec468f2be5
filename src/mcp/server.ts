import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { version } from "../../package.json";
import type { Service } from "../service/service";
import { AnsweringTransport } from "./answering-transport";
import { McpSession } from "./shared/session";
import { ReadingTools } from "./shared/tool";
import { addAuditTools } from "./tools/audit";
import { addBridgeTools } from "./tools/bridge";
import { addCompareTool } from "./tools/compare";
import { addLintTool } from "./tools/lint";
import { addResourcesTool } from "./tools/resources";
import { addScopesTools } from "./tools/scopes";
import { addTestTool } from "./tools/tests";

const INSTRUCTIONS = `Scopediff tells how Sublime Text and VS Code scope text. When a scope is not what you expect:
1. scope_at: what is really there, and which rule put it there?
2. In that answer, check the token's text and the resolved syntax. A wrong column or syntax is the usual cause.
3. run_syntax_tests: does the change hold, and did it break anything else?
To find a grammar's bugs, use audit_grammar; to see all that a change to it did, diff_grammar.
Try rules with probe_scopes and syntax_yaml before saving them. The reference "embedded" is Scopediff's own engine, not Sublime Text.`;

interface ServerOptions {
  /** False if the user has said where their own syntaxes and grammars are. */
  readonly rootsAreWorkspace: boolean;
  readonly signal: AbortSignal;
}

/** Serves on standard input and output, until the input closes or the signal comes. */
export async function serve(service: Service, { rootsAreWorkspace, signal }: ServerOptions): Promise<void> {
  const server = new McpServer({ name: "scopediff", version }, { instructions: INSTRUCTIONS });
  const session = new McpSession(server.server, service, rootsAreWorkspace);
  const tools = new ReadingTools(server, session);
  for (const add of [addCompareTool, addScopesTools, addTestTool, addLintTool, addAuditTools, addResourcesTool])
    add(tools);
  addBridgeTools(server, session);

  const ended = new Promise((resolve) => {
    process.stdin.once("end", resolve).once("close", resolve);
    signal.addEventListener("abort", resolve);
  });
  const transport = new AnsweringTransport(process.stdin, process.stdout);
  await server.connect(transport);
  await ended;
  if (!signal.aborted) await transport.drained();
  await server.close();
}
