import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { isJSONRPCRequest, type JSONRPCMessage, type JSONRPCRequest } from "@modelcontextprotocol/sdk/types.js";
import type { Readable, Writable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { dropEmptyArguments, dropSchemaDialects } from "./compatibility";

/** A client that has closed its end may be gone, and must not leave a server behind for long. */
const DRAIN_MILLISECONDS = 15_000;

interface OpenRequest {
  readonly method: string;
  readonly progressToken: unknown;
  progress: "none" | "sent" | "over";
}

/**
 * Knows which requests are unanswered. Those piped in from a script are answered before the server ends, and a client
 * has dealt with all of a request's progress before it gets the answer.
 */
export class AnsweringTransport extends StdioServerTransport {
  private readonly unanswered = new Map<unknown, OpenRequest>();
  private readonly receipts = new ReadReceipts((ping) => super.send(ping));
  private onDrained: (() => void) | undefined;

  constructor(input: Readable, output: Writable) {
    super(input, output);
    input.once("end", () => this.receipts.end());
    // The SDK calls a handler that is already there before its own, with the same message.
    this.onmessage = (message) => {
      if (isJSONRPCRequest(message)) {
        const { id, method, params } = message;
        this.unanswered.set(id, { method, progressToken: params?._meta?.progressToken, progress: "none" });
        dropEmptyArguments(message);
      } else if (!("method" in message)) this.receipts.received(message.id);
      else if (message.method === "notifications/cancelled") this.settle(message.params?.requestId);
    };
  }

  override async send(message: JSONRPCMessage): Promise<void> {
    if (!("method" in message)) return this.answer(message.id, message);
    if (message.method === "notifications/progress") {
      const token = message.params?.progressToken;
      const request = [...this.unanswered.values()].find(({ progressToken }) => progressToken === token);
      if (!request || request.progress === "over") return;
      request.progress = "sent";
    }
    await super.send(message);
  }

  async drained(): Promise<void> {
    if (this.unanswered.size === 0) return;
    const answered = new Promise<void>((resolve) => (this.onDrained = resolve));
    await Promise.race([answered, delay(DRAIN_MILLISECONDS, undefined, { ref: false })]);
  }

  // The SDK's client handles an answer before progress that it read in the same chunk, and then takes that progress for
  // a protocol error. Some hosts drop the connection over it.
  private async answer(id: unknown, message: JSONRPCMessage): Promise<void> {
    const request = this.unanswered.get(id);
    if (request?.method === "tools/list") dropSchemaDialects(message);
    if (request) {
      const hadProgress = request.progress === "sent";
      request.progress = "over";
      if (hadProgress) await this.receipts.allRead();
    }
    const wasCancelled = request && !this.unanswered.has(id);
    if (!wasCancelled) await super.send(message);
    this.settle(id);
  }

  private settle(id: unknown): void {
    this.unanswered.delete(id);
    if (this.unanswered.size === 0) this.onDrained?.();
  }
}

const PATIENCE_MILLISECONDS = 3_000;

/** Learns, from its reply to a ping, that the client has read all that was sent before. */
class ReadReceipts {
  private readonly awaited = new Map<unknown, () => void>();
  private pings = 0;
  /** A client that ignores pings is waited for only once. */
  private client: "replies" | "silent" | "gone" = "replies";

  constructor(private readonly send: (ping: JSONRPCRequest) => Promise<void>) {}

  async allRead(): Promise<void> {
    if (this.client !== "replies") return;
    // No number, so that neither the SDK nor a simple script takes it for one of its own.
    const id = `scopediff-ping-${++this.pings}`;
    const replied = new Promise<void>((resolve) => {
      const timer = setTimeout(() => {
        this.client = "silent";
        resolve();
      }, PATIENCE_MILLISECONDS);
      this.awaited.set(id, () => {
        clearTimeout(timer);
        resolve();
      });
    });
    await this.send({ jsonrpc: "2.0", id, method: "ping" });
    await replied;
  }

  received(id: unknown): void {
    const release = this.awaited.get(id);
    if (!release) return;
    this.awaited.delete(id);
    this.client = "replies";
    release();
  }

  /** The client has closed its end, and can reply no more. */
  end(): void {
    this.client = "gone";
    for (const release of this.awaited.values()) release();
  }
}
