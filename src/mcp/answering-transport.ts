import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { isJSONRPCRequest, type JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { setTimeout as delay } from "node:timers/promises";

/** A client that has closed its end may be gone, and must not leave a server behind for long. */
const DRAIN_MILLISECONDS = 15_000;

/** Knows which requests are unanswered, so that requests piped in from a script are answered before the server ends. */
export class AnsweringTransport extends StdioServerTransport {
  private readonly unanswered = new Set<unknown>();
  private onDrained: (() => void) | undefined;

  constructor() {
    super();
    // The SDK calls a handler that is already there before its own.
    this.onmessage = (message) => {
      if (isJSONRPCRequest(message)) this.unanswered.add(message.id);
      else if ("method" in message && message.method === "notifications/cancelled")
        this.settle(message.params?.requestId);
    };
  }

  override async send(message: JSONRPCMessage): Promise<void> {
    await super.send(message);
    if (!("method" in message)) this.settle(message.id);
  }

  async drained(): Promise<void> {
    if (this.unanswered.size === 0) return;
    const answered = new Promise<void>((resolve) => (this.onDrained = resolve));
    await Promise.race([answered, delay(DRAIN_MILLISECONDS, undefined, { ref: false })]);
  }

  private settle(id: unknown): void {
    this.unanswered.delete(id);
    if (this.unanswered.size === 0) this.onDrained?.();
  }
}
